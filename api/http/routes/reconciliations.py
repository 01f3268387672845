"""Someone else's figures against ours."""

from decimal import Decimal
from typing import Annotated, Literal

from fastapi import File, Request, Response, UploadFile
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.http.engines import SeeingUnder
from api.http.wording import api_language
from api.readers import ReadOptions
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import InSpan, Name
from api.tasks import reconciling
from api.tasks.files import SentFile
from api.tasks.reconciling_sent import SentVerdict
from api.tasks.roles import EVERY_ROLE
from domain.facts.values import Amount
from projections.reconcile import Tolerance

routes = api_routes("Audit")


class TheirFile(BaseModel):
    file: UploadFile = Field(description="Their statement or result tables: CSV, a workbook or a zip file.")
    dong: Amount = Field(Decimal(0), description="How far an amount may be out.")
    kwh: Amount = Field(Decimal(0), description="How far an energy may be out.")
    price: Amount = Field(Decimal(0), description="How far a price may be out.")
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None


@routes.post("/reconciliations/{span}", EVERY_ROLE, ATTACHMENT_BYTES, writes=False, response_model=SentVerdict)
def reconcile(request: Request, viewpoint: SeeingUnder, span: InSpan, sent: Annotated[TheirFile, File()]) -> Response:
    """Checks every number of a file, and says where each difference starts. Nothing is recorded."""
    file = SentFile(sent.file.filename or "upload", sent.file.file)
    with viewpoint.heavy_work():
        theirs = reconciling.read_sent(file, span, ReadOptions(sent.decimal, sent.encoding or None))
    found = reconciling.check(viewpoint, span, theirs, Tolerance(sent.dong, sent.kwh, sent.price))
    return JSONResponse(reconciling.reconcile.sent(found, api_language(request)))
