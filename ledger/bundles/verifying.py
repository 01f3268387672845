"""Checks a bundle with no ledger: its hashes, that nothing is left out, and the replay of every document."""

from collections import defaultdict
from dataclasses import dataclass

from domain.engines import LATEST, VERSIONS, EngineVersion
from domain.errors import Refusal
from ledger.auditing.chain import DOCUMENTS, Walk, named, signature_holds
from ledger.auditing.checkpoint import Anchors
from ledger.auditing.report import Audit
from ledger.bundles import contents
from ledger.bundles.held import Held, HeldEvent
from ledger.bundles.unpacking import DamagedBundle, Origin, Unpacked, unpacking
from ledger.store.chain import GENESIS, Frame, Head, body_digest, link_hash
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
            return _Verifier(bundle, anchors or Anchors()).run(on_day)
    except DamagedBundle as damage:
        return Verification(Head(0, GENESIS), [Fault(damage.position, "bundle", damage.message)], [])


class _Verifier:
    def __init__(self, bundle: Unpacked, anchors: Anchors) -> None:
        self._bundle, self._anchors, self._walk, self._held = bundle, anchors, Walk(), Held()
        self._head = Head(bundle.manifest.position, bundle.manifest.hash)
        self._hashes: dict[int, str] = defaultdict(str, {0: GENESIS})
        self._notes = anchors.notes()

    def run(self, on_day: OnDay | None) -> Verification:
        self._load()
        self._follow_chain()
        outside, anchored = self._anchors.check(self._head.position, self._hashes.__getitem__)
        timeline, month = NotingTimeline(self._held), self._bundle.month
        hash_at = self._hashes.__getitem__
        issues = Issues(timeline, self._head.position, hash_at, self._walk.sellers, signature_holds, self._engine())
        replay = replay_month(issues, month)
        if not (replay.revisions or replay.statements):
            self._notes.append("The bundle holds no invoice or statement, so no document was replayed.")
        is_issued = any(revision.revision for revision in replay.revisions)
        settlement = None if is_issued and not on_day else self._settled(issues, is_issued, on_day)
        self._miss_bodies(timeline.questions)
        faults, anchored = [*self._walk.faults, *outside, *replay.faults], 0 if self._walk.faults else anchored
        return Verification(self._head, faults, [replay], anchored, self._notes, None if faults else settlement)

    def _engine(self) -> EngineVersion:
        number = self._bundle.manifest.engine_version
        if number not in VERSIONS:
            raise Refusal(f"The bundle needs engine version {number}, which this release lacks. Upgrade vwem-ledger.")
        if number < LATEST.number:
            self._notes.append(
                f"The bundle was written under engine version {number}, and is checked under it. "
                f"Only an audit of the ledger can show what version {LATEST.number} would change."
            )
        return VERSIONS[number]

    def _load(self) -> None:
        for event in self._bundle.events():
            if event.header.position in self._held.by_position:
                self._walk.add(Fault(event.header.position, "bundle", f"{named(event.header)} was added"))
            else:
                self._held.add(event)
        if not any(contents.is_of_month(held.heading, self._bundle.month) for held in self._held.by_position.values()):
            self._walk.add(Fault(None, "bundle", f"The bundle holds no event of {self._bundle.month}"))

    def _follow_chain(self) -> None:
        """Only the events that are held state their hashes. Each brings the walk back in step."""
        unmet = dict(self._held.by_position)
        wanted = self._anchors.positions() | {at - 1 for at, held in unmet.items() if held.header.kind in DOCUMENTS}
        position, link, in_step = 0, GENESIS, 0
        for digest, line, header, _ in self._bundle.links():
            if header.position != position + 1:
                self._walk.add(Fault(position + 1, "chain", f"position {header.position} stands in this one's place"))
            position, link = header.position, link_hash(link, line, digest)
            self._walk.note(header)
            if held := unmet.pop(position, None):
                link, in_step = self._stated_hash(held, line, digest, link, in_step), position
            if position in wanted:
                self._hashes[position] = link
        if position < self._head.position:
            self._walk.removed(position + 1, self._head.position)
        elif Head(position, link) != self._head:
            self._broken(min(in_step + 1, self._head.position), position)
        for position, held in unmet.items():
            self._walk.add(Fault(position, "bundle", f"{named(held.header)} was added: it is not in the chain"))

    def _stated_hash(self, held: HeldEvent, line: bytes, digest: str, link: str, in_step: int) -> str:
        frame, position = Frame.parse(held.state), held.header.position
        if (frame.header, body_digest(frame.body)) != (line, digest):
            self._walk.add(Fault(position, "chain", f"{named(held.header)} does not match its digest: it was changed"))
        elif frame.hash != link.encode():
            self._broken(in_step + 1, position)
        return frame.hash.decode(errors="replace")

    def _broken(self, first: int, last: int) -> None:
        where = "here" if first == last else f"between here and position {last}"
        self._walk.add(Fault(first, "chain", f"the hashes do not follow: an event was changed {where}"))

    def _settled(self, issues: Issues, is_issued: bool, on_day: OnDay | None) -> Settlement | None:
        month = self._bundle.month
        if not is_issued:
            self._notes.append(f"{month} has not been issued.")
        try:
            settlement = contents.as_it_stands(issues, month, on_day)
        except FAILURES:
            self._walk.add(Fault(None, "replay", f"Some facts of {month} are not ones that an import would admit"))
            return None
        if isinstance(settlement, Refusal):
            self._notes.append(
                f"{month} cannot be settled whole from these facts: {'; '.join(settlement.problems[:3])}"
            )
            return None
        return settlement

    def _miss_bodies(self, questions: Questions) -> None:
        for _, _, header, heading in self._bundle.links():
            if header.position not in self._held.by_position and contents.belongs(
                heading, self._bundle.month, questions
            ):
                self._walk.add(Fault(header.position, "bundle", f"{named(header)} was left out"))
