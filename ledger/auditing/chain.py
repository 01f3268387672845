"""Walks the stored events, trusting nothing: each against its hash, and the index against the headers."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy import func, select

from domain.catalogue import EVENT_TYPES
from domain.errors import DamagedLedger
from domain.invoices import InvoiceIssued, MonthIssued
from domain.statements import SIGNED_PURPOSE, StatementAccepted, StatementStep
from ledger.auditing.signing import Signed, is_signed
from ledger.store import Store
from ledger.store.chain import GENESIS, Frame, Header, body_digest, link_hash
from ledger.store.rows import StoredRow
from ledger.store.schema import events, index
from projections.replay import Fault

MOST_FAULTS = 1_000
DOCUMENTS = InvoiceIssued.KIND, MonthIssued.KIND, StatementStep.KIND


@dataclass
class Walk:
    """What a walk along a chain has found."""

    faults: list[Fault] = field(default_factory=list)
    sellers: list[tuple[int, str]] = field(default_factory=list)
    months: set[str] = field(default_factory=set)  # that have a document

    def add(self, fault: Fault) -> None:
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(fault)
        elif len(self.faults) == MOST_FAULTS:
            self.faults.append(Fault(None, fault.check, f"There are more faults than these {MOST_FAULTS:,}"))

    def note(self, header: Header) -> None:
        if header.kind == InvoiceIssued.KIND:
            self.sellers.append((header.position, header.subject))
        if header.kind in DOCUMENTS:
            self.months.add(header.last_day[:7])

    def removed(self, first: int, last: int) -> None:
        what = "the event was removed" if first == last else f"the events from here to position {last} were removed"
        self.add(Fault(first, "chain", what))


def named(header: Header) -> str:
    return f"{header.kind} {header.key.replace('|', ' ')}"[:160].strip()


def signature_holds(accepted: StatementAccepted) -> bool:
    return is_signed(Signed(accepted.public_key, accepted.signature), SIGNED_PURPOSE, accepted.signed_text())


def walk_store(store: Store, head: int) -> Walk:
    walker = _Walker(store, head)
    try:
        for row in store.scan(1, head):
            walker.step(row)
        walker.finish()
    except DamagedLedger as damage:
        walker.walk.add(Fault(walker.position + 1, "chain", f"nothing can be read from here on. {damage}"))
    return walker.walk


class _Walker:
    def __init__(self, store: Store, head: int) -> None:
        self._store, self._head, self.walk, self.position = store, head, Walk(), 0
        self._hash: str | None = GENESIS  # as stored, so that one change is one fault; None after a gap
        self._index: Iterator[Header] | None = None
        with suppress(DamagedLedger):  # an index that could not be rebuilt: the walk will come to the reason
            self._index = store.headers(1, head)
        self._listed: Header | None = None

    def step(self, row: StoredRow) -> None:
        if row.position <= self.position:
            self.walk.add(Fault(row.position, "chain", "a second event was put at this position"))
        elif row.position > self.position + 1:
            self.walk.removed(self.position + 1, row.position - 1)
            self._hash = None
        self.position, previous, self._hash = row.position, self._hash, None
        try:
            frame = Frame.parse(row.state or b"")
            self._hash, header = frame.hash.decode(), Header.parse(frame.header)
        except (ValueError, RecursionError):
            self.walk.add(Fault(row.position, "chain", "the event was changed, and can no longer be read"))
            return
        self.walk.note(header)
        if header.position != row.position:
            self._hash = None
        if message := _damage(row, frame, header, previous):
            self.walk.add(Fault(row.position, "chain", f"{named(header)} {message}"))
        elif self._index is not None:
            self._compare(header, self._index)

    def _compare(self, header: Header, listing: Iterator[Header]) -> None:
        while self._listed is None or self._listed.position < header.position:
            if (listed := next(listing, None)) is None:
                break
            self._listed = listed
        if self._listed != header:
            is_listed = self._listed is not None and self._listed.position == header.position
            message = f"the index {'misdescribes' if is_listed else 'leaves out'} {named(header)}"
            self.walk.add(Fault(header.position, "index", f"{message}. `vwem reindex` rebuilds it"))

    def finish(self) -> None:
        self._check_file()
        for column in (events.c.id, *([index.c.position] if self._index else [])):
            for (position,) in self._store.rows(select(column).where(column < 1).limit(MOST_FAULTS)):
                self.walk.add(
                    Fault(position, "chain", f"a row was put in {column.table.name} before the chain's start")
                )
        if self._index is None:
            if not self.walk.faults:
                self.walk.add(Fault(None, "index", "The index is incomplete. `vwem reindex` rebuilds it"))
            return
        self._check_streams()
        try:
            self._store.require_whole()
        except DamagedLedger:
            self.walk.removed(self._head + 1, max(header.position for header in self._store.headers(self._head + 1)))

    def _check_file(self) -> None:
        """The walk reads rows in order. Settlement finds them through the database's own lookups, which could lie."""
        if self._store.engine.dialect.name == "sqlite":
            problems = self._store.rows(select(func.pragma_integrity_check(3).table_valued("integrity_check")))
            if (said := "; ".join(problem for (problem,) in problems)) != "ok":
                self.walk.add(Fault(None, "index", f"The database's file is damaged. SQLite says: {said[:300]}"))

    def _check_streams(self) -> None:
        known = {fault.position for fault in self.walk.faults}
        for position in self._store.misfiled(self._head):
            if position not in known:
                self.walk.add(Fault(position, "chain", "the event's originator columns were changed"))


def _damage(row: StoredRow, frame: Frame, header: Header, previous: str | None) -> str:
    if header.position != row.position:
        return f"was moved here from position {header.position}"
    if previous is not None and link_hash(previous, frame.header, body_digest(frame.body)).encode() != frame.hash:
        before = f", or the event at position {row.position - 1} was given a new hash" if row.position > 1 else ""
        return f"does not match its hash: it was changed{before}"
    if header.topic != row.topic:
        return f"was recorded as {header.topic}, and its topic column was changed"
    if header.topic.partition(".v")[0] not in EVENT_TYPES:
        return f"has a type that this release does not know ({header.topic[:60]}). Upgrade vwem-ledger"
    return ""
