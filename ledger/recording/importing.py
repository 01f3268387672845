"""Records facts: one import is one transaction, and the same import twice changes nothing."""

from dataclasses import dataclass, replace

from domain.catalogue import TABLES
from domain.errors import IllegalMove, Refusal
from domain.facts.fact import Batch
from domain.facts.metering import MeterRead
from domain.facts.values import one_line, without_direction_controls
from domain.messages import Message, Option, Text, joined, label
from ledger.context import Context
from ledger.recording.approval import Approved, View, account_name, require_as_seen, signed_amount
from ledger.recording.what_if import WhatIf, admit
from projections.admission.notices import notices_of
from projections.billing.slips import doubts_of_readings, slips_in
from projections.dependencies.months import adjustment_notices
from projections.facts.in_force import Facts
from projections.facts.wording import describe, fact_name
from projections.parties.shortened import shortened_contracts


@dataclass(frozen=True)
class Receipt:
    """What an import recorded, or would record. The three counts are of rows, by table."""

    before: int  # the ledger's position
    position: int
    new: dict[str, int]
    corrected: dict[str, int]
    unchanged: dict[str, int]
    corrections: list[Text]  # old against new
    notices: list[Text]
    skipped: list[Text]  # what would have been corrected, when only new rows are taken


def record(
    context: Context,
    batch: Batch,
    reason: str = "",
    dry_run: bool = False,
    seen: int | None = None,
    only_new: bool = False,
    expected_position: int | None = None,
) -> Receipt:
    """A batch that changes a recorded value needs a reason. `seen` is the position of the preview approved."""
    batch = replace(batch, only_new=True) if only_new else batch
    notices: list[Text] = list(batch.notices)
    if without_direction_controls(reason) != reason:
        notices.append(
            Message(
                "import.direction_controls",
                "Characters that change the direction of text were dropped from the reason.",
            )
        )
    reason = one_line(reason, label("The reason"))
    if dry_run:
        what_if = admit(context, _as_expected(context.facts(), expected_position), batch)
        return receipt_for(what_if, what_if.before.position, [*import_notices(context, what_if, dry_run), *notices])
    with context.writing(reason) as writer:
        facts = _as_expected(context.facts(writer.base.position), expected_position)
        require_as_seen(context, facts, seen, _as_previewed(context, batch))
        what_if = admit(context, facts, batch)
        if not reason and (corrections := what_if.comparison.corrections()):
            summary = Message(
                "import.needs_reason",
                "Nothing was recorded: these rows change what is on record. To correct it, give a reason. ({reason})",
                reason=Option("reason"),
            )
            raise Refusal(summary, corrections)
        what_if.append_to(writer)
    try:
        notices = [*import_notices(context, what_if), *notices]
    except Refusal as refusal:  # which would tell the caller that nothing was recorded
        notices.insert(
            0,
            Message(
                "import.effect_unknown",
                "The facts are recorded, but their effect could not be worked out. {cause}",
                cause=refusal.message,
            ),
        )
    return receipt_for(what_if, writer.head.position, notices)


def _as_expected(facts: Facts, expected_position: int | None) -> Facts:
    if expected_position not in (None, facts.position):
        moved = Message(
            "import.position_moved", "Nothing was recorded: the ledger is at position {position}, not {expected}."
        )
        raise IllegalMove(moved.filled(position=facts.position, expected=expected_position))
    return facts


def import_notices(context: Context, what_if: WhatIf, dry_run: bool = False) -> list[Text]:
    """The worst come first."""
    notices: list[Text] = [
        *adjustment_notices(what_if.after, what_if.events),
        *shortened_contracts(what_if.before, what_if.events, context.source.days_with(MeterRead.KIND)),
        *notices_of(what_if.after, what_if.changes),
        *(doubts_of_readings(what_if.after, what_if.events) if dry_run else ()),
        *slips_in(what_if.after, what_if.events, context.today),
    ]
    return list(dict.fromkeys(notices))


def receipt_for(what_if: WhatIf, position: int, notices: list[Text]) -> Receipt:
    rows = what_if.comparison
    return Receipt(
        before=what_if.before.position,
        position=position,
        new=dict(+rows.new),
        corrected=dict(+rows.corrected),
        unchanged=dict(+rows.unchanged),
        corrections=list(rows.corrections()),
        notices=notices,
        skipped=list(rows.skipped),
    )


def _as_previewed(context: Context, batch: Batch) -> Approved:
    """What each row would do to the record, and to the charges."""

    def view(facts: Facts) -> View:
        what_if = WhatIf(context, facts, batch)
        by_fact: dict[Text, list[Text]] = {}
        for change in what_if.changes:
            does = change.corrections or [Message("approval.new_fact", "new, {values}", values=describe(change.event))]
            by_fact.setdefault(fact_name(change.event), []).extend(does)
        parts: dict[Text, Text] = {name: joined(does, "; ") for name, does in by_fact.items()}
        effect = what_if.effect()
        for line in effect.lines:
            part = Message(
                "approval.effect_on_line",
                "The effect on {line} of {account}",
                line=line.line,
                account=account_name(line.account),
            )
            parts[part] = signed_amount(line.change)
        for vat in effect.vat:
            part = Message(
                "approval.effect_on_vat", "The effect on VAT of {account}", account=account_name(vat.account)
            )
            parts[part] = signed_amount(vat.change)
        return parts

    return Approved(
        Message("approval.import", "what these files would do"),
        view,
        TABLES,
        absent=Message("approval.no_change", "no change"),
    )
