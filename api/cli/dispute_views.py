"""How the `vwem dispute` commands print a dispute."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from api.cli.common import notice, say, show_table
from api.writers import Destination, copy_of
from domain.billing import dispute_steps as stored
from domain.billing.disputes import Dispute
from domain.errors import DamagedLedger, Refusal
from domain.market_time import Span
from ledger import Ledger
from projections.billing.worth import Worth, WorthLine

_STEPS = {
    stored.DisputeOpened: "opened",
    stored.TimeBarWaived: "accepted out of time",
    stored.DisputeAnswered: "answered",
    stored.TalksExtended: "talks extended",
    stored.DisputeEscalated: "escalated",
    stored.DisputeWithdrawn: "withdrawn",
    stored.DisputeResolved: "resolved",
    stored.EvidenceAttached: "evidence attached",
    stored.CorrectionsProposed: "corrections proposed",
}


def _about(dispute: Dispute) -> str:
    opened = dispute.opened
    parts = (
        f"invoice {opened.invoice}" if opened.invoice else f"the statement for {opened.span}",
        opened.line and f"line {opened.line}",
        opened.fact and f"the fact at position {opened.fact}",
    )
    return ", ".join(str(part) for part in parts if part)


def standing(dispute: Dispute) -> str:
    """Where it stands, and what comes next."""
    last, other = dispute.steps[-1], dispute.opened.against
    following = {
        "time_barred": f"It goes on only if {other} accepts it.",
        "open": f"{other} answers by {dispute.answer_by}; talks run until {dispute.talks_until}.",
        "answered": f"Talks run until {dispute.talks_until}.",
    }.get(dispute.status, "")
    if isinstance(last, stored.DisputeResolved) and dispute.won:
        following = "Its corrections are on record." if last.corrections else "It changed no fact."
    return f"Dispute {dispute.id} is {dispute.status.replace('time_', 'time-').replace('_', ' ')}. {following}".strip()


def show_step(dispute: Dispute) -> None:
    say(standing(dispute))
    notice(*dispute.notices)


def _worth(ledger: Ledger, dispute: Dispute, span: str | None = None, as_of: int | None = None) -> Worth | None:
    """A proposal that cannot be priced, for want of facts, is still a proposal."""
    days = Span.parse(span) if span else None
    try:
        return ledger.dispute_worth(dispute.id, days, as_of) if dispute.proposal else None
    except DamagedLedger:
        raise
    except Refusal as refusal:
        notice(f"The proposal cannot be priced. {refusal}")
        return None


def on_opening(ledger: Ledger, dispute: Dispute) -> Iterator[str]:
    yield standing(dispute)
    if dispute.opened.withholds:
        yield f"{dispute.opened.amount:,} đ may be withheld. The rest stays payable on the due date."
    if worth := _worth(ledger, dispute):
        own = [total for total in worth.totals() if dispute.opened.by in total[0][:2]]
        for (seller, buyer, plant), net, with_vat in own:
            account = f"{seller} invoices {buyer}" + (f" for {plant}" if plant else "")
            yield f"The proposal changes what {account} by {net:+,} đ before VAT, and {with_vat:+,} đ with it."
        yield from worth.notices
        if not own and not worth.notices:
            yield f"The proposal changes none of {dispute.opened.by}'s charges."


def _detail(dispute: Dispute, step: stored.DisputeStep) -> str:
    if isinstance(step, stored.EvidenceAttached):
        return f"{step.name} ({step.size:,} bytes, SHA-256 {step.digest[:16]}…)"
    if isinstance(step, stored.TalksExtended):
        return f"until {step.until}. {step.text}"
    if isinstance(step, stored.DisputeResolved):
        return f"{step.outcome.replace('_', ' ')}. {step.text}"
    if not isinstance(step, stored.DisputeAnswered):
        return step.text
    late = "(late) " if step.on > dispute.before(step).answer_by else ""
    outdated = "" if step is dispute.current_answer else "(before the last proposal) "
    return f"{late}{outdated}{step.text}"


def show_steps(dispute: Dispute) -> None:
    opened = dispute.opened
    say(f"{opened.by} against {opened.against}, on {_about(dispute)}, for {opened.amount:,} đ.\n")
    rows = ([step.on, _STEPS[type(step)], step.by, _detail(dispute, step)] for step in dispute.steps)
    show_table(["Date", "Step", "By", ""], rows)
    say(f"\n{standing(dispute)}")


def show_evidence(dispute: Dispute) -> None:
    show_table(["File", "Bytes", "SHA-256"], ([held.name, held.size, held.digest] for held in dispute.evidence))


def show_worth(ledger: Ledger, dispute: Dispute, span: str | None = None, as_of: int | None = None) -> None:
    if (worth := _worth(ledger, dispute, span, as_of)) is None:
        return
    notice(*(f"The record has been corrected since the proposal. {line}" for line in worth.overtaken), *worth.notices)
    say(f"\nThe proposal, against the record at position {worth.position}:")
    for correction in worth.corrections:
        say(f"  {correction}")
    if not worth.lines:
        say(f"It changes no charge {f'for {span}' if span else 'that can be worked out'}.")
        return
    rows = ([found.span, *found.account, found.line, found.change] for found in worth.lines)
    show_table(["In", "Seller", "Buyer", "Plant", "Line", "Change (đồng)"], rows, "\nIts worth")
    if not span:
        totals = ([*account, net, with_vat] for account, net, with_vat in worth.totals())
        show_table(["Seller", "Buyer", "Plant", "Before VAT", "With VAT"], totals, "\nIn all months together")


def show_list(disputes: Sequence[Dispute]) -> None:
    if not disputes:
        return say("There are no disputes.")
    rows = ([d.id, d.opened.on, *d.parties, _about(d), d.opened.amount, d.status] for d in disputes)
    return show_table(["Id", "Opened", "By", "Against", "On", "Amount (đồng)", "Status"], rows)


def summary(dispute: Dispute) -> dict[str, object]:
    opened = dispute.opened.model_dump(mode="json", exclude={"dispute", "text", "on"})
    dates = {"opened_on": dispute.opened.on, "answer_by": dispute.answer_by, "talks_until": dispute.talks_until}
    return {"id": dispute.id, "status": dispute.status, "reason": dispute.opened.text, **opened, **dates}


def details(ledger: Ledger, dispute: Dispute, span: str | None, as_of: int) -> dict[str, object]:
    worth = _worth(ledger, dispute, span, as_of)
    steps = [
        {"step": _STEPS[type(s)], **s.model_dump(mode="json", exclude={"dispute", "month"})} for s in dispute.steps
    ]
    return {
        "steps": steps,
        "corrections": worth and worth.corrections,
        "worth": worth and [{**account._asdict(), "lines": lines} for account, lines in worth.changes.items()],
        "worth_by_month": worth and [_as_json(line) for line in worth.lines],
        "notices": worth.notices if worth else [],
        "overtaken": worth.overtaken if worth else [],
        "position": as_of,
    }


def _as_json(found: WorthLine) -> dict[str, object]:
    return {"span": str(found.span), **found.account._asdict(), "line": found.line, "amount": found.change}


def save_evidence(ledger: Ledger, dispute: Dispute, folder: Path) -> None:
    """A name came from another party, so it is made plain, and its digest keeps it from replacing any other file."""
    for held in dispute.evidence:
        name = re.sub(r"[^\w.-]", "_", held.name)[-60:]
        content = ledger.dispute_evidence(dispute.id, held.digest).content
        Destination(folder / f"{held.digest[:12]}-{name}", copy_of(content)).write(content)
