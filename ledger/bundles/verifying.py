"""Checks a bundle with no ledger: its hashes, that nothing is left out, and the replay of every document."""

from collections import defaultdict
from dataclasses import dataclass

from domain.engines import LATEST, VERSIONS, EngineVersion
from domain.errors import Refusal
from domain.messages import Message, joined
from domain.scheduling.schedule import SchedulePublished
from ledger.bundles import contents
from ledger.bundles.events import BundledEvent, BundledEvents
from ledger.bundles.unpacking import DamagedBundle, Origin, Unpacked, unpacking
from ledger.proofs.chain import DOCUMENTS, Walk, named, signature_holds
from ledger.proofs.checkpoint import Anchors
from ledger.proofs.report import Audit
from ledger.store.chain import GENESIS, Frame, Head, Header, body_digest, link_hash
from projections.dependencies.timeline import NotingTimeline, Questions
from projections.replay import FAILURES, Fault, Issues, replay_month
from projections.settlement.span import OnDay, Settlement


@dataclass(frozen=True)
class Verification(Audit):
    settlement: Settlement | None = None  # at the bundle's head: of a month not yet issued, or for `on_day`


def verify(origin: Origin, anchors: Anchors | None = None, on_day: OnDay | None = None) -> Verification:
    """`origin` is a path or a binary file. Damage is a fault in the result; a file of another kind is refused."""
    try:
        with unpacking(origin) as bundle:
            return Verifier(bundle, anchors or Anchors()).run(on_day)
    except DamagedBundle as damage:
        return Verification(Head(0, GENESIS), [damage.fault], [])


