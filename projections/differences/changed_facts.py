"""The facts of a transaction in words, old against new."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from domain.event import Event
from domain.facts.fact import FactRetracted, Sheet
from domain.messages import Message, Text, joined
from projections.dependencies.timeline import Heading
from projections.facts.in_force import by_key, cells_in_force, latest
from projections.facts.reader import EventReader, Events
from projections.facts.wording import (
    RETRACTED,
    changes_between,
    fact_label,
    fact_name,
    first_few,
    old_against_new,
    only_slot,
    values_of,
)

_CELLS_SHOWN = 3
_NEW = Message("fact.new_mark", "(new)")


class ChangedFact(NamedTuple):
    position: int
    name: str  # in English, as a cause stores it; it holds no value
    change: Text
    event: Event

    @property
    def label(self) -> Message:
        return fact_label(self.event, only_slot(self.event))


def changed_facts(reader: EventReader, headings: Sequence[Heading]) -> list[ChangedFact]:
    found = []
    for kind, group in groupby(headings, lambda heading: heading.kind):
        own = list(group)
        histories = by_key(reader.streams(kind, [heading.key for heading in own]))
        for heading in own:
            *earlier, recorded = (r for r in histories[heading.key] if r.position <= heading.position)
            event = recorded.event
            change = _sheet_change(earlier, event) if getattr(event, "slots", ()) else _record_change(earlier, event)
            found.append(ChangedFact(heading.position, fact_name(event, only_slot(event)), change, event))
    return found


def _record_change(earlier: Events, event: Event) -> Message:
    if (old := latest(earlier)) is None:
        return joined([_NEW, values_of(event)])
    if isinstance(event, FactRetracted):
        return old_against_new(values_of(old.event), RETRACTED)
    return changes_between(old.event, event)


def _sheet_change(earlier: Events, event: Any) -> Message:
    sheet: Sheet = earlier[0].event if earlier else event
    old = cells_in_force(earlier)
    new = event.cells() if isinstance(event, Sheet) else {}
    parts = []
    for slot in event.slots[:_CELLS_SHOWN]:
        now = sheet.cell_label(new[slot]) if slot in new else RETRACTED
        change = old_against_new(sheet.cell_label(old[slot]), now) if slot in old else joined([_NEW, now])
        parts.append(joined([sheet.slot_label(slot), change], ": ") if len(event.slots) > 1 else change)
    return first_few(parts, len(event.slots))
