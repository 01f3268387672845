"""Compares a batch with the record. A row that is already there changes nothing."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from domain.catalogue import TABLES
from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry, Fact, FactRetracted, Record, Sheet
from domain.facts.operations import OperatingEventLogged
from domain.facts.timed import DispatchOrdersIssued
from domain.messages import Message, joined
from projections.admission.orders import displaced_orders, is_later_order
from projections.admission.rereading import no_longer_given
from projections.admission.retracted import aimed_at_estimates, retracted_cells, retraction_name, retraction_of
from projections.facts.in_force import Facts, by_key, cells_in_force, latest
from projections.facts.reader import Events
from projections.facts.wording import RETRACTED, changes_between, fact_label, old_against_new, values_of

_NO_TABLE = Message("import.no_such_table", "{place}: there is no table named {table!r}.")
_NOTHING_TO_RETRACT = Message(
    "import.nothing_to_retract", "{place}: nothing is on record to retract for {fact}. Check its key."
)
_DISAGREE = Message("import.rows_disagree", "{one} and {other} disagree about {fact}. Keep one of them.")
_MOVED_ORDER = Message(
    "import.moved_order", "{place}: it moves or cancels an order of {fact}, which only a correction may do."
)
_WHICH_PERIODS = Message("import.which_periods", "{place}: say which periods of {fact} to retract.")


@dataclass(frozen=True)
class Change:
    event: Fact | FactRetracted
    source: Source
    corrections: tuple[Message, ...] = ()  # old against new, for each value that it changes


@dataclass
class Changes:
    changes: list[Change] = field(default_factory=list)
    problems: list[Message] = field(default_factory=list)
    new: Counter[str] = field(default_factory=Counter)  # these three count rows, by table
    corrected: Counter[str] = field(default_factory=Counter)
    unchanged: Counter[str] = field(default_factory=Counter)
    idle_rows: dict[object, Message | None] = field(
        default_factory=dict
    )  # each retracting row's problem, if it has one
    overwritten_orders: set[tuple[str, int]] = field(default_factory=set)  # which therefore outrank nothing
    whole_files: set[str] = field(default_factory=set)
    only_new: bool = False
    skipped: list[Message] = field(default_factory=list)  # with `only_new`, what would have been corrected

    def add(self, change: Change, rows: int = 1) -> None:
        if self.only_new and change.corrections:
            self.skipped += change.corrections
            return
        self.changes.append(change)
        self.corrected[change.event.stream_kind()] += len(change.corrections)
        self.new[change.event.stream_kind()] += rows - len(change.corrections)

    def corrections(self) -> list[Message]:
        return [line for change in self.changes for line in change.corrections]


def find_changes(facts: Facts, batch: Batch) -> Changes:
    offered: dict[str, dict[str, list[Entry]]] = {kind: {} for kind in TABLES}
    displaced = displaced_orders(facts, batch)
    for entry in [*aimed_at_estimates(facts, batch.entries), *displaced.retractions]:
        if entry.fact.stream_kind() not in offered:
            raise Refusal(_NO_TABLE.filled(place=entry.source.where(), table=entry.fact.stream_kind()))
        offered[entry.fact.stream_kind()].setdefault(entry.fact.key(), []).append(entry)
    found = Changes(overwritten_orders=displaced.overwritten, whole_files=batch.whole_files, only_new=batch.only_new)
    if batch.only_new:  # an order that moved is half new and half a correction
        found.problems += (
            _MOVED_ORDER.filled(place=entry.source.where(), fact=fact_label(entry.fact))
            for entry in displaced.retractions
        )
    for kind, entries_by_key in offered.items():
        compare = _compare_sheets if issubclass(TABLES[kind], Sheet) else _compare_records
        keys = sorted(entries_by_key)
        for at in range(0, len(keys), 2_000):  # so that a large re-import does not hold the record in memory too
            histories = by_key(facts.reader.streams(kind, keys[at : at + 2_000]))
            for key in keys[at : at + 2_000]:
                compare(entries_by_key[key], histories.get(key, []), found)
    found.problems += filter(None, found.idle_rows.values())
    return found


def _retraction(fact: Fact, slots: Sequence[int] = ()) -> FactRetracted:
    days = fact.market_days()
    about = {"kind": fact.KIND, "fact_key": fact.key(), "subject": fact.about()}
    return FactRetracted(**about, slots=tuple(slots), first_day=days.first, last_day=days.last)


def _nothing_to_retract(entry: Entry, index: int = 0) -> Message:
    return _NOTHING_TO_RETRACT.filled(place=entry.source.where(index), fact=fact_label(entry.fact))


def _correction(source: Source, fact: Message, change: Message) -> Message:
    return joined([source.where(), fact, change], ": ")


def _compare_records(entries: list[Entry], history: Events, found: Changes) -> None:
    entry = _one_of(entries, found)
    in_force = latest(history)
    old = in_force.event if in_force else None
    new = entry.fact
    if isinstance(new, FactRetracted):
        if old:
            change = _correction(entry.source, fact_label(old), old_against_new(values_of(old), RETRACTED))
            found.add(Change(_retraction(old), entry.source, (change,)))
        elif history:
            found.unchanged[new.kind] += 1
        else:
            found.problems.append(_nothing_to_retract(entry))
    elif (old and vars(old) == vars(new)) or _is_spent_declaration(new, history):
        found.unchanged[new.KIND] += 1
    elif not old and history and found.only_new:
        found.skipped.append(_correction(entry.source, fact_label(new), old_against_new(RETRACTED, values_of(new))))
    elif not old and (retraction := retraction_of(new, history)):
        change = _correction(
            entry.source, fact_label(new), old_against_new(retraction_name(retraction), values_of(new))
        )
        found.add(Change(cast(Record, new).named(), entry.source, (change,)))
    else:
        corrects = old and not (_is_from_dispatch_log(old) and _is_from_dispatch_log(new))
        corrections = (
            (_correction(entry.source, fact_label(new), changes_between(old, new)),) if old and corrects else ()
        )
        found.add(Change(cast(Record, new).named(), entry.source, corrections))


def _one_of(entries: list[Entry], found: Changes) -> Entry:
    """The entry for a key that the batch may state more than once."""
    first = entries[0]
    if all(_is_from_dispatch_log(entry.fact) for entry in entries):
        # Overlapping exports: the one that saw the event's end knows more.
        return max(entries, key=lambda entry: cast(OperatingEventLogged, entry.fact).window_s()[::-1])
    for other in entries[1:]:
        if vars(other.fact) != vars(first.fact):
            places = {"one": other.source.where(), "other": first.source.where()}
            found.problems.append(_DISAGREE.filled(**places, fact=fact_label(first.fact)))
    return first


def _is_from_dispatch_log(fact: object) -> bool:
    """Such a declaration settles nothing and grows with each export, so replacing it corrects nothing."""
    return isinstance(fact, OperatingEventLogged) and fact.status == "declared" and fact.event.startswith("DIM-")


def _is_spent_declaration(fact: Fact, history: Events) -> bool:
    """A declaration offered again after someone has acted on it must not undo what they did."""
    declared = [getattr(recorded.event, "status", None) == "declared" for recorded in history]
    return getattr(fact, "status", None) == "declared" and any(declared) and not declared[-1]


def _rows_of(entry: Entry, slots: Sequence[int]) -> Source:
    rows = dict(zip(cast(Sheet, entry.fact).slots, entry.source.rows, strict=False))
    return entry.source.model_copy(update={"rows": tuple(rows[slot] for slot in slots if slot in rows)})


def _compare_sheets(entries: list[Entry], history: Events, found: Changes) -> None:
    first = entries[0].fact
    if len(entries) == 1 and isinstance(first, Sheet):  # nearly every sheet takes one of these two short ways
        if not history:
            return found.add(Change(first, entries[0].source), len(first.slots))
        if len(history) == 1 and vars(history[0].event) == vars(first):
            return found.unchanged.update({first.KIND: len(first.slots)})
    entries = [*entries, *no_longer_given(entries, history, found.whole_files)]
    for entry, cells in zip(entries, _shared_out(entries, found), strict=True):
        if isinstance(entry.fact, Sheet):
            _state_cells(entry, entry.fact, cells, history, found)
        else:
            _retract_cells(entry, list(cells), history, found)
    return None


def _shared_out(entries: list[Entry], found: Changes) -> list[dict[int, Any]]:
    """Each entry's cells, with every slot left to one entry. A retracted cell is None."""
    shares: list[dict[int, Any]] = []
    for entry in entries:
        fact = cast(Sheet | FactRetracted, entry.fact)
        cells = fact.cells() if isinstance(fact, Sheet) else dict.fromkeys(fact.slots)
        for earlier, taken in zip(entries, shares, strict=False):
            for slot in sorted(cells.keys() & taken.keys()):
                if _supersedes(fact, cells[slot], taken[slot]):
                    del taken[slot]
                    continue
                if not _adds_nothing(fact, cells.pop(slot), taken[slot]):
                    places = {"one": _rows_of(entry, [slot]).where(), "other": _rows_of(earlier, [slot]).where()}
                    found.problems.append(_DISAGREE.filled(**places, fact=fact_label(fact, slot)))
        shares.append(cells)
    return shares


