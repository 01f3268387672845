"""Walks the stored events, trusting nothing: each against its hash, and the index against the headers."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from domain.catalogue import EVENT_TYPES
from domain.errors import DamagedLedger
from domain.invoices import InvoiceIssued, MonthIssued
from domain.messages import Action, Message
from domain.statements import SIGNED_PURPOSE, StatementAccepted, StatementStep
from ledger.access.signing import Signed, is_signed
from ledger.store import Store
from ledger.store.chain import GENESIS, Frame, Header, body_digest, link_hash
from ledger.store.rows import StoredRow
from projections.replay import Fault

MOST_FAULTS = 1_000
_REINDEX = Action("reindex")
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
            self.faults.append(
                Fault(
                    None,
                    fault.check,
                    Message("audit.more_faults", "There are more faults than these {count:,}", count=MOST_FAULTS),
                )
            )

    def note(self, header: Header) -> None:
        if header.kind == InvoiceIssued.KIND:
            self.sellers.append((header.position, header.subject))
        if header.kind in DOCUMENTS:
            self.months.add(header.last_day[:7])

    def removed(self, first: int, last: int) -> None:
        if first == last:
            what = Message("audit.event_removed", "the event was removed")
        else:
            what = Message("audit.events_removed", "the events from here to position {last} were removed", last=last)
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
        message = Message(
            "audit.unreadable_from_here", "nothing can be read from here on. {cause}", cause=damage.message
        )
        walker.walk.add(Fault(walker.position + 1, "chain", message))
    return walker.walk


class _Walker:
    def __init__(self, store: Store, head: int) -> None:
        self._store = store
        self._head = head
        self.walk = Walk()
        self.position = 0
        self._hash: str | None = GENESIS  # as stored, so that one change is one fault; None after a gap
        self._index: Iterator[Header] | None = None
        with suppress(DamagedLedger):  # an index that could not be rebuilt: the walk will come to the reason
            self._index = store.headers(1, head)
        self._listed: Header | None = None

    def step(self, row: StoredRow) -> None:
        if row.position <= self.position:
            self.walk.add(
                Fault(row.position, "chain", Message("audit.second_event", "a second event was put at this position"))
            )
        elif row.position > self.position + 1:
            self.walk.removed(self.position + 1, row.position - 1)
            self._hash = None
        self.position = row.position
        previous = self._hash
        self._hash = None
        try:
            frame = Frame.parse(row.state or b"")
            header = Header.parse(frame.header)
            self._hash = frame.hash.decode()
        except (ValueError, RecursionError):
            self.walk.add(
                Fault(
                    row.position,
                    "chain",
                    Message("audit.event_unreadable", "the event was changed, and can no longer be read"),
                )
            )
            return
        self.walk.note(header)
        if header.position != row.position:
            self._hash = None
        if message := _damage(row, frame, header, previous):
            self.walk.add(Fault(row.position, "chain", message.filled(event=named(header))))
        elif self._index is not None:
            self._compare(header, self._index)

    def _compare(self, header: Header, listing: Iterator[Header]) -> None:
        while self._listed is None or self._listed.position < header.position:
            if (listed := next(listing, None)) is None:
                break
            self._listed = listed
        if self._listed != header:
            if self._listed is not None and self._listed.position == header.position:
                message = Message("audit.index_wrong", "the index misdescribes {event}. {reindex} rebuilds it")
            else:
                message = Message("audit.index_omits", "the index leaves out {event}. {reindex} rebuilds it")
            self.walk.add(Fault(header.position, "index", message.filled(event=named(header), reindex=_REINDEX)))

    def finish(self) -> None:
        # The walk reads rows in order. Settlement finds them through the database's own lookups, which could lie.
        if said := self._store.file_damage():
            message = Message(
                "audit.file_damaged", "The database's file is damaged. SQLite says: {said}", said=said[:300]
            )
            self.walk.add(Fault(None, "index", message))
        for position, table in self._store.before_start(self._index is not None, MOST_FAULTS):
            message = Message(
                "audit.row_before_start", "a row was put in {table} before the chain's start", table=table
            )
            self.walk.add(Fault(position, "chain", message))
        if self._index is None:
            if not self.walk.faults:
                message = Message(
                    "audit.index_incomplete", "The index is incomplete. {reindex} rebuilds it", reindex=_REINDEX
                )
                self.walk.add(Fault(None, "index", message))
            return
        for name in self._store.false_lookups(self._head):
            message = Message(
                "audit.false_lookup", "PostgreSQL's index {name} disagrees with its table. Run REINDEX on the database"
            )
            self.walk.add(Fault(None, "index", message.filled(name=name)))
        self._check_streams()
        try:
            self._store.require_whole()
        except DamagedLedger:
            self.walk.removed(self._head + 1, max(header.position for header in self._store.headers(self._head + 1)))

    def _check_streams(self) -> None:
        known = {fault.position for fault in self.walk.faults}
        message = Message("audit.originator_changed", "the event's originator columns were changed")
        for position in self._store.misfiled(self._head):
            if position not in known:
                self.walk.add(Fault(position, "chain", message))


def _damage(row: StoredRow, frame: Frame, header: Header, previous: str | None) -> Message | None:
    """The caller fills in the event's name."""
    if header.position != row.position:
        return Message("audit.event_moved", "{event} was moved here from position {position}").filled(
            position=header.position
        )
    if previous is not None and link_hash(previous, frame.header, body_digest(frame.body)).encode() != frame.hash:
        if row.position == 1:
            return Message("audit.first_event_changed", "{event} does not match its hash: it was changed")
        return Message(
            "audit.event_changed",
            "{event} does not match its hash: it was changed, or the event at position {position} was given a new hash",
        ).filled(position=row.position - 1)
    if header.topic != row.topic:
        return Message(
            "audit.topic_changed", "{event} was recorded as {topic}, and its topic column was changed"
        ).filled(topic=header.topic)
    if header.topic.partition(".v")[0] not in EVENT_TYPES:
        return Message(
            "audit.type_unknown", "{event} has a type that this release does not know ({topic}). Upgrade vwem-ledger"
        ).filled(topic=header.topic[:60])
    return None
