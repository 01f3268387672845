"""What a story is made of, and the month that it is read from."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Literal, TypeVar

from domain.catalogue import EVENT_TYPES
from domain.errors import MissingFacts, NotInBundle
from domain.event import Event, Recorded
from domain.facts.fact import FactRetracted
from domain.invoices import Account, MonthIssued
from domain.market_time import Span
from domain.messages import Message, terms
from ledger.bundles.contents import WITHHELD
from ledger.context import Context
from projections.differences.lines import LineChange
from projections.facts.in_force import Facts

E = TypeVar("E", bound=Event)
Ground = Literal[
    "estimate_in_use",
    "after_the_final_statement",
    "recorded_by_the_party_who_gains",
    "forced_with_a_reason",
    "missed_deadline",
    "other_interpretation",
]
terms(Ground)


@dataclass(frozen=True)
class Chapter:
    """An issue, or something that changed the month's figures."""

    kind: Literal["issue", "change", "rule"]
    position: int
    on: date  # an issue's own date; the day on which a change was recorded
    what: Message
    recorder: str
    reason: str
    net: int | None  # before VAT: what was invoiced, or the change in all charges. None if it cannot be worked out
    gainer: str = ""  # who gains most
    gain: int | None = None


@dataclass(frozen=True)
class Look:
    """It is no fault, only a place to start."""

    grounds: tuple[Ground, ...]
    what: Message
    at_stake: int | None  # in đồng; None where no amount can be put on it
    position: int | None = None


@dataclass(frozen=True)
class Story:
    month: str
    position: int
    chapters: list[Chapter]
    looks: list[Look]  # the largest first
    unchecked: list[Message]


@dataclass
class Month:
    context: Context
    span: Span
    position: int
    unchecked: list[Message] = field(default_factory=list)

    @cached_property
    def events(self) -> list[Recorded[Any]]:
        """All that are dated within it, in order."""
        reader = self.context.source.reader(self.position)
        kinds = {event.KIND for event in EVENT_TYPES.values()} - WITHHELD - {FactRetracted.KIND}
        found: list[Recorded[Any]] = []
        for kind in sorted(kinds):
            with self.noting(Message("story.events_of", "the events of {table}", table=kind)):
                found += reader.ending_in(kind, self.span)
        return sorted(found, key=lambda recorded: recorded.position)

    def of_type(self, wanted: type[E]) -> list[Recorded[E]]:
        return [recorded for recorded in self.events if isinstance(recorded.event, wanted)]

    @cached_property
    def issues(self) -> list[Recorded[MonthIssued]]:
        return self.of_type(MonthIssued)

    @cached_property
    def facts(self) -> Facts:
        """Under the engine version of its last issue, which is all that a bundle is sure to serve."""
        return self.context.facts(self.position, self.issues[-1].event.engine_version if self.issues else None)

    @contextmanager
    def noting(self, what: Message) -> Iterator[None]:
        """A part that cannot be worked out is named, and the rest is still told."""
        try:
            yield
        except (MissingFacts, NotInBundle) as refusal:
            left_out = Message("story.unchecked", "NOT CHECKED: {what}. {cause}", what=what, cause=refusal.message)
            self.unchecked.append(left_out)


def changing_hands(lines: Iterable[LineChange]) -> int:
    """Each account's change, whichever way it goes, so that one account cannot hide another."""
    by_account: Counter[Account] = Counter()
    for line in lines:
        by_account[line.account] += line.change
    return sum(map(abs, by_account.values()))
