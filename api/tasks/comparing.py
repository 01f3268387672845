"""Reconciliations, narrowed to the caller."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal

from fastapi import UploadFile
from pydantic import BaseModel, Field

from api.readers import ReadOptions
from api.readers.statements.their_figures import read_their_figures
from api.serving.params import Name
from api.tasks.caller import Viewpoint
from api.tasks.denials import about_own_input
from domain.facts.values import Amount
from domain.market_time import Span
from projections.reconcile import Reconciliation, Tolerance


class TheirFile(BaseModel):
    file: UploadFile = Field(description="Their figures, headed like the result tables: CSV, a workbook or a zip file.")
    dong: Amount = Field(Decimal(0), description="How far an amount may be out.")
    kwh: Amount = Field(Decimal(0), description="How far an energy may be out.")
    price: Amount = Field(Decimal(0), description="How far a price may be out.")
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None


def reconcile(viewpoint: Viewpoint, span: Span, sent: TheirFile) -> Reconciliation:
    party, options = viewpoint.view.party if viewpoint.view else None, ReadOptions(sent.decimal, sent.encoding or None)
    with viewpoint.heavy_work():
        with about_own_input():
            theirs, notices = read_their_figures((sent.file.filename or "upload", sent.file.file.read()), options)
        tolerance = Tolerance(sent.dong, sent.kwh, sent.price)
        found = viewpoint.ledger.reconcile(span, theirs, tolerance, viewpoint.position, party, viewpoint.engine)
    return replace(found, notices=[*notices, *found.notices])
