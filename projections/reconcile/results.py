"""What a reconciliation is given, and what it finds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Text
from projections.differences.figures import MONEY, Figure
from projections.settlement.tables import SCALES


class TheirRow(NamedTuple):
    """Figures in the units of a result table. With no subject, day or period, they are sums over all of them."""

    table: str
    subject: str | None
    day: date | None
    period: int | None
    columns: Sequence[str]
    values: Sequence[Decimal | None]  # None is not compared
    place: Text = ""


class TheirCharge(NamedTuple):
    """A line's amount for the span, or for one day settled alone. Each name that is None is summed over."""

    seller: str | None
    buyer: str | None
    plant: str | None
    line: str | None
    amount: Decimal
    day: date | None = None
    place: Text = ""


TheirFigures = Sequence[TheirRow | TheirCharge]


@dataclass(frozen=True)
class Tolerance:
    """How far one figure may be out. A price has its own, since a đồng on a price is millions on a payment."""

    dong: Decimal = Decimal(0)
    kwh: Decimal = Decimal(0)
    price: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        if not all(Decimal(limit).is_finite() and 0 <= limit <= 10**15 for limit in vars(self).values()):
            raise Refusal(Message("reconcile.tolerance", "A tolerance must be a number from 0 to 10^15."))

    def of(self, column: str) -> Decimal:
        if column.endswith("_mw"):
            return Decimal(self.kwh) / 1_000
        if column == "k":
            return Decimal(self.price) / 1_000  # it multiplies a price of about 1,000
        return self.price if column in SCALES else self.dong if column in MONEY else self.kwh


class Differing(NamedTuple):
    column: str
    theirs: Decimal
    ours: Figure

    @property
    def excess(self) -> Decimal:
        return self.theirs - (self.ours or 0)


class Mismatch(NamedTuple):
    """One of their rows that differs from ours."""

    table: str
    subject: str
    day: date | None
    period: int | None
    starts_at: str
    amount: int  # theirs less ours, in đồng
    estimated: bool  # they gave no payment, so energy was valued at FMP, or a price on the metered energy
    figures: list[Differing]
    place: Text


class Start(NamedTuple):
    table: str
    starts_at: str
    rows: int
    amount: int
    estimated: bool


@dataclass(frozen=True)
class Reconciliation:
    span: Span
    position: int
    head_hash: str
    tolerance: Tolerance
    compared: int  # figures
    mismatches: list[Mismatch]  # the most money first
    notices: list[Message] = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        return not self.mismatches

    def starts(self) -> list[Start]:
        """Tables are kept apart, as the same money can stand in several."""
        rows = Counter[tuple[str, str, bool]]()
        amounts = Counter[tuple[str, str, bool]]()
        for found in self.mismatches:
            rows[found.table, found.starts_at, found.estimated] += 1
            amounts[found.table, found.starts_at, found.estimated] += found.amount
        starts = (Start(*key[:2], count, amounts[key], key[2]) for key, count in rows.items())
        return sorted(starts, key=lambda start: -abs(start.amount))
