"""Who is in the market on a day, as the rows of the engine's arrays."""

from collections.abc import Callable, Collection, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask, scaled, sum_groups
from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.registry import PlantRegistered
from domain.messages import Message
from projections.facts.registry import Registry


def column(values: Sequence[int]) -> Ints:
    return np.array(values, np.int64).reshape(-1, 1)


def flags(values: Sequence[bool]) -> Mask:
    return np.array(values, np.bool_).reshape(-1, 1)


def rows_of(names: Sequence[str]) -> dict[str, int]:
    return {name: row for row, name in enumerate(names)}


class MeterGroup:
    """The meters of one role, each with the row of the plant, unit or party whose reading it is part of."""

    def __init__(self, roster: "Roster", role: str, owner_row: dict[str, int], owners: int) -> None:
        meters = (meter for meter in roster.meters if meter.role == role and meter.subject in owner_row)
        rows = [(owner_row[meter.subject], meter.meter, meter.factor) for meter in meters]
        self._hold(sorted(rows), owners)

    @classmethod
    def of_one(cls, roster: "Roster", name: str) -> "MeterGroup":
        group = cls.__new__(cls)
        group._hold([(0, name, meter.factor) for meter in roster.meters if meter.meter == name], 1)
        return group

    def _hold(self, found: list[tuple[int, str, Decimal]], owners: int) -> None:
        self.ids = [meter for _, meter, _ in found]
        self.owner: Ints = np.array([owner for owner, _, _ in found], np.int64)
        self.factor = column([scaled(factor) for _, _, factor in found])
        self.owners = owners
        self.metered = flags(np.isin(np.arange(owners), self.owner).tolist())

    def any_of(self, meters: Mask) -> Mask:
        return sum_groups(meters, self.owner, self.owners) > 0


