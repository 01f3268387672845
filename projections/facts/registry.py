"""The registry and the parameters, looked up by day."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Generic, TypeVar

import numpy as np

from domain.exact import MICRO, MILLI, Ints, scaled
from domain.facts.direct_purchase import AMENDABLE_TERMS, ForwardContractSigned
from domain.facts.membership import Members, MemberStepTaken
from domain.facts.parameters import ParameterSet
from domain.facts.registry import HYDRO, Dated, MeterRegistered, ParticipantRegistered, PlantRegistered, UnitRegistered
from domain.interpretations import Interpretations
from domain.market_time import ONE_DAY, TradingDay
from domain.rulebooks import Rulebook, default_rulebook
from domain.rules.direct_purchase import Sides
from projections.facts.in_force import Facts

D = TypeVar("D", bound=Dated)


class Versions(Generic[D]):
    """The dated versions of each plant, unit or meter."""

    def __init__(self, records: Iterable[D]) -> None:
        self.by_id: dict[str, list[D]] = {}
        for record in sorted(records, key=lambda record: (record.about(), record.validity().first)):
            self.by_id.setdefault(record.about(), []).append(record)

    def nearest(self, name: str, day: date) -> D:
        """The version that began last by that day, or else the first."""
        versions = self.by_id[name]
        return next((version for version in reversed(versions) if version.validity().first <= day), versions[0])

    def on(self, day: date) -> list[D]:
        """Those in force, in order of id."""
        candidates = (self.nearest(name, day) for name in self.by_id)
        return [version for version in candidates if day in version.validity()]


class Parameters:
    def __init__(self, records: Iterable[ParameterSet]) -> None:
        self.dated: dict[tuple[str, str], list[ParameterSet]] = {}
        for record in sorted(records, key=lambda record: record.valid_from):
            self.dated.setdefault((record.name, record.subject), []).append(record)

    def find(self, name: str, day: date, subject: str = "") -> ParameterSet | None:
        """The subject's own value on that day, or else the market's."""
        for owner in (subject, ""):
            records = self.dated.get((name, owner))
            if records and (count := bisect_right(records, day, key=lambda record: record.valid_from)):
                return records[count - 1]
        return None

    def text(self, name: str, day: date, subject: str = "") -> str | None:
        found = self.find(name, day, subject)
        return found.value if found else None

    def number(self, name: str, day: date, subject: str = "", scale: int = MICRO) -> int | None:
        found = self.find(name, day, subject)
        return scaled(Decimal(found.value), scale) if found else None

    def amended(self, contract: ForwardContractSigned, day: date) -> ForwardContractSigned:
        """The contract with its terms of that day: from its date, a parameter wins over the contract's row."""
        amendments = (self.find(name, day, contract.contract) for name in AMENDABLE_TERMS)
        terms = {found.name: Decimal(found.value) for found in amendments if found}
        return contract.model_copy(update=terms) if terms else contract

    def days_of_terms(self, contract: ForwardContractSigned) -> list[date]:
        """The contract's first day, and each later one of its life on which a term changes."""
        amendments = (found for name in AMENDABLE_TERMS for found in self.dated.get((name, contract.contract), []))
        days = {found.valid_from for found in amendments if found.valid_from in contract.validity()}
        return sorted({contract.valid_from, *days})


