"""What every stored event has in common, and what is recorded about its recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Annotated, Any, ClassVar, Generic, TypeVar, cast

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, ValidateAs

from domain.market_time import ALWAYS, DAY_S, Span
from domain.messages import Message, joined


class Frozen(BaseModel):
    # Schemas are built on first use, so that a command pays only for the events it meets.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Event(Frozen):
    """Something that happened. The class name is its stored type name, so a class is never renamed."""

    KIND: ClassVar[str]
    """The family it is indexed under. Events of one kind and key form one stream: a fact's history, or an aggregate."""
    VERSION: ClassVar[int] = 1

    def key(self) -> str:
        raise NotImplementedError

    def about(self) -> str:
        """The plant, unit, meter or party that it is indexed under; empty for the market."""
        return ""

    def market_days(self) -> Span:
        """The market days that it is about."""
        return ALWAYS

    def stream_kind(self) -> str:
        return self.KIND

    @classmethod
    def upcast(cls, version: int, fields: dict[str, Any]) -> dict[str, Any]:
        """Turns the fields stored by `version` into those of `version + 1`. Override it when raising VERSION."""
        raise NotImplementedError


class _Run(Frozen):
    """Evenly spaced rows, as a day's usually are."""

    first: int
    step: int = Field(ge=0)
    count: int = Field(ge=1, le=DAY_S)


def _run_of(rows: Sequence[int]) -> dict[str, int] | None:
    if len(rows) < 4 or (step := rows[1] - rows[0]) < 0:
        return None
    even = isinstance(rows, range) or tuple(rows) == tuple(_rows_of(rows[0], step, len(rows)))
    return {"first": rows[0], "step": step, "count": len(rows)} if even else None


def _rows_of(first: int, step: int, count: int) -> Sequence[int]:
    return range(first, first + step * count, step) if step else (first,) * count


def _compacted(rows: tuple[int, ...] | _Run) -> Sequence[int]:
    """A range takes a twentieth of the memory, which counts in an import of millions of rows."""
    run = vars(rows) if isinstance(rows, _Run) else _run_of(rows)
    return _rows_of(**run) if run else cast(tuple[int, ...], rows)


Rows = Annotated[
    Sequence[int],
    ValidateAs(tuple[int, ...] | _Run, _compacted),
    PlainSerializer(lambda rows: _run_of(rows) or list(rows)),
]


class Source(Frozen):
    """Where a fact came from. For a day-sized fact, `rows` has one entry for each of its slots."""

    file: str
    digest: str = ""
    sheet: str = ""
    rows: Rows = ()
    on_trust: bool = False  # the file is a statement, so the fact is no evidence that a statement is right

    def where(self, index: int = 0) -> Message:
        """Its file, its sheet, and the row of the slot at `index`."""
        sheet = Message("source.sheet", "sheet {sheet}", sheet=self.sheet) if self.sheet else None
        row = Message("source.row", "row {row}", row=self.rows[index]) if self.rows else None
        return joined([self.file, sheet, row], ", ")

    def place(self, index: int = 0) -> str:
        """`where`, in English."""
        return str(self.where(index))


class Stamp(Frozen):
    """Who recorded an event, when and why."""

    recorded_at: datetime
    recorder: str
    batch: int  # the position of the first event of the same transaction
    reason: str = ""
    corrects: bool = False
    source: Source | None = None


E_co = TypeVar("E_co", bound=Event, covariant=True)


@dataclass
class Recorded(Generic[E_co]):
    """An event at its place in the ledger."""

    position: int
    event: E_co
    stamp_json: bytes

    @cached_property
    def stamp(self) -> Stamp:
        # Replay never needs it, so it is parsed only when asked for.
        return Stamp.model_validate_json(self.stamp_json)
