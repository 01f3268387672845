"""A whole month that is being closed, and the parts of its monthly lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from domain.facts.fact import Record
from domain.facts.parameters import ParameterSet
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message
from domain.rulebooks import Rulebook
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.totals import DayTotals


class Item(NamedTuple):
    """One part of a monthly line, with its working. `buyer` is empty where the plant's contract says who pays."""

    seller: str
    buyer: str
    plant: str
    line: str
    amount: int
    working: Message
    facts: tuple[Record, ...]
    kwh: int | None = None  # the energy that it is worked on, if any
    month: Span | None = None
    periods: tuple[tuple[int, int], ...] = ()  # an allocated contract's Qc(l) and amount, in each period of its days
    whole_kwh: int | None = None  # what kwh is a share of
    published: bool = False  # its amount or its quantities are taken on trust

    @property
    def account(self) -> Account:
        return Account(self.seller, self.buyer, self.plant)


@dataclass(frozen=True)
class Month:
    facts: Facts
    registry: Registry
    span: Span
    days: Sequence[DayTotals]
    gaps: Findings
    notices: Findings

    @property
    def rulebook(self) -> Rulebook:
        return self.registry.rulebook(self.span.last)

    @property
    def own_party(self) -> str:
        return self.registry.own_party(self.span.last)

    def is_own(self, *parties: str) -> bool:
        return self.registry.is_own(self.span.last, *parties)

    def works(self, plant: str) -> bool:
        """Whether the plant's own payments are worked here."""
        return self.is_own(self.owner(plant)) or any(plant in day.generated for day in self.days)

    def parameter(self, name: str, subject: str) -> ParameterSet | None:
        """As it stands on the month's last day."""
        return self.registry.parameters.find(name, self.span.last, subject)

    def owner(self, plant: str) -> str:
        return self.registry.plants.nearest(plant, self.span.last).owner
