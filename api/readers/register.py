"""The plants, units and parameters that a form's names are matched against: those on record and those imported."""

import unicodedata
from collections.abc import Sequence
from datetime import date
from functools import cache, cached_property
from typing import Any, Protocol, TypeVar

from api.readers.cells.words import Unreadable, excerpt, fold
from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.fact import Entry, FactRetracted, Record, Sheet
from domain.facts.parameters import ParameterSet
from domain.facts.registry import MeterRegistered, ParticipantRegistered, PlantRegistered, UnitRegistered
from domain.facts.table_labels import either
from domain.file_answers import FileQuestionAnswered
from domain.messages import Message, label
from projections.facts.registry import Versions

R = TypeVar("R", bound=Record)
_REGISTERED_IN: dict[str, type[Record]] = {
    "plant": PlantRegistered,
    "unit": UnitRegistered,
    "meter": MeterRegistered,
    "contract": ForwardContractSigned,
}


class Known(Protocol):
    """What is on record. A Ledger is one, and so is a Context."""

    def records(self, table: Any, /) -> Sequence[Any]: ...


class _NothingKnown:
    def records(self, table: Any, /) -> Sequence[Any]:
        return ()


class Register:
    def __init__(self, known: Known, entries: Sequence[Entry] = ()) -> None:
        self._known = known
        self._entries = entries
        self._records: dict[type[Record], list[Any]] = {}
        self.unit = cache(self._unit)
        self.id_of = cache(self._id_of)

    def records(self, table: type[R]) -> list[R]:
        """As they will stand after the import."""
        if table not in self._records:
            in_force = {record.key(): record for record in self._known.records(table)}
            for fact in (entry.fact for entry in self._entries if entry.fact.stream_kind() == table.KIND):
                in_force[fact.key()] = fact
            self._records[table] = [fact for fact in in_force.values() if not isinstance(fact, FactRetracted)]
        return self._records[table]

    def recorded(self, table: type[R]) -> Sequence[R]:
        """As they stand before it."""
        return self._known.records(table)

    def slot_minutes(self, table: type[Sheet], day: date) -> int | None:
        return 30 if table.SLOT == "interval" else self.period_minutes(day)

    def period_minutes(self, day: date) -> int | None:
        begun = [p for p in self.records(ParameterSet) if p.name == "period_minutes" and p.valid_from <= day]
        return int(max(begun, key=lambda parameter: parameter.valid_from).value) if begun else None

    def consumers_meter(self, name: str, day: date) -> MeterRegistered | None:
        """The meter as registered for that day, if it is a customer's or a buyer's."""
        meter = self._meters.nearest(name, day) if name in self._meters.by_id else None
        return meter if meter and meter.subject in self._consumers else None

    @cached_property
    def consumers_meters(self) -> set[str]:
        return {meter.meter for meter in self.records(MeterRegistered) if meter.subject in self._consumers}

    @cached_property
    def answers(self) -> Sequence[FileQuestionAnswered]:
        return self._known.records(FileQuestionAnswered)

    @cached_property
    def _meters(self) -> Versions[MeterRegistered]:
        return Versions(self.records(MeterRegistered))

    @cached_property
    def _consumers(self) -> set[str]:
        parties = self.records(ParticipantRegistered)
        return {party.participant for party in parties if party.role in ("buyer", "customer")}

    def ids(self, kinds: Sequence[str]) -> set[str]:
        """Kinds are named as in `Fact.REFERS`."""
        found = {party.participant for party in self.records(ParticipantRegistered) if party.role in kinds}
        for kind, table in _REGISTERED_IN.items():
            if kind in kinds:
                found |= {getattr(record, kind) for record in self.records(table)}
        return found

    def _id_of(self, name: str, kinds: tuple[str, ...]) -> str:
        """The id of the plant or participant with this name. An id, or a name that nobody has, stays as it is."""
        ids = self.ids(kinds)
        if name in ids:
            return name
        named = [
            (party.participant, party.name) for party in self.records(ParticipantRegistered) if party.role in kinds
        ]
        if "plant" in kinds:
            named += [(plant.plant, plant.name) for plant in self.records(PlantRegistered)]
        owners = sorted({id_ for id_, own in named if _spelling(own) == _spelling(name)})
        if len(owners) > 1:
            raise Unreadable(
                Message(
                    "name.shared",
                    "{name!r} is the name of each of {ids}. Write the id in its place.",
                    name=excerpt(name),
                    ids=owners,
                )
            )
        return owners[0] if owners else name

    def plants_named(self, name: str) -> list[str]:
        return _named(name, [(plant.plant, plant.name) for plant in self.records(PlantRegistered)])

    def units_named(self, name: str, plant: str) -> list[str]:
        return _named(name, [(u.unit, u.name) for u in self.records(UnitRegistered) if u.plant == plant])

    def _unit(self, plant_name: str, unit_name: str) -> str:
        named_plant = label("the plant {name!r}", name=excerpt(plant_name))
        plant = _only(self.plants_named(plant_name), named_plant, "plants")
        named_unit = label("the unit {name!r} of {plant}", name=excerpt(unit_name), plant=plant)
        return _only(self.units_named(unit_name, plant), named_unit, "units")


NOTHING_REGISTERED = Register(_NothingKnown())


def _spelling(name: str) -> str:
    """Accents count, composed or not. Letter case does not."""
    return " ".join(unicodedata.normalize("NFD", name).casefold().split())


def _named(name: str, registered: list[tuple[str, str]]) -> list[str]:
    """An exact id wins over an exact name, and that over either in another case or without its accents."""
    exact_ids = {id_ for id_, _ in registered if id_ == name}
    exact_names = {id_ for id_, own in registered if own and own == name}
    loose = {id_ for id_, own in registered if fold(name) and fold(name) in (fold(id_), fold(own))}
    return sorted(exact_ids or exact_names or loose)


def _only(ids: list[str], what: Message, table: str) -> str:
    if not ids:
        raise Unreadable(
            Message(
                "name.unregistered",
                "{what} is not registered. Give it this id or name in the table {table}.",
                what=what,
                table=table,
            )
        )
    if len(ids) > 1:
        raise Unreadable(
            Message(
                "name.ambiguous",
                "{what} could be {ids}. Give them different names in the table {table}.",
                what=what,
                ids=either(ids),
                table=table,
            )
        )
    return ids[0]
