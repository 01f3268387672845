"""A case in blocks, which the terminal, its page and the case file all draw."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from api.language.names import name_of
from api.layouts.view import Block, Cell, Details, Lines, Link, Notices, Table
from domain.billing import dispute_steps as stored
from domain.billing.dispute_cycle import OPERATOR, REGULATOR
from domain.billing.disputes import Dispute
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, Term, Text, joined, label, verbatim
from projections.billing.case import Case, Decided, Priced, Version
from projections.billing.worth import Worth

_UNKNOWN = label("not known")
_STEPS: dict[type[stored.DisputeStep], Message] = {
    stored.DisputeOpened: label("Dispute opened"),
    stored.TimeBarWaived: label("Accepted out of time"),
    stored.DisputeAnswered: label("Answer given"),
    stored.TalksExtended: label("Talks extended"),
    stored.DisputeEscalated: label("Taken to the regulator"),
    stored.DisputeWithdrawn: label("Dispute withdrawn"),
    stored.DisputeResolved: label("Decision"),
    stored.EvidenceAttached: label("Evidence attached"),
    stored.CorrectionsProposed: label("Version put"),
}
_ON_APPEAL: dict[type[stored.DisputeStep], Message] = {
    stored.DisputeEscalated: label("Appealed to the regulator"),
    stored.DisputeWithdrawn: label("Appeal withdrawn"),
}
_NEXT = {
    "time_barred": label("It goes on only if {other} accepts it, or on appeal to the regulator."),
    "open": label("{other} answers by {answer_by}; talks run until {until}."),
    "answered": label("Talks run until {until}."),
}


def who(by: str) -> Text:
    return verbatim(Term(by)) if by in (OPERATOR, REGULATOR) else by


def about(dispute: Dispute) -> Message:
    opened = dispute.opened
    statement = label("the statement for {span}", span=Span.parse(opened.span))
    parts = (
        label("invoice {number}", number=opened.invoice) if opened.invoice else statement,
        label("line {line}", line=opened.line) if opened.line else None,
        label("the fact at position {position}", position=opened.fact) if opened.fact else None,
    )
    return joined(parts, ", ")


def where_it_stands(dispute: Dispute) -> Message:
    status = Message(
        "dispute.status", "Dispute {dispute} is {status}.", dispute=dispute.id, status=Term(dispute.status)
    )
    if following := _NEXT.get(dispute.status):
        dates = {"answer_by": dispute.answer_by, "until": dispute.talks_until}
        return joined([status, following.filled(other=who(dispute.opened.against), **dates)])
    if dispute.is_under_appeal:
        return joined([status, label("The decision stands until the regulator rules.")])
    if any(decision.corrections for decision in dispute.decisions):
        return joined([status, label("Its corrections are on record.")])
    return joined([status, label("It changed no fact.") if dispute.won else None])


def step_name(dispute: Dispute, step: stored.DisputeStep) -> Message:
    if isinstance(step, stored.DisputeResolved) and dispute.is_ruling(step):
        return label("The regulator's ruling")
    if type(step) in _ON_APPEAL and dispute.before(step).decisions:
        return _ON_APPEAL[type(step)]
    return _STEPS[type(step)]


def step_words(dispute: Dispute, step: stored.DisputeStep) -> Text:
    if isinstance(step, stored.EvidenceAttached):
        return step.name
    if isinstance(step, stored.TalksExtended):
        return joined([label("Talks run until {until}.", until=step.until), step.text])
    if isinstance(step, stored.DisputeResolved):
        return joined([Term(step.outcome), step.text], ". ")
    if not isinstance(step, stored.DisputeAnswered):
        return step.text
    late = label("(late)") if dispute.is_late(step) else None
    is_outdated = any(step is answer for answer in dispute.outdated_answers)
    return joined([late, label("(before the last proposal)") if is_outdated else None, step.text])


def version_title(dispute: Dispute, by: str) -> Message:
    title = label("The version of {by}") if by in dispute.parties else label("The compromise of {by}")
    return title.filled(by=who(by))


def measure(case: Case) -> Message:
    """What the figures of a version or a decision mean."""
    if case.stake.debtor:
        return label("The change in what {debtor} owes {creditor}, in đồng", **case.stake._asdict())
    return label("The change in all that is owed to {creditor}, in đồng", creditor=case.stake.creditor)


def figures(columns: Sequence[Priced], interest: Message) -> list[list[Cell]]:
    """A row for each month that any of them reaches, and then their sums."""
    rows: list[list[Cell]] = [
        [Span.parse(month), *(_UNKNOWN if each.net is None else each.months.get(month, 0) for each in columns)]
        for month in sorted({month for each in columns for month in each.months})
    ]
    sums = {"net": label("Before VAT"), "vat": label("VAT"), "total": label("With VAT"), "interest": interest}
    return rows + [[title, *(_known(getattr(each, name)) for each in columns)] for name, title in sums.items()]


def _known(amount: int | None) -> Cell:
    return _UNKNOWN if amount is None else amount


def side_by_side(case: Case) -> Table:
    columns = [version.priced for version in case.versions]
    rows = figures(columns, label("Interest until {day}", day=case.interest_until))
    if decided := case.already_decided:
        with_it = (_UNKNOWN if each.net is None else each.net + decided for each in columns)
        rows.append([label("Before VAT, with the earlier decision"), *with_it])
    titles = [version_title(case.dispute, version.step.by) for version in case.versions]
    after = label("Each is set against the record as the decision left it.") if case.earlier_decisions else None
    return Table([label("Month"), *titles], rows, joined([measure(case), after], ". "))


def decision_title(case: Case, decided: Decided) -> Message:
    step = decided.step
    title = label("{decision} of {on}: {outcome}")
    return title.filled(decision=step_name(case.dispute, step), on=step.on, outcome=Term(step.outcome))


def decision_words(case: Case, decided: Decided) -> Message:
    by = label("Decided by: {by}.", by=who(decided.step.by or OPERATOR))
    if decided.version_of:
        return joined([by, label("Accepted: {version}.", version=version_title(case.dispute, decided.version_of))])
    return joined([by, None if decided.step.corrections else label("It changed no fact.")])


def decision_figures(case: Case, decided: Decided) -> Table:
    rows = figures([decided.priced], label("Interest until {day}", day=decided.step.on))
    return Table([label("Month"), step_name(case.dispute, decided.step)], rows, measure(case))


def adjustment_table(invoices: Sequence[InvoiceIssued]) -> Table:
    columns = [label("Invoice"), label("Month"), label("Date"), label("Buyer")]
    columns += [label("Before VAT"), label("With VAT")]
    rows: list[list[Cell]] = []
    for each in invoices:
        number = Link(each.number, "invoice", {"number": each.number})
        rows.append([number, Span.parse(each.month), each.issued_on, each.buyer, each.net, each.total])
    return Table(columns, rows, label("Adjustment invoices"))


def line_table(worth: Worth) -> Table:
    columns = [label("Month"), label("Seller"), label("Buyer"), label("Plant"), label("Line"), label("Change (đồng)")]
    return Table(columns, [[each.span, *each.account, name_of(each.line), each.change] for each in worth.lines])


def evidence_table(dispute: Dispute) -> Table:
    rows: list[list[Cell]] = [[held.name, who(held.by), held.size, held.digest] for held in dispute.evidence]
    return Table([label("File"), label("Taken by"), label("Bytes"), "SHA-256"], rows, label("Evidence"))


def show_priced(title: Message, priced: Priced) -> Iterator[Block]:
    worth = priced.worth
    yield Notices([joined([title, notice], ": ") for notice in priced.notices])
    if worth and worth.overtaken:
        since = label("The record has been corrected since the proposal.")
        yield Notices([joined([since, line]) for line in worth.overtaken])
    if worth:
        yield Lines(worth.corrections or [label("The record stands as it is.")], title)
    if worth and worth.lines:
        yield line_table(worth)


def show_version(dispute: Dispute, version: Version) -> Iterator[Block]:
    return show_priced(version_title(dispute, version.step.by), version.priced)


def show_case(case: Case) -> Iterator[Block]:
    dispute = case.dispute
    opened = dispute.opened
    claim: list[tuple[Text, Cell]] = [(label("Raised by"), opened.by), (label("Against"), who(opened.against))]
    claim += [(label("About"), about(dispute)), (label("Amount (đồng)"), opened.amount)]
    yield Details([*claim, (label("The disputed fact"), case.disputed_fact)] if case.disputed_fact else claim)
    yield where_it_stands(dispute)
    steps: list[list[Cell]] = [
        [step.on, step_name(dispute, step), who(step.by), step_words(dispute, step)] for step in dispute.steps
    ]
    yield Table([label("Date"), label("Step"), label("Taken by"), label("Words")], steps, label("The steps"))
    for decided in case.decisions:
        yield from _show_decision(case, decided)
    if case.versions:
        table = side_by_side(case)
        yield replace(table, title=joined([label("The versions, side by side"), table.title], ". "))
    for version in case.versions:
        yield from show_version(dispute, version)
    if dispute.evidence:
        yield evidence_table(dispute)


def _show_decision(case: Case, decided: Decided) -> Iterator[Block]:
    yield Lines([decision_words(case, decided), *decided.priced.rows], decision_title(case, decided))
    yield Notices(decided.priced.notices)
    if decided.step.corrections:
        yield decision_figures(case, decided)
    if decided.adjustments:
        yield adjustment_table(decided.adjustments)
