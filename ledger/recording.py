"""Records facts: one import is one transaction, and the same import twice changes nothing."""

from dataclasses import dataclass

from domain.errors import Refusal
from domain.event import Recorded
from domain.facts.fact import Batch
from domain.facts.values import one_line
from ledger.base import AsOf, LedgerBase
from ledger.store import Writer
from projections.admission import Changes, find_changes, inconsistencies
from projections.admission.notices import notices_of
from projections.facts.in_force import Facts
from projections.facts.reader import Overlay
from projections.invoices import issued_months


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
    def record(self, batch: Batch, reason: str = "", dry_run: bool = False) -> Receipt:
        """A batch that changes a recorded value needs a reason."""
        reason = one_line(reason, "The reason")
        if dry_run:
            facts = self._facts()
            changes = self._admitted(facts, batch)
            return _receipt(facts, facts.position, batch, changes)
        with self._store.writing(self.recorder, reason) as writer:
            facts = self._facts(writer.base.position)
            changes = self._admitted(facts, batch)
            if not reason and (corrections := changes.corrections()):
                summary = "Nothing was recorded: these rows change what is on record. To correct it, give a reason."
                raise Refusal(f"{summary} (--reason)", corrections)
            self._append(writer, changes)
            return _receipt(facts, writer.head.position, batch, changes)

    @staticmethod
    def _admitted(facts: Facts, batch: Batch) -> Changes:
        changes = find_changes(facts, batch)
        if problems := changes.problems or inconsistencies(_unstamped(facts, changes), changes.changes):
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


def _receipt(facts: Facts, position: int, batch: Batch, changes: Changes) -> Receipt:
    counts = (dict(+rows) for rows in (changes.new, changes.corrected, changes.unchanged))
    months = issued_months(facts)
    notices = [*batch.notices, *notices_of(_unstamped(facts, changes), changes.changes, months)]
    return Receipt(facts.position, position, next(counts), next(counts), next(counts), changes.corrections(), notices)