def _supersedes(fact: object, new: Any, old: Any) -> bool:
    return isinstance(fact, DispatchOrdersIssued) and bool(new and old) and is_later_order(new, old)


def _adds_nothing(fact: object, new: Any, old: Any) -> bool:
    if isinstance(fact, DispatchOrdersIssued) and new and old:
        return is_later_order(old, new) or (new[0] == old[0] and not is_later_order(new, old))
    return bool(new == old)


def _is_same_value(fact: object, new: Any, old: Any) -> bool:
    """An order is the same whether or not its id is given."""
    return bool(new[0] == old[0] if isinstance(fact, DispatchOrdersIssued) else new == old)


def _state_cells(entry: Entry, sheet: Sheet, cells: dict[int, Any], history: Events, found: Changes) -> None:
    on_record = cells_in_force(history)
    retracted = retracted_cells(history)
    fresh: dict[int, Any] = {}
    replaced: dict[int, Message] = {}  # in words, for each slot that is corrected
    for slot, cell in cells.items():
        old = on_record.get(slot)
        if _adds_nothing(sheet, cell, old) and (sheet.key(), slot) not in found.overwritten_orders:
            continue
        fresh[slot] = cell
        if old is None:
            if returns := [by for value, by in retracted.get(slot, ()) if _is_same_value(sheet, cell, value)]:
                replaced[slot] = retraction_name(returns[0])
            elif found.only_new and slot in retracted:
                replaced[slot] = RETRACTED
        elif not _supersedes(sheet, cell, old):
            replaced[slot] = sheet.cell_label(old)
    found.unchanged[sheet.KIND] += len(cells) - len(fresh)
    corrections = tuple(
        _correction(
            _rows_of(entry, [slot]), fact_label(sheet, slot), old_against_new(old, sheet.cell_label(fresh[slot]))
        )
        for slot, old in replaced.items()
    )
    if found.only_new:
        found.skipped += corrections
        fresh = {slot: cell for slot, cell in fresh.items() if slot not in replaced}
        corrections = ()
    if fresh:
        event = sheet.with_cells(fresh)
        found.add(
            Change(event.as_correction() if corrections else event, _rows_of(entry, event.slots), corrections),
            len(fresh),
        )


