"""The facts of a transaction in words, old against new."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

from domain.event import Event
from domain.facts.fact import FactRetracted, Sheet
from projections.dependencies.timeline import Heading
from projections.facts.in_force import by_key, cells_in_force, latest
from projections.facts.reader import EventReader, Events
from projections.facts.wording import describe, differences, fact_name

_CELLS_SHOWN = 3
_NEW, _WITHDRAWN = "(new)", "(retracted)"


class ChangedFact(NamedTuple):
    position: int
    name: str  # holds no value
    change: str
    event: Event


def changed_facts(reader: EventReader, headings: Sequence[Heading]) -> list[ChangedFact]:
    found = []
    for kind, group in groupby(headings, lambda heading: heading.kind):
        own = list(group)
        histories = by_key(reader.streams(kind, [heading.key for heading in own]))
        for heading in own:
            *earlier, recorded = (r for r in histories[heading.key] if r.position <= heading.position)
            event, slots = recorded.event, getattr(recorded.event, "slots", [])
            change = _sheet_change(earlier, event) if slots else _record_change(earlier, event)
            name = fact_name(event, slots[0] if len(slots) == 1 else None)
            found.append(ChangedFact(heading.position, name, change, event))
    return found


def _record_change(earlier: Events, event: Event) -> str:
    if (old := latest(earlier)) is None:
        return f"{_NEW} {describe(event)}"
    return (
        f"{describe(old.event)} → {_WITHDRAWN}" if isinstance(event, FactRetracted) else differences(old.event, event)
    )


def _sheet_change(earlier: Events, event: Any) -> str:
    sheet: Sheet = earlier[0].event if earlier else event
    old, new = cells_in_force(earlier), event.cells() if isinstance(event, Sheet) else {}
    parts = [
        (f"{sheet.slot_name(slot)}: " if len(event.slots) > 1 else "")
        + (f"{sheet.show(old[slot])} → " if slot in old else f"{_NEW} ")
        + (sheet.show(new[slot]) if slot in new else _WITHDRAWN)
        for slot in event.slots[:_CELLS_SHOWN]
    ]
    more = len(event.slots) - len(parts)
    return "; ".join(parts) + (f"; and {more} more" if more else "")
