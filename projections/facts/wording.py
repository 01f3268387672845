"""Facts in words, with the names and units of their tables."""

from datetime import date
from decimal import Decimal

from domain.catalogue import TABLES
from domain.event import Event
from domain.facts.fact import FactRetracted, Record, Sheet
from domain.facts.table_labels import table_label
from domain.messages import Message, Text, joined, some_of

_CELLS_SHOWN = 2
_YES = Message("value.yes", "yes")
_NO = Message("value.no", "no")
_EMPTY = Message("value.empty", "(empty)")
RETRACTED = Message("fact.retracted_mark", "(retracted)")


def _value(value: object) -> object:
    if isinstance(value, bool):
        return _YES if value else _NO
    if value in (None, ""):
        return _EMPTY
    is_plain_number = isinstance(value, int | Decimal) and "E" not in str(value)
    return value if is_plain_number or isinstance(value, date) else str(value)


def fact_name(event: Event, slot: int | None = None) -> str:
    """Always in English: causes are stored in these words, and matched against them."""
    name = f"{event.stream_kind()} {' '.join(part for part in event.key().split('|') if part)}"
    table = TABLES.get(event.stream_kind())
    return f"{name} {table.slot_name(slot)}" if slot is not None and table and issubclass(table, Sheet) else name


def fact_label(event: Event, slot: int | None = None) -> Message:
    """`fact_name`, for a person to read in their own language."""
    parts: list[object] = [table_label(event.stream_kind()), *event.key().split("|")]
    if isinstance(event, Sheet):
        parts[parts.index(str(event.day), 2)] = event.day
    table = TABLES.get(event.stream_kind())
    if slot is not None and table and issubclass(table, Sheet):
        parts.append(table.slot_label(slot))
    return joined(parts)


def only_slot(event: Event) -> int | None:
    slots: tuple[int, ...] = getattr(event, "slots", ())
    return slots[0] if len(slots) == 1 else None


def first_few(parts: list[Message], count: int) -> Message:
    """Parts that stand for `count` things, with a count of those that are left out."""
    left_out = count - len(parts)
    more = Message("cells.more", "and {count} more", count=left_out) if left_out > 0 else None
    return joined([*parts, more], "; ")


def values_of(event: Event) -> Text:
    """An event's values on one line, leaving out its key. It is empty for a record that is all key."""
    if isinstance(event, FactRetracted):
        table = TABLES[event.kind]
        slots = [table.slot_label(slot) for slot in event.slots] if issubclass(table, Sheet) else []
        retracted = Message("fact.retracted", "retracted")
        return joined([retracted, some_of(slots)]) if slots else retracted
    if isinstance(event, Sheet):
        cells = list(event.cells().items())[:_CELLS_SHOWN]
        shown = [joined([event.slot_label(slot), event.cell_label(cell)], ": ") for slot, cell in cells]
        return first_few(shown, len(event.slots))
    key = event.KEY if isinstance(event, Record) else ()
    given = {name: value for name, value in vars(event).items() if name not in key and value not in (None, "", ())}
    return joined((joined([name, _value(value)]) for name, value in given.items()), ", ") if given else ""


def describe(event: Event) -> str:
    """`values_of`, in English."""
    return str(values_of(event))


def old_against_new(old: object, new: object) -> Message:
    return joined([old, "→", new])


def changes_between(old: Event, new: Event) -> Message:
    changes = (
        joined([name, old_against_new(_value(getattr(old, name)), _value(value))])
        for name, value in vars(new).items()
        if getattr(old, name) != value
    )
    return joined(changes, ", ")
