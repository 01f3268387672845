"""A verified bundle as a source of events.

It knows every header in the chain, so it can tell when a question matches an event whose body it lacks, and refuses.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from domain.engines import VERSIONS
from domain.errors import DamagedLedger, NotFound, NotInBundle, Refusal
from domain.event import Recorded, Stamp
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Message
from ledger.bundles.events import BundledEvent, BundledEvents
from ledger.bundles.unpacking import DamagedBundle, Origin, Unpacked, unpacking
from ledger.bundles.verifying import Verifier
from ledger.context import Context
from ledger.proofs.chain import signature_holds
from ledger.proofs.checkpoint import Anchors
from ledger.proofs.report import Audit
from ledger.store.chain import GENESIS, Head, Header, link_hash
from projections.dependencies.timeline import NotingTimeline
from projections.replay import Issues, replay_month

MOST_POSITIONS = 3_000_000  # every header is kept in memory, at about a kilobyte each


def open_bundle(origin: Origin, anchors: Anchors | None = None) -> Context:
    """Refuses a bundle that does not pass `verify`."""
    try:
        with unpacking(origin) as bundle:
            if bundle.manifest.position > MOST_POSITIONS:
                raise Refusal(
                    Message(
                        "bundle.too_long_to_open",
                        "A bundle of a ledger with over {most:,} events can be verified, but not opened.",
                        most=MOST_POSITIONS,
                    )
                )
            verifier = Verifier(bundle, Anchors())
            verified = verifier.run()
            faults = verified.faults
            if not faults:
                source = BundleSource(bundle, verifier.events, verified, anchors or Anchors())
                faults = source.audit(None, Anchors(), verified.head.position).faults
            if not faults:
                return Context(source, recorder="")
    except DamagedBundle as damage:
        faults = [damage.fault]
    summary = Message("bundle.not_opened", "The bundle does not pass its checks, so it was not opened.")
    raise DamagedLedger(summary, [fault.with_position() for fault in faults])


def bundle_of(context: Context) -> "BundleSource | None":
    return context.source if isinstance(context.source, BundleSource) else None


class BundleSource(BundledEvents):
    def __init__(self, bundle: Unpacked, bodies: BundledEvents, verified: Audit, anchors: Anchors) -> None:
        super().__init__()
        self._anchors = anchors  # those that it was opened with
        self.month = bundle.month
        self.engine_version = bundle.manifest.engine_version
        self._verified = Audit(verified.head, [], verified.months, 0, verified.notes, unchecked=verified.unchecked)
        self._with_bodies = sorted(bodies.by_position)
        self._hashes = [GENESIS]  # by position
        for digest, line, header, heading in bundle.links():
            self._hashes.append(link_hash(self._hashes[-1], line, digest))
            self.add(bodies.by_position.get(header.position) or BundledEvent(heading, header, state=None))

    def audit(self, month: Span | None, anchors: Anchors, position: int) -> Audit:
        """It passed when it was opened, and its bytes have been in memory since. Only the anchors are new."""
        if month not in (None, self.month):
            other = Message("bundle.other_month", "This bundle is of {own}, so it cannot answer for {month}.")
            raise NotInBundle(other.filled(own=self.month, month=month))
        found = self._verified
        if position < found.head.position:
            invoices = self.headers(last=position, kind=InvoiceIssued.KIND)
            sellers = [(header.position, header.subject) for header in invoices]
            engine = VERSIONS[self.engine_version]
            issues = Issues(NotingTimeline(self), position, self._hash_at, sellers, signature_holds, engine)
            replay = replay_month(issues, self.month)
            found = replace(found, head=self.head(position), faults=replay.faults, months=[replay])
        if anchors == Anchors() and position == self.head().position:
            anchors = self._anchors
        outside, anchored = anchors.check(position, self._hash_at)
        notes = [*anchors.notes(), *found.notes]
        return replace(found, faults=[*outside, *found.faults], anchored=anchored, notes=notes)

    def holds(self, position: int) -> bool:
        return self.by_position[position].state is not None

    def _hash_at(self, position: int) -> str:
        return self.head(position).hash

    def head(self, position: int | None = None) -> Head:
        last = len(self.by_position)
        position = last if position is None else max(0, min(position, last))
        return Head(position, self._hashes[position])

    def event(self, position: int) -> Recorded[Any]:
        if position not in self.by_position:
            raise NotFound(Message("position.no_event", "There is no event at position {position}.", position=position))
        return self.by_position[position].read()

    def headers(
        self, first: int = 1, last: int | None = None, kind: str | None = None, subject: str | None = None
    ) -> Iterator[Header]:
        for position in range(max(first, 1), self.head(last).position + 1):
            header = self.by_position[position].header
            if kind in (None, header.kind) and subject in (None, header.subject):
                yield header

    def days_with(self, kind: str) -> list[date]:
        return sorted(self.by_day[kind])

    def position_at(self, moment: datetime) -> int:
        """A stamp is part of a body, so the answer is sure only if the next event's body is here too."""
        last = self._last_not_past(lambda stamp: stamp.recorded_at > moment)
        if last < self.head().position:
            self.event(last + 1)
        return last

    def transaction_end(self, position: int, until: int) -> int:
        """Its last event that is here. Any later one of the same transaction has no bearing on the month."""
        batch = self.event(position).stamp.batch
        return min(self._last_not_past(lambda stamp: stamp.batch > batch), until)

    def _last_not_past(self, is_past: Callable[[Stamp], bool]) -> int:
        count = bisect_right(self._with_bodies, False, key=lambda position: is_past(self.event(position).stamp))
        return self._with_bodies[count - 1] if count else 0

    def close(self) -> None:
        """It was read whole, and keeps no file open."""
