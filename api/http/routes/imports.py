"""Recording facts from JSON."""

from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import Field, StrictBool, StrictInt, StrictStr

from api.http.bearer import api_routes
from api.http.wording import api_language
from api.readers.importing import batch_of_tables
from api.readers.options import ReadOptions
from api.serving.guard import Calling
from api.serving.limits import JSON_FACTS_BYTES
from api.serving.params import MOST_POSITION, Body, Name, Words
from api.tasks.importing import Receipt, Terms, import_files, record_batch
from api.tasks.roles import IMPORTERS

routes = api_routes("Market data")
DryRun = Annotated[bool, Query(description="Say what would change, in rows and in đồng, and record nothing.")]
Seen = Annotated[int | None, Field(ge=0, le=MOST_POSITION, description="`before` of the dry run that is approved.")]


class Tables(Body):
    tables: dict[Name, list[dict[Name, StrictStr | StrictInt | StrictBool | None]]] = Field(
        description="Each table's rows, as the schema input.TABLE has them. A number is read digit for digit.",
        examples=[{"meter_readings": [{"meter": "M1", "date": "2026-10-05", "interval": 14, "export_kwh": "1250.5"}]}],
        min_length=1,
        max_length=100,
    )
    reason: Words = ""
    dry_run: bool = False
    seen: Seen = None
    only_new: bool = Field(False, description="Skip and list the rows that would correct something.")
    strict: bool = Field(False, description="Refuse a column that is not known.")
    expected_position: int | None = Field(
        None, ge=0, le=MOST_POSITION, description="Refuse unless the ledger is at it."
    )


@routes.post("/facts", IMPORTERS, JSON_FACTS_BYTES, response_model=Receipt)
def import_rows(request: Request, caller: Calling, sent: Tables, dry_run: DryRun = False) -> Response:
    """Records rows that are sent as JSON: all of them, or none."""
    batch = batch_of_tables(sent.tables, caller.context, ReadOptions(strict=sent.strict))
    terms = Terms(sent.reason, dry_run or sent.dry_run, sent.seen, sent.only_new, sent.expected_position)
    done = record_batch(caller, batch, terms)
    return JSONResponse(import_files.sent(done, api_language(request)))
