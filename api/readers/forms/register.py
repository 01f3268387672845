"""The plants, units and parameters that a form's names are matched against: those on record and those imported."""

from collections.abc import Sequence
from datetime import date
from functools import cache, cached_property
from typing import Any, Protocol, TypeVar

from api.readers.cells.words import Unreadable, fold, quoted
from domain.facts.fact import Entry, FactRetracted, Record
from domain.facts.parameters import ParameterSet
from domain.facts.registry import MeterRegistered, ParticipantRegistered, PlantRegistered, UnitRegistered
from projections.facts.registry import Versions

R = TypeVar("R", bound=Record)


class Known(Protocol):
    """What is on record. A Ledger is one."""

    def records(self, table: Any, /) -> Sequence[Any]: ...


class Register:
    def __init__(self, known: Known, entries: Sequence[Entry]) -> None:
        self._known, self._entries = known, entries
        self._records: dict[type[Record], list[Any]] = {}
        self.unit = cache(self._unit)

    def records(self, table: type[R]) -> list[R]:
        """As they will stand after the import."""
        if table not in self._records:
            in_force = {record.key(): record for record in self._known.records(table)}
            for fact in (entry.fact for entry in self._entries if entry.fact.stream_kind() == table.KIND):
                in_force[fact.key()] = fact
            self._records[table] = [fact for fact in in_force.values() if not isinstance(fact, FactRetracted)]
        return self._records[table]

    def period_minutes(self, day: date) -> int | None:
        begun = [p for p in self.records(ParameterSet) if p.name == "period_minutes" and p.valid_from <= day]
        return int(max(begun, key=lambda parameter: parameter.valid_from).value) if begun else None

    def consumers_meter(self, name: str, day: date) -> MeterRegistered | None:
        """The meter as registered for that day, if it is a customer's or a buyer's."""
        meter = self._meters.nearest(name, day) if name in self._meters.by_id else None
        return meter if meter and meter.subject in self._consumers else None

    @cached_property
    def _meters(self) -> Versions[MeterRegistered]:
        return Versions(self.records(MeterRegistered))

    @cached_property
    def _consumers(self) -> set[str]:
        parties = self.records(ParticipantRegistered)
        return {party.participant for party in parties if party.role in ("buyer", "customer")}

    def plants_named(self, name: str) -> list[str]:
        return _named(name, [(plant.plant, plant.name) for plant in self.records(PlantRegistered)])

    def units_named(self, name: str, plant: str) -> list[str]:
        return _named(name, [(u.unit, u.name) for u in self.records(UnitRegistered) if u.plant == plant])

    def _unit(self, plant_name: str, unit_name: str) -> str:
        plant = _only(self.plants_named(plant_name), f"the plant {quoted(plant_name)}", "plants")
        return _only(self.units_named(unit_name, plant), f"the unit {quoted(unit_name)} of {plant}", "units")


def _named(name: str, registered: list[tuple[str, str]]) -> list[str]:
    """An exact id wins over an exact name, and that over either in another case or without its accents."""
    exact_ids = {id_ for id_, _ in registered if id_ == name}
    exact_names = {id_ for id_, own in registered if own and own == name}
    loose = {id_ for id_, own in registered if fold(name) and fold(name) in (fold(id_), fold(own))}
    return sorted(exact_ids or exact_names or loose)


def _only(ids: list[str], what: str, table: str) -> str:
    if not ids:
        raise Unreadable(f"{what} is not registered. Give it this id or name in the table {table}")
    if len(ids) > 1:
        raise Unreadable(f"{what} could be {' or '.join(ids)}. Give them different names in the table {table}")
    return ids[0]
