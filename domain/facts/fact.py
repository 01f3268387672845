"""The two shapes of a fact, its withdrawal, and the batch in which facts arrive."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, ClassVar, Self

from pydantic import Field, model_validator

from domain.errors import Invalid
from domain.event import Event, Source
from domain.file_answers import FileQuestionAnswered
from domain.market_time import FIRST_DAY, INTERVALS, LAST_DAY, Span
from domain.messages import Message, Term, Text, joined, terms

WHOLE_DAY = tuple(range(1, INTERVALS + 1))
terms("period", "interval", "time")  # what a slot may be

Faults = list[tuple[int, Message]]
"""Each cause, after the index in `slots` of the value at fault."""


def usually(value: tuple[int, ...]) -> Any:
    """A field that is not stored when it has this value, which more than halves the work of reading a month."""
    return Field(default_factory=lambda: value, exclude_if=value.__eq__)


def unstored(default: str | None) -> Any:
    """An event that does not use the field keeps the bytes that it always had."""
    return Field(default, exclude_if=lambda value: value == default)


def join_key(*parts: object) -> str:
    return "|".join("" if part is None else str(part) for part in parts).rstrip("|")


class Fact(Event):
    """Something about the market that a later event may correct or withdraw. KIND is its table's name."""

    REFERS: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """For each field that names something, what it may name: `plant`, `unit`, `meter`, `contract` or a role."""


class Record(Fact):
    """One row of a table. Its fields are the table's columns, and the latest record with a key is in force."""

    KEY: ClassVar[tuple[str, ...]]

    def key(self) -> str:
        return join_key(*(getattr(self, name) for name in self.KEY))

    def about(self) -> str:
        return str(getattr(self, self.KEY[0]))

    def named(self) -> Self:
        """The same record under the event type that says what happened."""
        return self


class Sheet(Fact):
    """Some or all of one subject's day: a value for each slot, which is a period, an interval or a second.

    A later sheet with the same key replaces only the slots that it states.
    """

    SUBJECT: ClassVar[str]  # the name of the subject's column
    SLOT: ClassVar[str] = "period"
    SLOTS: ClassVar[range] = range(1, 49)
    COLUMNS: ClassVar[tuple[str, ...]]  # the fields that run parallel to `slots`

    subject: str
    day: date
    slots: tuple[int, ...] = usually(WHOLE_DAY)

    @model_validator(mode="after")
    def _has_a_value_for_each_slot(self) -> Self:
        for column in self.COLUMNS:
            if len(getattr(self, column)) != len(self.slots):
                raise Invalid(
                    Message(
                        "sheet.uneven",
                        "{column} must have one value for each {slot}",
                        column=column,
                        slot=Term(self.SLOT),
                    )
                )
        return self

    @classmethod
    def of(cls, subject: str, day: date, **columns: tuple[Any, ...]) -> Self:
        """Shares the usual values among sheets, which saves a large import much memory."""
        stated = {name: values for name, values in columns.items() if values != _usual(cls).get(name)}
        return cls(subject=subject, day=day, **stated)

    def key(self) -> str:
        return f"{self.subject}|{self.day}"

    def about(self) -> str:
        return self.subject

    def market_days(self) -> Span:
        return Span(self.day, self.day)

    def cells(self) -> dict[int, Any]:
        """Each slot's values, as a tuple in the order of COLUMNS."""
        return dict(zip(self.slots, zip(*(getattr(self, name) for name in self.COLUMNS), strict=True), strict=True))

    def cell_at(self, index: int) -> Any:
        return tuple(getattr(self, name)[index] for name in self.COLUMNS)

    def with_cells(self, cells: Mapping[int, Any]) -> Self:
        """A sheet with this one's key and the given cells, of which there is at least one."""
        slots = tuple(sorted(cells))
        columns = zip(*(cells[slot] for slot in slots), strict=True)
        return self.model_copy(update={"slots": slots, **dict(zip(self.COLUMNS, columns, strict=True))})

    def as_correction(self) -> "Sheet":
        return self

    def cell_label(self, cell: Any) -> Message:
        """A cell in the units and column names of its table."""
        raise NotImplementedError

    def show(self, cell: Any) -> str:
        """`cell_label`, in English."""
        return str(self.cell_label(cell))

    @classmethod
    def slot_label(cls, slot: int) -> Text:
        return joined([Term(cls.SLOT), slot])

    @classmethod
    def slot_name(cls, slot: int) -> str:
        """`slot_label`, in English."""
        return str(cls.slot_label(slot))

    def faults(self) -> Faults:
        """Values past their limits. Checked once, when the sheet is recorded."""
        return []


@cache
def _usual(table: type[Sheet]) -> dict[str, Any]:
    return {name: info.get_default(call_default_factory=True) for name, info in table.model_fields.items()}


def from_zero_to(column: str, most: int) -> Message:
    return Message("sheet.out_of_range", "{column} must be from 0 to {most:,}", column=column, most=most)


def outside(values: Sequence[int], low: int, high: int, cause: Message) -> Faults:
    if low <= min(values) and max(values) <= high:
        return []
    return [(index, cause) for index, value in enumerate(values) if not low <= value <= high]


class FactRetracted(Event):
    """Withdraws a record, or some slots of a sheet. The ledger fills in the subject and days from the fact."""

    KIND = "retractions"

    kind: str
    fact_key: str
    slots: tuple[int, ...] = ()
    subject: str = ""
    first_day: date = FIRST_DAY
    last_day: date = LAST_DAY

    def stream_kind(self) -> str:
        return self.kind

    def key(self) -> str:
        return self.fact_key

    def about(self) -> str:
        return self.subject

    def market_days(self) -> Span:
        return Span(self.first_day, self.last_day)


@dataclass(frozen=True)
class Entry:
    """A fact offered for recording, and where it was read."""

    fact: Fact | FactRetracted
    source: Source


@dataclass
class Batch:
    """Everything that one import offers. It is recorded whole or not at all."""

    entries: list[Entry] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    cancelled_orders: list[tuple[str, int, Source]] = field(default_factory=list)
    """(unit, order id, source) of orders that a dispatch log shows as cancelled, in case they are on record."""
    logged_days: set[date] = field(default_factory=set)  # the days of a dispatch log's rows, whether orders or not
    whole_files: set[str] = field(default_factory=set)  # the digests of the files of which it holds every fact
    answers: list[FileQuestionAnswered] = field(default_factory=list)  # recorded only together with some fact
    only_new: bool = False  # a row that would correct or revive a fact is skipped
