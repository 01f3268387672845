"""Records facts: one import is one transaction, and the same import twice changes nothing."""

from dataclasses import dataclass

from domain.errors import Refusal
from domain.event import Recorded
from domain.facts.fact import Batch
from domain.facts.values import one_line, without_direction_controls
from ledger.context import AsOf, Context
from ledger.recording.approval import require_as_seen
from ledger.recording.import_preview import previewed_import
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


def record(context: Context, batch: Batch, reason: str = "", dry_run: bool = False, seen: int | None = None) -> Receipt:
    """A batch that changes a recorded value needs a reason. `seen` is the position of the preview approved."""
    notices = list(batch.notices)
    if without_direction_controls(reason) != reason:
        notices.append("Characters that change the direction of text were dropped from the reason.")
    reason = one_line(reason, "The reason")
    if dry_run:
        facts = context.facts()
        changes = admitted(facts, batch)
        return receipt_for(
            facts, facts.position, changes, [*import_notices(context, facts, changes, dry_run), *notices]
        )
    with context.writing(reason) as writer:
        facts = context.facts(writer.base.position)
        require_as_seen(context, facts, seen, previewed_import(context.source, batch))
        changes = admitted(facts, batch)
        if not reason and (corrections := changes.corrections()):
            summary = "Nothing was recorded: these rows change what is on record. To correct it, give a reason."
            raise Refusal(f"{summary} (--reason)", corrections)
        append_changes(writer, changes)
    try:
        notices = [*import_notices(context, facts, changes, dry_run), *notices]
    except Refusal as refusal:  # which would tell the caller that nothing was recorded
        notices.insert(0, f"The facts are recorded, but their effect could not be worked out. {refusal.summary}")
    return receipt_for(facts, writer.head.position, changes, notices)


def import_notices(context: Context, before: Facts, changes: Changes, dry_run: bool) -> list[str]:
    """The worst come first."""
    after = _unstamped(before, changes)
    events = [change.event for change in changes.changes]
    notices = [
        *adjustment_notices(after, events),
        *notices_of(after, changes.changes),
        *(doubts_of_readings(after, events) if dry_run else ()),
        *slips_in(after, events, context.today),
    ]
    return list(dict.fromkeys(notices))


def admitted(facts: Facts, batch: Batch) -> Changes:
    changes = find_changes(facts, batch)
    after = _unstamped(facts, changes)
    problems = changes.problems or inconsistencies(after, changes.changes)
    if problems := problems or list(register_problems(facts, after, batch)):
        raise Refusal("Nothing was recorded. Mend these and import again:", problems)
    return changes


def append_changes(writer: Writer, changes: Changes) -> None:
    writer.append_sourced((change.event, change.source, bool(change.corrections)) for change in changes.changes)


def facts_after(context: Context, batch: Batch, as_of: AsOf = None, reason: str = "") -> Facts:
    """The facts as they would stand if the batch were recorded."""
    facts = context.facts(as_of)
    signature = context.store.signature(context.source.head(facts.position), context.recorder, reason)
    numbered = enumerate(admitted(facts, batch).changes, facts.position + 1)
    pending = (signature.stamped(at, change.event, change.source, bool(change.corrections)) for at, change in numbered)
    return Facts(Overlay(facts.reader, pending), facts.engine)


def _unstamped(facts: Facts, changes: Changes) -> Facts:
    numbered = enumerate(changes.changes, facts.position + 1)
    return Facts(Overlay(facts.reader, (Recorded(at, change.event, b"") for at, change in numbered)), facts.engine)


def receipt_for(before: Facts, position: int, changes: Changes, notices: list[str]) -> Receipt:
    new, corrected, unchanged = (dict(+rows) for rows in (changes.new, changes.corrected, changes.unchanged))
    return Receipt(before.position, position, new, corrected, unchanged, changes.corrections(), notices)
