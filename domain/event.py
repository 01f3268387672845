"""What every stored event has in common, and what is recorded about its recording."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

from pydantic import BaseModel, ConfigDict

from domain.market_time import ALWAYS, Span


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


class Source(Frozen):
    """Where a fact came from. For a day-sized fact, `rows` has one entry for each of its slots."""

    file: str
    digest: str = ""
    sheet: str = ""
    rows: tuple[int, ...] = ()

    def place(self, index: int = 0) -> str:
        sheet = f", sheet {self.sheet}" if self.sheet else ""
        return f"{self.file}{sheet}, row {self.rows[index]}" if self.rows else f"{self.file}{sheet}"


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