class Verifier:
    """The replay sees only the events whose bodies are here. Any other that it asked for is then named as a fault."""

    def __init__(self, bundle: Unpacked, anchors: Anchors) -> None:
        self._bundle = bundle
        self._anchors = anchors
        self._walk = Walk()
        self.events = BundledEvents()
        self._head = Head(bundle.manifest.position, bundle.manifest.hash)
        self._hashes: dict[int, str] = defaultdict(str, {0: GENESIS})
        self._notes = anchors.notes()

    def run(self, on_day: OnDay | None = None) -> Verification:
        self._load()
        self._follow_chain()
        outside, anchored = self._anchors.check(self._head.position, self._hashes.__getitem__)
        timeline = NotingTimeline(self.events)
        hash_at = self._hashes.__getitem__
        issues = Issues(timeline, self._head.position, hash_at, self._walk.sellers, signature_holds, self._engine())
        replay = replay_month(issues, self._bundle.month)
        if not (replay.revisions or replay.statements):
            self._notes.append(
                Message("bundle.no_documents", "The bundle holds no invoice or statement, so no document was replayed.")
            )
        is_issued = any(revision.revision for revision in replay.revisions)
        settlement = None if is_issued and not on_day else self._settled(issues, is_issued, on_day)
        self._miss_bodies(timeline.questions)
        faults = [*self._walk.faults, *outside, *replay.faults]
        anchored = 0 if self._walk.faults else anchored
        unchecked = self._schedules_unchecked()
        notes = [*self._notes, *unchecked]
        settlement = None if faults else settlement
        return Verification(self._head, faults, [replay], anchored, notes, settlement, unchecked=unchecked)

    def _schedules_unchecked(self) -> list[Message]:
        """A bundle holds what settlement reads, and a schedule is worked from more than that."""
        count = sum(1 for _ in self.events.ending_in(SchedulePublished.KIND, self._bundle.month))
        message = Message(
            "bundle.schedules_unchecked",
            "NOT CHECKED: the month's published schedules ({count:,}). Only an audit of the ledger works them again.",
        )
        return [message.filled(count=count)] if count else []

    def _engine(self) -> EngineVersion:
        number = self._bundle.manifest.engine_version
        if number not in VERSIONS:
            raise Refusal(
                Message(
                    "bundle.engine_unknown",
                    "The bundle needs engine version {version}, which this release lacks. Upgrade vwem-ledger.",
                    version=number,
                )
            )
        if number < LATEST.number:
            self._notes.append(
                Message(
                    "bundle.older_engine",
                    "The bundle was written under engine version {version}, and is checked under it. Only an audit of "
                    "the ledger can show what version {latest} would change.",
                    version=number,
                    latest=LATEST.number,
                )
            )
        return VERSIONS[number]

    def _fault(self, header: Header, message: Message) -> None:
        self._walk.add(Fault(header.position, "bundle", message.filled(event=named(header))))

    def _load(self) -> None:
        for event in self._bundle.events():
            if event.header.position in self.events.by_position:
                self._fault(event.header, Message("bundle.event_doubled", "{event} was added"))
            else:
                self.events.add(event)
        month = self._bundle.month
        if not any(contents.is_of_month(event.heading, month) for event in self.events.by_position.values()):
            message = Message("bundle.no_event_of_month", "The bundle holds no event of {month}", month=month)
            self._walk.add(Fault(None, "bundle", message))

    def _follow_chain(self) -> None:
        """Only the events with bodies state their hashes. Each brings the walk back in step."""
        unmet = dict(self.events.by_position)
        wanted = self._anchors.positions() | {at - 1 for at, event in unmet.items() if event.header.kind in DOCUMENTS}
        position = 0
        link = GENESIS
        in_step = 0
        for digest, line, header, _ in self._bundle.links():
            if header.position != position + 1:
                message = Message(
                    "bundle.out_of_order", "position {position} stands in this one's place", position=header.position
                )
                self._walk.add(Fault(position + 1, "chain", message))
            position = header.position
            link = link_hash(link, line, digest)
            self._walk.note(header)
            if event := unmet.pop(position, None):
                link = self._stated_hash(event, line, digest, link, in_step)
                in_step = position
            if position in wanted:
                self._hashes[position] = link
        if position < self._head.position:
            self._walk.removed(position + 1, self._head.position)
        elif Head(position, link) != self._head:
            self._broken(min(in_step + 1, self._head.position), position)
        for event in unmet.values():
            self._fault(event.header, Message("bundle.event_added", "{event} was added: it is not in the chain"))

    def _stated_hash(self, event: BundledEvent, line: bytes, digest: str, link: str, in_step: int) -> str:
        frame = Frame.parse(event.state or b"")
        position = event.header.position
        if (frame.header, body_digest(frame.body)) != (line, digest):
            message = Message(
                "bundle.event_changed", "{event} does not match its digest: it was changed", event=named(event.header)
            )
            self._walk.add(Fault(position, "chain", message))
        elif frame.hash != link.encode():
            self._broken(in_step + 1, position)
        return frame.hash.decode(errors="replace")

    def _broken(self, first: int, last: int) -> None:
        if first == last:
            message = Message("bundle.broken_here", "the hashes do not follow: an event was changed here")
        else:
            message = Message(
                "bundle.broken",
                "the hashes do not follow: an event was changed between here and position {last}",
                last=last,
            )
        self._walk.add(Fault(first, "chain", message))

    def _settled(self, issues: Issues, is_issued: bool, on_day: OnDay | None) -> Settlement | None:
        month = self._bundle.month
        if not is_issued:
            self._notes.append(Message("bundle.not_issued", "{month} has not been issued.", month=month))
        try:
            settlement = contents.as_it_stands(issues, month, on_day)
        except FAILURES:
            message = Message(
                "bundle.inadmissible", "Some facts of {month} are not ones that an import would admit", month=month
            )
            self._walk.add(Fault(None, "replay", message))
            return None
        if isinstance(settlement, Refusal):
            self._notes.append(
                Message(
                    "bundle.cannot_settle",
                    "{month} cannot be settled whole from these facts: {gaps}",
                    month=month,
                    gaps=joined(settlement.details[:3], "; "),
                )
            )
            return None
        return settlement

    def _miss_bodies(self, questions: Questions) -> None:
        for _, _, header, heading in self._bundle.links():
            is_absent = header.position not in self.events.by_position
            if is_absent and contents.belongs(heading, self._bundle.month, questions):
                self._fault(header, Message("bundle.event_left_out", "{event} was left out"))
