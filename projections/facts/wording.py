"""Facts in words, with the names and units of their tables."""

from domain.catalogue import TABLES
from domain.event import Event
from domain.facts.fact import FactRetracted, Record, Sheet
from projections.findings import some_of


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "(empty)" if value in (None, "") else str(value)


def fact_name(event: Event, slot: int | None = None) -> str:
    name = f"{event.stream_kind()} {' '.join(part for part in event.key().split('|') if part)}"
    table = TABLES.get(event.stream_kind())
    return f"{name} {table.slot_name(slot)}" if slot is not None and table and issubclass(table, Sheet) else name


def describe(event: Event) -> str:
    """An event's values on one line, leaving out its key."""
    if isinstance(event, FactRetracted):
        table = TABLES[event.kind]
        slots = [table.slot_name(slot) for slot in event.slots] if issubclass(table, Sheet) else []
        return f"retracted {some_of(slots)}".strip()
    if isinstance(event, Sheet):
        cells = [f"{event.slot_name(slot)}: {event.show(cell)}" for slot, cell in list(event.cells().items())[:2]]
        return "; ".join(cells) + (f"; and {len(event.slots) - 2} more" if len(event.slots) > 2 else "")
    key = event.KEY if isinstance(event, Record) else ()
    shown = {name: value for name, value in vars(event).items() if name not in key and value not in (None, "", ())}
    return ", ".join(f"{name} {_value(value)}" for name, value in shown.items())


def differences(old: Event, new: Event) -> str:
    changed = (name for name, value in vars(new).items() if getattr(old, name) != value)
    return ", ".join(f"{name} {_value(getattr(old, name))} → {_value(getattr(new, name))}" for name in changed)
