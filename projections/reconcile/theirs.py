"""Someone else's figures, as their file gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from domain.messages import Text

OWN = "*"
"""In an account, the party whose statement it is."""


class Heading(NamedTuple):
    """Whose statement a row is on, in the file's own words. Either name may be empty."""

    participant: str = ""
    plant: str = ""


class Part(NamedTuple):
    """One column of some rows."""

    rows: Sequence["TheirRow"]
    column: str


@dataclass(slots=True, eq=False)
class TheirRow:
    """Figures in the units of a result table. With no subject, day or period, they are sums over all of them."""

    table: str  # a result table, or one that only statements have
    subject: str | None
    day: date | None
    period: int | None
    columns: Sequence[str]
    values: Sequence[Decimal | None]  # None is not compared
    place: Text = ""
    heading: Heading | None = None  # only on a statement, where a subject may be a name
    account: tuple[str | None, ...] = ()  # of a charge: seller, buyer and plant. Each that is None is summed over
    sums: Mapping[str, Sequence[Part]] | None = None  # what each column that is a total should add up
    unwritten: Sequence[str] = ()  # columns that the file implies: an empty cell, or a sum that it does not print

    def value(self, column: str) -> Decimal | None:
        return self.values[self.columns.index(column)] if column in self.columns else None

    def parts_of(self, column: str) -> Sequence[Part]:
        return self.sums.get(column, ()) if self.sums else ()


def TheirCharge(
    seller: str | None,
    buyer: str | None,
    plant: str | None,
    line: str | None,
    amount: Decimal,
    day: date | None = None,
    place: Text = "",
) -> TheirRow:
    """A line's amount for the span, or for one day settled alone. Each name that is None is summed over."""
    return TheirRow("charges", None, day, None, (line or "amount",), (amount,), place, account=(seller, buyer, plant))


class TheirEvent(NamedTuple):
    """A row of Form 15 or 17."""

    kind: str
    subject: str  # empty for the plant
    times: Mapping[str, datetime | None]  # by the field of `Occurrence`
    note: str
    place: Text
    row: int


@dataclass
class TheirEvents:
    """A table of Form 15 or 17. What it leaves out counts too."""

    heading: Heading
    kinds: tuple[str, ...]
    every_outage: bool  # and not only those that are confirmed
    place: Text
    events: list[TheirEvent] = field(default_factory=list)


class NotUnderstood(NamedTuple):
    """Numbers that could not be placed, so that nothing can be said of them."""

    place: Text
    why: Text
    numbers: int


TheirFigures = Sequence[TheirRow | TheirEvents | NotUnderstood]
