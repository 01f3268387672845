"""Whose a figure is, and the groups over which figures are added up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from domain.messages import Message, Text
from projections.formulas.expression import CONDITION, DONG, KWH, PRICE, Figure, Kept, Measure

if TYPE_CHECKING:
    from projections.settlement.day import SettledDay


@dataclass(frozen=True, eq=False)
class Scope:
    name: str
    ids: Callable[["SettledDay"], Sequence[str]] = lambda day: ()  # in the order of the engine's rows

    def energy(self, name: str, symbol: Text, title: Message, kept: Kept | None = None) -> Figure:
        return Figure(self, name, symbol, KWH, title, kept)

    def money(self, name: str, symbol: Text, title: Message, kept: Kept | None = None) -> Figure:
        return Figure(self, name, symbol, DONG, title, kept)

    def price(self, name: str, symbol: Text, title: Message, kept: Kept | None = None) -> Figure:
        return Figure(self, name, symbol, PRICE, title, kept)

    def condition(self, title: Message, kept: Kept, topic: str = "") -> Figure:
        """Word it so that it does not hold in the usual case."""
        return Figure(self, title.code, title, CONDITION, title, kept, topic=topic)

    def parameter(self, name: str, title: Message, measure: Measure = PRICE) -> "Parameter":
        return Parameter(self, name, name, measure, title, lambda day: day.inputs.roster.values(name, self.ids(day)))


class Parameter(Figure):
    """It is recorded under its own name."""


MARKET = Scope("market", lambda day: [""])
PLANT = Scope("plant", lambda day: day.inputs.roster.plant_ids)
UNIT = Scope("unit", lambda day: day.inputs.roster.unit_ids)
BAND = Scope("band")  # of a unit's bid: one that is scheduled, and priced above the cap
BUYER = Scope("buyer", lambda day: day.buyers.ids)
PURCHASE = Scope("purchase")  # a buyer's, from a plant
ALLOCATION = Scope("allocation")  # a buyer's part of an allocated plant's contract
CUSTOMER = Scope("customer", lambda day: day.customers.ids)
CONTRACT = Scope("contract", lambda day: [each.contract for each in day.customers.forwards.contracts])
WIRE = Scope("wire", lambda day: [sale.wire.wire for sale in day.wires])


class Group(NamedTuple):
    scope: Scope
    within: Scope


PLANTS = Group(PLANT, MARKET)
UNITS = Group(UNIT, PLANT)
BANDS = Group(BAND, UNIT)
BANDS_OF_PLANT = Group(BAND, PLANT)
BUYERS = Group(BUYER, MARKET)
PURCHASES = Group(PURCHASE, BUYER)
CONTRACTS = Group(CONTRACT, CUSTOMER)
