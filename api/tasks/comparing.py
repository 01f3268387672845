"""Reconciliations, narrowed to the caller."""

from decimal import Decimal
from typing import Literal

from fastapi import UploadFile
from pydantic import BaseModel, Field

from api.readers import ReadOptions
from api.serving.params import Name
from api.tasks.caller import Viewpoint
from api.tasks.files import SentFile
from api.tasks.reconciling import check, read_sent
from domain.facts.values import Amount
from domain.market_time import Span
from projections.reconcile import Reconciliation, Tolerance


class TheirFile(BaseModel):
    file: UploadFile = Field(description="Their statement or result tables: CSV, a workbook or a zip file.")
    dong: Amount = Field(Decimal(0), description="How far an amount may be out.")
    kwh: Amount = Field(Decimal(0), description="How far an energy may be out.")
    price: Amount = Field(Decimal(0), description="How far a price may be out.")
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None


def reconcile(viewpoint: Viewpoint, span: Span, sent: TheirFile) -> Reconciliation:
    file = SentFile(sent.file.filename or "upload", sent.file.file)
    with viewpoint.heavy_work():
        theirs = read_sent(file, span, ReadOptions(sent.decimal, sent.encoding or None))
    return check(viewpoint, span, theirs, Tolerance(sent.dong, sent.kwh, sent.price))
