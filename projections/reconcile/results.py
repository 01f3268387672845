"""What a reconciliation finds."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal, NamedTuple

from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Text
from projections.reconcile.columns import MONEY, SCALES
from projections.reconcile.theirs import NotUnderstood

RESTATING = ("charges", "items", "invoices")
"""The tables that say again, by who pays it, the money that the others work out."""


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
        if column in ("k", "kpp"):
            return Decimal(self.price) / 1_000  # it multiplies a price of about 1,000
        return self.price if column in SCALES else self.dong if column in MONEY else self.kwh


class Differing(NamedTuple):
    column: str
    theirs: Decimal | datetime | None
    ours: int | Decimal | datetime | None  # what it should be
    against: Literal["ledger", "arithmetic"] = "ledger"  # arithmetic: their own other figures say so
    working: Text = ""  # how `ours` is reached

    @property
    def excess(self) -> Decimal:
        """Between two times, in minutes."""
        if isinstance(self.theirs, datetime) and isinstance(self.ours, datetime):
            return Decimal((self.theirs - self.ours) // timedelta(minutes=1))
        if isinstance(self.theirs, Decimal) and not isinstance(self.ours, datetime):
            return self.theirs - (self.ours or 0)
        return Decimal(0)


class Mismatch(NamedTuple):
    """One of their rows that differs."""

    table: str
    subject: str
    day: date | None
    period: int | None
    starts_at: str
    amount: int  # theirs less ours, in đồng
    estimated: bool  # they gave no payment, so energy was valued at FMP, or a price on the metered energy
    figures: list[Differing]
    place: Text
    at_stake: int = 0  # the part of `amount` that no other difference accounts for
    follows: bool = False  # it only adds up rows that differ, and is no error of its own
    article: Text = ""


class Start(NamedTuple):
    table: str
    starts_at: str
    rows: int
    amount: int
    estimated: bool


@dataclass
class Tally:
    """Every number of their file is in exactly one of the first four. So is an empty cell that should hold one."""

    agrees: int = 0
    differs: int = 0
    on_trust: int = 0  # nothing but the file itself says so
    not_understood: int = 0
    by_arithmetic: int = 0  # of those that agree: with their own other figures, where the ledger has none


class FurtherFile(NamedTuple):
    """What the ledger lacks, and the payments that it would let the next check reach."""

    table: str  # an input table
    amount: int


class Explanation(NamedTuple):
    """Other interpretations of the law, under which fewer rows would differ."""

    parameters: dict[str, str]
    rows_left: int


@dataclass(frozen=True)
class Reconciliation:
    span: Span
    position: int
    head_hash: str
    tolerance: Tolerance
    tally: Tally
    mismatches: list[Mismatch]  # errors of their own before those that follow, and the most money first
    not_understood: list[NotUnderstood] = field(default_factory=list)
    further_files: list[FurtherFile] = field(default_factory=list)  # the most đồng first
    lacks_only_can: bool = False  # of the prices
    missing: list[Text] = field(default_factory=list)  # each fact that a full check needs and the ledger lacks
    notices: list[Text] = field(default_factory=list)
    party: str = ""  # the plant or participant whose figures they are, if the ledger knows of just one
    explanations: list[Explanation] = field(default_factory=list)  # the best first, once they have been looked for

    @property
    def compared(self) -> int:
        return self.tally.agrees + self.tally.differs

    @property
    def agrees(self) -> bool:
        return bool(self.tally.agrees) and not (self.mismatches or self.tally.not_understood)

    @property
    def errors(self) -> list[Mismatch]:
        """The differences that do not merely follow from others."""
        return [found for found in self.mismatches if not found.follows]

    @property
    def at_stake(self) -> int:
        """Theirs less ours, in đồng, with each đồng counted once. An estimate counts only if nothing else does."""
        paid = [found for found in self.errors if not found.estimated]
        worked_out = [found for found in paid if found.table not in RESTATING]
        return sum(found.at_stake for found in worked_out or paid or self.errors)

    def starts(self) -> list[Start]:
        """Tables are kept apart, as the same money can stand in several."""
        rows: Counter[tuple[str, str, bool]] = Counter()
        amounts: Counter[tuple[str, str, bool]] = Counter()
        for found in self.errors:
            rows[found.table, found.starts_at, found.estimated] += 1
            amounts[found.table, found.starts_at, found.estimated] += found.at_stake
        starts = (Start(*key[:2], count, amounts[key], key[2]) for key, count in rows.items())
        return sorted(starts, key=lambda start: -abs(start.amount))