def _retract_cells(entry: Entry, slots: list[int], history: Events, found: Changes) -> None:
    on_record = cells_in_force(history)
    ever = {slot for recorded in history for slot in recorded.event.slots}
    offered = cast(FactRetracted, entry.fact).slots
    if not offered:
        found.problems.append(_WHICH_PERIODS.filled(place=entry.source.where(), fact=fact_label(entry.fact)))
    for slot in slots:  # a row may cover a range or several prices, and is at fault only if none was ever recorded
        at = offered.index(slot)
        row = entry.source.digest, entry.source.where(at), None if entry.source.rows else (entry.fact.key(), slot)
        if slot in ever:
            found.idle_rows[row] = None
        else:
            found.idle_rows.setdefault(row, _nothing_to_retract(entry, at))
    going = sorted(slot for slot in slots if slot in on_record)
    found.unchanged[entry.fact.stream_kind()] += len(ever.intersection(slots)) - len(going)
    if going:
        sheet: Sheet = history[0].event
        corrections = tuple(
            _correction(
                _rows_of(entry, [slot]),
                fact_label(sheet, slot),
                old_against_new(sheet.cell_label(on_record[slot]), RETRACTED),
            )
            for slot in going
        )
        found.add(Change(_retraction(sheet, going), _rows_of(entry, going), corrections), len(going))