class Registry:
    def __init__(self, facts: Facts) -> None:
        self.engine = facts.engine
        self.participants = {party.participant: party for party in facts.records(ParticipantRegistered)}
        self.plants = Versions(facts.records(PlantRegistered))
        self.units = Versions(facts.records(UnitRegistered))
        self.meters = Versions(facts.records(MeterRegistered))
        self.parameters = Parameters(facts.records(ParameterSet))
        self.members = Members(facts.records(MemberStepTaken))
        self.single_buyer = next(iter(self.with_role("single_buyer")), "")  # empty if none is registered
        self._changes = sorted(set(self._days_of_change()))
        self._ramp_rates: dict[tuple[object, ...], tuple[Ints, Ints]] = {}
        self._interpretations: dict[tuple[int, str], Interpretations] = {}

    def _days_of_change(self) -> Iterator[date]:
        for table in (self.plants, self.units, self.meters):
            for versions in table.by_id.values():
                for version in versions:
                    yield version.validity().first
                    yield version.validity().last + ONE_DAY
        for values in self.parameters.dated.values():
            yield from (value.valid_from for value in values)
        yield from self.members.days_of_change()

    def stretch(self, day: date) -> int:
        """Two days in the same stretch have the same registrations, members and parameters."""
        return bisect_right(self._changes, day)

    def ramp_rates(self, day: date, units: Sequence[str]) -> tuple[Ints, Ints]:
        """The registered rates up and down, in kW/min, as columns."""
        if (key := (self.stretch(day), *units)) not in self._ramp_rates:
            found = [self.units.nearest(unit, day) for unit in units]
            rates = [(scaled(unit.ramp_up, MILLI), scaled(unit.ramp_down, MILLI)) for unit in found]
            matrix = np.array(rates, np.int64).reshape(-1, 2)
            self._ramp_rates[key] = matrix[:, :1], matrix[:, 1:]
        return self._ramp_rates[key]

    def with_role(self, role: str) -> list[str]:
        return sorted(name for name, party in self.participants.items() if party.role == role)

    def whole_market(self, day: date) -> bool:
        """Whether the ledger holds every party's facts, so that prices and shares can be computed."""
        return self.parameters.text("whole_market", day) == "yes"

    def own_party(self, day: date) -> str:
        """The participant whose own ledger this is on that day. Empty where it is no one party's."""
        return self.parameters.text("own_party", day) or ""

    def is_own(self, day: date, *parties: str) -> bool:
        """Whether a charge between these parties belongs in this ledger."""
        return self.own_party(day) in ("", *parties)

    def takes_price(self, plant: PlantRegistered, day: date) -> bool:
        """Whether a hydro plant is paid on its meter alone (C16 Art. 90(7))."""
        return plant.technology in HYDRO and self.parameters.text("takes_price", day, plant.plant) == "yes"

    def bids(self, plant: PlantRegistered, day: date) -> bool:
        """Whether its units bid on that day, and are settled one by one."""
        return self.as_settled(plant, day).bids and not self.takes_price(plant, day)

    def as_settled(self, plant: PlantRegistered, day: date) -> PlantRegistered:
        """A plant is indirect while it is no member (C45 Art. 11(2), 130(2))."""
        is_member = self.members.includes(plant.plant, day)
        return plant if is_member else plant.model_copy(update={"participation": "indirect"})

    def sides_of(self, contract: ForwardContractSigned, day: date) -> Sides:
        units = [unit.installed_mw for unit in self.units.on(day) if unit.plant == contract.plant]
        voltage_kv = self.parameters.text("voltage_kv", day, contract.customer)
        return Sides(
            technology=self.plants.nearest(contract.plant, day).technology,
            installed_mw=sum(units, Decimal(0)) if units else None,
            voltage_kv=Decimal(voltage_kv) if voltage_kv else None,
        )

    def rulebook(self, day: date) -> Rulebook:
        chosen = self.parameters.text("rulebook", day)
        return self.engine.rulebooks[chosen or default_rulebook(day)]

    def interpretations(self, day: date) -> Interpretations:
        rulebook = self.rulebook(day)
        if (key := (self.stretch(day), rulebook.name)) not in self._interpretations:
            defaults = Interpretations(rulebook.default_ratios, rulebook.default_remainder)
            self._interpretations[key] = defaults.switched(lambda name: self.parameters.text(name, day))
        return self._interpretations[key]

    def trading_day(self, day: date) -> TradingDay | None:
        minutes = self.parameters.text("period_minutes", day)
        return TradingDay(day, int(minutes)) if minutes else None

    def earlier_trading_day(self, day: date) -> TradingDay:
        """For a day that reaches into a settled one. Before the first period length on record, that one serves."""
        lengths = [int(record.value) for record in self.parameters.dated.get(("period_minutes", ""), [])[:1]]
        return self.trading_day(day) or TradingDay(day, lengths[0] if lengths else 30)
