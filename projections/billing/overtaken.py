"""Whether the record has moved under a proposal, so that upholding it would undo or repeat a later correction."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from domain.event import Event
from domain.facts.fact import Fact, FactRetracted, Sheet
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.messages import Message, Text, label
from projections.billing.outage_times import STOPS
from projections.facts.in_force import Facts, cells_in_force, latest
from projections.facts.reader import Events
from projections.facts.wording import fact_label, values_of

_NOTHING = label("nothing")
_WITHDRAWN = label("(retracted)")
Proposed = Sequence[Fact | FactRetracted]


def overtaken(now: Facts, proposed_at: int, proposal: Proposed, set_aside: range = range(0)) -> list[Message]:
    """A line for each proposed value that a later fact stands against, unless that fact is being `set_aside`."""
    values = [value for fact in proposal for value in _values(now, proposed_at, fact, set_aside)]
    still_to_record = {value.kind for value in values if value.on_record != value.proposed}
    return [
        *(value.message for value in values if value.is_overtaken(still_to_record)),
        *_repeated_in_an_outage(now, proposed_at, proposal, set_aside),
        *_repeated_events(now, proposed_at, proposal, set_aside),
    ]


class _Value:
    """One row or cell in words. None is a value that is not in force."""

    def __init__(self, fact: Event, slot: int | None, history: Events, proposed_at: int) -> None:
        self.kind = fact.stream_kind()
        self.name = fact_label(fact, slot)
        self.against = _in_force([found for found in history if found.position <= proposed_at], slot)
        self.on_record = _in_force(history, slot)
        self.proposed = None if isinstance(fact, FactRetracted) else _stated(fact, slot)

    def is_overtaken(self, still_to_record: set[str]) -> bool:
        """A row that both would move is retracted by both, and then put back under two different keys."""
        if self.on_record == self.against:
            return False
        return self.on_record != self.proposed or (self.proposed is None and self.kind in still_to_record)

    @property
    def message(self) -> Message:
        return Message(
            "proposal.overtaken",
            "{name}: proposed against {against}; on record {on_record}; proposed {proposed}",
            name=self.name,
            against=self.against or _NOTHING,
            on_record=self.on_record or _WITHDRAWN,
            proposed=self.proposed or _WITHDRAWN,
        )


def _values(now: Facts, proposed_at: int, fact: Fact | FactRetracted, set_aside: range) -> list[_Value]:
    history = [
        found for found in now.reader.streams(fact.stream_kind(), [fact.key()]) if found.position not in set_aside
    ]
    slots: Sequence[int | None] = getattr(fact, "slots", ()) or [None]
    return [_Value(fact, slot, history, proposed_at) for slot in slots]


def _stated(fact: Event, slot: int | None) -> Text:
    if isinstance(fact, Sheet) and slot is not None:
        return fact.cell_label(fact.cell_at(fact.slots.index(slot)))
    return values_of(fact) or label("the row")


def _in_force(history: Events, slot: int | None) -> Text | None:
    if slot is None:
        found = latest(history)
        return _stated(found.event, None) if found else None
    cell = cells_in_force(history).get(slot)
    return None if cell is None else history[0].event.cell_label(cell)


def _repeated_in_an_outage(now: Facts, proposed_at: int, proposal: Proposed, set_aside: range) -> Iterator[Message]:
    """A line's time is its key, so two corrections to one trip or return would both stay on record."""
    ours = [fact for fact in proposal if isinstance(fact, OutageEntry)]
    if not ours:
        return
    replaced = {fact.key() for fact in proposal if fact.stream_kind() == OutageEntry.KIND}
    kept = [found for found in now.recorded(OutageEntry) if found.event.key() not in replaced]
    later = {found.event.key() for found in kept if found.position > proposed_at and found.position not in set_aside}
    for outage in _outages([*ours, *(found.event for found in kept)]):
        for own in (entry for entry in outage if entry.key() in replaced):
            for other in outage:
                if other.key() in later and _repeat(own, other):
                    yield _both(own, other)


def _repeat(one: OutageEntry, other: OutageEntry) -> bool:
    """A start may follow a return, but a unit that has started does not return."""
    first, second = (entry.status for entry in sorted((one, other), key=lambda entry: entry.time))
    return first == second or {first, second} <= {*STOPS} or (first, second) == ("start_succeeded", "returned")


def _outages(entries: list[OutageEntry]) -> Iterator[list[OutageEntry]]:
    """Each run of lines in one unit's or boiler's log, from a stop up to the next stop after some other line."""
    entries.sort(key=lambda entry: (entry.unit, entry.boiler, entry.time))
    for _, log in groupby(entries, lambda entry: (entry.unit, entry.boiler)):
        outage: list[OutageEntry] = []
        for entry in log:
            if outage and entry.status in STOPS and outage[-1].status not in STOPS:
                yield outage
                outage = []
            outage.append(entry)
        yield outage


def _repeated_events(now: Facts, proposed_at: int, proposal: Proposed, set_aside: range) -> Iterator[Message]:
    """The same event under two ids would count twice."""
    ours = [fact for fact in proposal if isinstance(fact, OperatingEventLogged) and fact.status != "withdrawn"]
    replaced = {fact.key() for fact in proposal if fact.stream_kind() == OperatingEventLogged.KIND}
    for own in ours:
        for found in now.recorded(OperatingEventLogged, own.market_days()):
            other = found.event
            is_later = found.position > proposed_at and found.position not in set_aside and other.key() not in replaced
            if is_later and other.status not in ("declared", "withdrawn") and _coincide(own, other):
                yield _both(own, other)


def _coincide(one: OperatingEventLogged, other: OperatingEventLogged) -> bool:
    starts, ends = zip(one.window_s(), other.window_s(), strict=True)
    overlap = max(starts) < min(ends) or one.start == other.start
    return overlap and (one.kind, one.subject) == (other.kind, other.subject)


def _both(own: Event, other: Event) -> Message:
    return Message(
        "proposal.repeated",
        "{name}: proposed {proposed}; on record since then, for the same occasion, {other}: {on_record}",
        name=fact_label(own),
        proposed=values_of(own),
        other=fact_label(other),
        on_record=values_of(other),
    )
