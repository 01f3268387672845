"""Records facts: one import is one transaction, and the same import twice changes nothing."""

from dataclasses import dataclass

from domain.errors import Refusal
from domain.event import Recorded
from domain.facts.fact import Batch
from domain.facts.values import one_line, without_direction_controls
from ledger.approving.guard import require_as_seen
from ledger.approving.imports import previewed_import
from ledger.base import AsOf, LedgerBase
from ledger.store import Writer
from projections.admission import Changes, find_changes, inconsistencies
from projections.admission.notices import notices_of
from projections.admission.registers import register_problems
from projections.billing.slips import doubts_of_readings, slips_in
from projections.dependencies.months import adjustment_notices
from projections.facts.in_force import Facts
from projections.facts.reader import Overlay


@dataclass(frozen=True)
class Receipt:
    """What an import recorded, or would record. The three counts are of rows, by table."""

    before: int  # the ledger's position
    position: int
    new: dict[str, int]
    corrected: dict[str, int]
    unchanged: dict[str, int]
    corrections: list[str]  # old against new
    notices: list[str]


class Recording(LedgerBase):
    def record(self, batch: Batch, reason: str = "", dry_run: bool = False, seen: int | None = None) -> Receipt:
        """A batch that changes a recorded value needs a reason. `seen` is the position of the preview approved."""
        notices = list(batch.notices)
        if without_direction_controls(reason) != reason:
            notices.append("Characters that change the direction of text were dropped from the reason.")
        reason = one_line(reason, "The reason")
        if dry_run:
            facts = self._facts()
            changes = self._admitted(facts, batch)
            return _receipt(facts, facts.position, changes, [*self._notices(facts, changes, dry_run), *notices])
        with self._store.writing(self.recorder, reason) as writer:
            facts = self._facts(writer.base.position)
            require_as_seen(self._store, facts, seen, previewed_import(self._store, batch))
            changes = self._admitted(facts, batch)
            if not reason and (corrections := changes.corrections()):
                summary = "Nothing was recorded: these rows change what is on record. To correct it, give a reason."
                raise Refusal(f"{summary} (--reason)", corrections)
            self._append(writer, changes)
        try:
            notices = [*self._notices(facts, changes, dry_run), *notices]
        except Refusal as refusal:  # which would tell the caller that nothing was recorded
            notices.insert(0, f"The facts are recorded, but their effect could not be worked out. {refusal.summary}")
        return _receipt(facts, writer.head.position, changes, notices)

    def _notices(self, before: Facts, changes: Changes, dry_run: bool) -> list[str]:
        """The worst come first."""
        after = _unstamped(before, changes)
        events = [change.event for change in changes.changes]
        notices = [
            *adjustment_notices(after, events),
            *notices_of(after, changes.changes),
            *(doubts_of_readings(after, events) if dry_run else ()),
            *slips_in(after, events, self._today()),
        ]
        return list(dict.fromkeys(notices))

    @staticmethod
    def _admitted(facts: Facts, batch: Batch) -> Changes:
        changes = find_changes(facts, batch)
        after = _unstamped(facts, changes)
        problems = changes.problems or inconsistencies(after, changes.changes)
        if problems := problems or list(register_problems(facts, after, batch)):
            raise Refusal("Nothing was recorded. Mend these and import again:", problems)
        return changes

    @staticmethod
    def _append(writer: Writer, changes: Changes) -> None:
        writer.append_sourced((change.event, change.source, bool(change.corrections)) for change in changes.changes)

    def _preview(self, batch: Batch, as_of: AsOf = None, reason: str = "") -> Facts:
        """The facts as they would stand if the batch were recorded."""
        facts = self._facts(as_of)
        signature = self._store.signature(self._store.head(facts.position), self.recorder, reason)
        numbered = enumerate(self._admitted(facts, batch).changes, facts.position + 1)
        pending = (
            signature.stamped(at, change.event, change.source, bool(change.corrections)) for at, change in numbered
        )
        return Facts(Overlay(facts.reader, pending), facts.engine)


def _unstamped(facts: Facts, changes: Changes) -> Facts:
    numbered = enumerate(changes.changes, facts.position + 1)
    return Facts(Overlay(facts.reader, (Recorded(at, change.event, b"") for at, change in numbered)), facts.engine)


def _receipt(before: Facts, position: int, changes: Changes, notices: list[str]) -> Receipt:
    new, corrected, unchanged = (dict(+rows) for rows in (changes.new, changes.corrected, changes.unchanged))
    return Receipt(before.position, position, new, corrected, unchanged, changes.corrections(), notices)