class Roster:
    """Plants go in order of id, and units in order of plant and then id.

    In one party's own ledger only some plants are `worked`. The others come after them, and have no units.
    """

    def __init__(self, registry: Registry, day: date) -> None:
        self.registry = registry
        self.whole_market = registry.whole_market(day)
        self.own_party = registry.own_party(day)
        self._day = day
        self._values: dict[tuple[str, tuple[str, ...], int], Ints] = {}
        self._having: dict[tuple[str, Collection[object]], Mask] = {}
        self._bars: dict[str, list[Message]] = {}

        plants = (registry.as_settled(plant, day) for plant in registry.plants.on(day))
        self.plants = sorted(plants, key=lambda plant: not self._is_worked(plant))
        self.worked = self.plants_where(self._is_worked)
        self.plant_ids = [plant.plant for plant in self.plants]
        self.plant_row = rows_of(self.plant_ids)
        self.plant_k = column([scaled(plant.k) for plant in self.plants])
        self.bidding = self.plants_where(lambda plant: registry.bids(plant, day)) & self.worked

        self._all_units = [unit for unit in registry.units.on(day) if unit.plant in self.plant_row]
        units = (unit for unit in self._all_units if self.worked[self.plant_row[unit.plant], 0])
        self.units = sorted(units, key=lambda unit: unit.plant)
        self.unit_ids = [unit.unit for unit in self.units]
        self.unit_row = rows_of(self.unit_ids)
        self.plant_of: Ints = np.array([self.plant_row[unit.plant] for unit in self.units], np.int64)
        self.units_by_id: Ints = np.array([self.unit_row[unit] for unit in sorted(self.unit_ids)], np.int64)
        self.unit_k = self.plant_k[self.plant_of]
        self.installed_kw = column([scaled(unit.installed_mw, MILLI) for unit in self.units])
        self.has_units = flags(np.isin(np.arange(len(self.plants)), self.plant_of).tolist())

        self.meters = registry.meters.on(day)
        metered = {meter.subject for meter in self.meters if meter.role == "main"}
        buyers = (buyer for buyer in registry.with_role("buyer") if self.is_own(buyer, registry.single_buyer))
        self.buyer_ids = [buyer for buyer in buyers if buyer in metered]
        customers = (customer for customer in registry.with_role("customer") if self.bills(customer))
        self.customer_ids = [customer for customer in customers if customer in metered]
        wired = {meter.subject for meter in self.meters if meter.role == "private_wire"}
        self.wired = self.plants_where(lambda plant: plant.plant in wired)  # it may have no line to the grid

    def is_own(self, *parties: str) -> bool:
        """Whether a charge between these parties belongs in this ledger."""
        return self.own_party in ("", *parties)

    def _is_worked(self, plant: PlantRegistered) -> bool:
        """Whether its payments are worked here: by its owner, and by the single buyer where that pays them."""
        if self.is_own(plant.owner):
            return True
        shared = plant.contract == "buyers" and self.registry.rulebook(self._day).wholesale_buyers
        return self.is_own(self.registry.single_buyer) and self._is_charged(plant) and not shared

    def _is_charged(self, plant: PlantRegistered) -> bool:
        """One with no contract, or registered as indirect with no contract price, is here for its energy only."""
        if plant.contract and self.registry.plants.nearest(plant.plant, self._day).participation == "indirect":
            return self.registry.parameters.find("contract_price", self._day, plant.plant) is not None
        return plant.contract is not None

    def bills(self, customer: str) -> bool:
        """Whether the supplier's bill to a customer belongs here. With no supplier on record, it may be any buyer's."""
        if supplier := self.registry.parameters.text("supplier", self._day, customer):
            return self.is_own(customer, supplier)
        return self.is_own(customer, self.registry.single_buyer, *self.registry.with_role("buyer"))

    @cached_property
    def payer_ids(self) -> list[str]:
        """The buyers that are charged here. A buyers' plant's owner charges them all, and reads no meter of theirs."""
        owns_buyers_plant = self.own_party and (self.worked & self.having("contract", "buyers")).any()
        return self.registry.with_role("buyer") if owns_buyers_plant else self.buyer_ids

    def are_members(self, ids: Sequence[str]) -> Mask:
        """For buyers or forward contracts. A plant that is no member is among `plants` as an indirect one."""
        return flags([self.registry.members.includes(name, self._day) for name in ids])

    def bars_on(self, contract: ForwardContractSigned) -> list[Message]:
        if contract.contract not in self._bars:
            self._bars[contract.contract] = self.registry.sides_of(contract, self._day).bars()
        return self._bars[contract.contract]

    def plants_where(self, test: Callable[[PlantRegistered], bool]) -> Mask:
        return flags([test(plant) for plant in self.plants])

    def having(self, attribute: str, *values: object) -> Mask:
        """The plants whose `technology`, `contract` or other attribute is one of the values."""
        if (attribute, values) not in self._having:
            self._having[attribute, values] = self.plants_where(lambda plant: getattr(plant, attribute) in values)
        return self._having[attribute, values]

    def units_having(self, attribute: str, *values: object) -> Mask:
        return self.having(attribute, *values)[self.plant_of]

    def by_plant(self, units: Ints | Mask) -> Ints:
        return sum_groups(units, self.plant_of, len(self.plants))

    def highest_by_plant(self, units: Ints) -> Ints:
        highest = np.zeros((len(self.plants), units.shape[1]), np.int64)
        rows, columns = np.nonzero(units)
        np.maximum.at(highest, (self.plant_of[rows], columns), units[rows, columns])
        return highest

    def values(self, name: str, subjects: Sequence[str], scale: int = MICRO) -> Ints:
        """A parameter for each subject, as a column that is ABSENT where there is none."""
        key = name, tuple(subjects), scale
        if key not in self._values:
            found = (self.registry.parameters.number(name, self._day, subject, scale) for subject in subjects)
            self._values[key] = column([ABSENT if value is None else value for value in found])
        return self._values[key]

    @cached_property
    def charged(self) -> Mask:
        return self.plants_where(self._is_charged) & self.worked

    @cached_property
    def plant_of_subject(self) -> dict[str, int]:
        return {unit.unit: self.plant_row[unit.plant] for unit in self._all_units} | self.plant_row

    @cached_property
    def lapsed_meters(self) -> list[str]:
        """Those that are registered, but not for this day or not on a plant or unit that is."""
        absent = {*self.registry.plants.by_id, *self.registry.units.by_id} - self.plant_of_subject.keys()
        counted = {meter.meter for meter in self.meters if meter.subject not in absent}
        return sorted(self.registry.meters.by_id.keys() - counted)

    @cached_property
    def plant_meters(self) -> MeterGroup:
        return MeterGroup(self, "main", self.plant_of_subject, len(self.plants))

    @cached_property
    def steam_meters(self) -> MeterGroup:
        return MeterGroup(self, "steam_turbine", self.plant_of_subject, len(self.plants))

    @cached_property
    def unit_meters(self) -> MeterGroup:
        return MeterGroup(self, "main", self.unit_row, len(self.units))

    @cached_property
    def terminal_meters(self) -> MeterGroup:
        return MeterGroup(self, "terminal", self.unit_row, len(self.units))
