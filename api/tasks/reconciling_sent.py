"""A verdict as programs get it. Amounts are whole numbers; a price or a fraction is text, so that it stays exact."""

import datetime as dt
from dataclasses import asdict
from decimal import Decimal
from typing import Literal, Self

from pydantic import BaseModel, Field

from domain.messages import Text
from projections import reconcile


def _plain(value: int | Decimal | dt.datetime | None) -> int | str | None:
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else f"{value.normalize():f}"
    return value.isoformat() if isinstance(value, dt.datetime) else value


class Differing(BaseModel):
    theirs: int | str | None
    ours: int | str | None


class Start(BaseModel):
    table: str
    starts_at: str = Field(description="The first figure in the chain of working that differs.")
    rows: int
    amount: int
    estimated: bool


class Mismatch(BaseModel):
    table: str
    subject: str
    day: dt.date | None
    period: int | None
    starts_at: str
    amount: int = Field(description="Theirs less ours, in đồng.")
    estimated: bool = Field(description="They gave no payment, so the amount is a valuation.")
    figures: dict[str, Differing]
    place: Text = Field(description="The row of their file.")
    at_stake: int = Field(description="The part of the amount that no other difference accounts for.")
    follows: bool = Field(description="It only adds up rows that differ.")
    against: Literal["ledger", "arithmetic"] = Field(description="Arithmetic: the file's own other figures say so.")
    article: Text
    working: list[Text]

    @classmethod
    def of(cls, found: reconcile.Mismatch) -> Self:
        figures = {each.column: Differing(theirs=_plain(each.theirs), ours=_plain(each.ours)) for each in found.figures}
        working = [each.working for each in found.figures if each.working]
        return cls(**found._asdict() | {"figures": figures}, against=found.figures[0].against, working=working)


class Counts(BaseModel):
    """Every number of the file is in exactly one of the first four."""

    agrees: int
    differs: int
    on_trust: int
    not_understood: int
    by_arithmetic: int = Field(description="Of those that agree: with the file's own other figures, not the ledger's.")


class Unread(BaseModel):
    place: Text
    why: Text
    numbers: int


class FurtherFile(BaseModel):
    table: str = Field(description="An input table that the ledger lacks.")
    amount: int = Field(description="The đồng that it would let a check reach.")


class Interpretation(BaseModel):
    set: dict[str, str] = Field(description="Parameters, each tried from the span's first day.")
    rows_left: int = Field(description="How many of the differences there would then be.")


class SentVerdict(BaseModel):
    span: str
    position: int
    head_hash: str
    agrees: bool = Field(description="Something was compared, every number was understood, and none differs.")
    compared: int = Field(description="How many figures agree or differ.")
    counts: Counts
    at_stake: int = Field(description="Theirs less ours, with each đồng counted once.")
    starts: list[Start]
    differences: list[Mismatch] = Field(description="The most money first, and totals that only follow last.")
    readings: list[Interpretation] = Field(description="Those that would explain differences, the best first.")
    not_understood: list[Unread]
    further_files: list[FurtherFile] = Field(description="The most đồng first.")
    missing: list[Text]
    notices: list[Text]

    @classmethod
    def of(cls, found: reconcile.Reconciliation) -> Self:
        return cls(
            span=str(found.span),
            position=found.position,
            head_hash=found.head_hash,
            agrees=found.agrees,
            compared=found.compared,
            counts=Counts(**asdict(found.tally)),
            at_stake=found.at_stake,
            starts=[Start(**start._asdict()) for start in found.starts()],
            differences=[Mismatch.of(each) for each in found.mismatches],
            readings=[Interpretation(set=each.parameters, rows_left=each.rows_left) for each in found.explanations],
            not_understood=[Unread(**each._asdict()) for each in found.not_understood],
            further_files=[FurtherFile(**each._asdict()) for each in found.further_files],
            missing=found.missing,
            notices=found.notices,
        )
