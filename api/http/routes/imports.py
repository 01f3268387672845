"""Recording facts, from files or from JSON."""

from typing import Annotated, Literal

from fastapi import File, Query, UploadFile
from pydantic import BaseModel, Field, StrictBool, StrictInt, StrictStr

from api.http.bearer import api_routes
from api.readers import ReadOptions, read_rows
from api.serving.guard import Calling
from api.serving.limits import IMPORT_BYTES, JSON_FACTS_BYTES
from api.serving.params import MOST_POSITION, Body, Name, Words
from api.serving.uploads import read_uploads
from api.tasks.caller import Caller
from api.tasks.charges import Charge
from api.tasks.roles import OPERATOR
from domain.facts.fact import Batch

routes = api_routes("Imports")
DryRun = Annotated[bool, Query(description="Say what would change, in rows and in đồng, and record nothing.")]
Seen = Annotated[int | None, Field(ge=0, le=MOST_POSITION, description="`before` of the dry run that is approved.")]
CORRECTIONS_LISTED = 1_000


class Files(Body):
    files: list[UploadFile] = Field(description="CSV files, workbooks and zip files, in any order.")
    reason: Words = Field("", description="Needed when a row changes a recorded value.")
    dry_run: bool = False
    decimal: Literal["point", "comma"] | None = Field(None, description="Where a file leaves it in doubt.")
    encoding: Name | None = None
    measure: Name | None = Field(None, description="The unit of numbers whose file states none, such as MWh.")
    seen: Seen = None


class Tables(Body):
    tables: dict[Name, list[dict[Name, StrictStr | StrictInt | StrictBool | None]]] = Field(
        description="Each table's rows, with the columns of its file. A number is read digit for digit.",
        examples=[{"meter_readings": [{"meter": "M1", "date": "2026-10-05", "interval": 14, "export_kwh": "1250.5"}]}],
        min_length=1,
        max_length=100,
    )
    reason: Words = ""
    dry_run: bool = False
    seen: Seen = None


class Receipt(BaseModel):
    """The three counts are of rows, by table."""

    dry_run: bool
    before: int = Field(description="The ledger's position before the import.")
    position: int
    new: dict[str, int]
    corrected: dict[str, int]
    unchanged: dict[str, int]
    corrections: list[str] = Field(description=f"Old against new: the first {CORRECTIONS_LISTED:,}.")
    notices: list[str]
    effect: list[Charge] | None = Field(description="Of a dry run: the change in each line of the charges.")
    vat_effect: list[Charge] | None = Field(description="Of a dry run: the change in each invoice's VAT.")


@routes.post("/imports", OPERATOR, IMPORT_BYTES)
def import_files(caller: Calling, sent: Annotated[Files, File()], dry_run: DryRun = False) -> Receipt:
    """Records the facts in files: all of them, or none."""
    options = ReadOptions(sent.decimal, sent.encoding or None, sent.measure or None)
    return _record(caller, read_uploads(sent.files, caller.ledger, options), sent, dry_run or sent.dry_run)


@routes.post("/facts", OPERATOR, JSON_FACTS_BYTES)
def import_rows(caller: Calling, sent: Tables, dry_run: DryRun = False) -> Receipt:
    """The same for rows in JSON."""
    batch = Batch()
    for table, rows in sent.tables.items():
        read = read_rows(table, rows, caller.ledger)
        batch.entries += read.entries
        batch.notices += read.notices
    return _record(caller, batch, sent, dry_run or sent.dry_run)


def _record(caller: Caller, batch: Batch, sent: Files | Tables, dry_run: bool) -> Receipt:
    receipt = caller.ledger.record(batch, sent.reason, dry_run, sent.seen)
    fields = vars(receipt) | {
        "corrections": receipt.corrections[:CORRECTIONS_LISTED],
        "effect": None,
        "vat_effect": None,
    }
    if dry_run:
        effect = caller.ledger.effect(batch, receipt.before)
        fields |= {"effect": Charge.changes(effect.lines), "notices": [*receipt.notices, *effect.notices]}
        fields["vat_effect"] = [
            Charge(
                seller=vat.account.seller,
                buyer=vat.account.buyer,
                plant=vat.account.plant or None,
                line="vat",
                amount=vat.change,
            )
            for vat in effect.vat
        ]
    return Receipt(dry_run=dry_run, **fields)
