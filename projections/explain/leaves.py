"""Recorded facts as the leaves of an explanation."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from domain.event import Recorded
from domain.facts.fact import FactRetracted, Record, Sheet
from domain.facts.parameters import ParameterSet
from domain.market_time import ALWAYS, Span
from domain.messages import Message
from projections.explain.node import MARKET, Node, Origin, Owner
from projections.facts.in_force import Facts, by_key
from projections.facts.reader import Events
from projections.facts.registry import Registry
from projections.facts.wording import fact_label, fact_name, values_of

_AS_RECORDED = Message("explain.as_recorded", "as recorded")
_NO_FILE = Message("explain.no_file", "recorded directly")

WorkedFrom = Callable[["Leaves", Recorded[Any], Owner, int | None], Iterable[Node]]
"""What a recorded figure was itself worked from, given its event, owner and slot."""


class Leaves:
    def __init__(self, facts: Facts, registry: Registry, worked_from: WorkedFrom) -> None:
        self.facts = facts
        self.registry = registry
        self._worked_from = worked_from
        self._days: dict[tuple[str, date], dict[str, Events]] = {}
        self._made: dict[tuple[int, int | None], Node] = {}

    def of(self, recorded: Recorded[Any], owner: Owner = MARKET, slot: int | None = None) -> Node:
        if (recorded.position, slot) not in self._made:
            self._made[recorded.position, slot] = self._leaf(recorded, owner, slot)
        return self._made[recorded.position, slot]

    def _leaf(self, recorded: Recorded[Any], owner: Owner, slot: int | None) -> Node:
        event = recorded.event
        stamp = recorded.stamp
        source = stamp.source
        index = 0 if slot is None else event.slots.index(slot)
        value = values_of(event) if slot is None else event.cell_label(event.cell_at(index))
        row = source.rows[index] if source and index < len(source.rows) else None
        place = (source.file, source.sheet) if source else ("", "")
        return Node(
            fact_name(event, slot),
            event.value if isinstance(event, ParameterSet) else value,
            _AS_RECORDED,
            source.where(index if row else 0) if source else _NO_FILE,
            lambda: self._worked_from(self, recorded, owner, slot),
            owner,
            origin=Origin(recorded.position, stamp.recorder, stamp.recorded_at, stamp.reason, *place, row),
            title=fact_label(event, slot),
        )

    def record(self, record: Record, owner: Owner = MARKET) -> Node:
        """The latest event that states this record. An operating event's counted version need not be its last."""
        if record.market_days() == ALWAYS:
            history = self.facts.histories(type(record))[record.key()]
        else:
            history = self.facts.reader.streams(record.KIND, [record.key()])
        return self.of(next(found for found in reversed(history) if vars(found.event) == vars(record)), owner)

    def cell(self, table: type[Sheet], key: str, day: date, slot: int, owner: Owner = MARKET) -> Node | None:
        """One slot of a day's sheet, if it is on record."""
        if (table.KIND, day) not in self._days:
            self._days[table.KIND, day] = by_key(self.facts.reader.ending_in(table.KIND, Span.of_day(day)))
        for found in reversed(self._days[table.KIND, day].get(key, [])):
            if slot in found.event.slots:
                return None if isinstance(found.event, FactRetracted) else self.of(found, owner, slot)
        return None

    def parameter(self, name: str, day: date, owner: Owner = MARKET) -> Node | None:
        found = self.registry.parameters.find(name, day, owner.name)
        return self.record(found, owner if found.subject else MARKET) if found else None
