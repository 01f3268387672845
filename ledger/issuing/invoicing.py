"""Issues a month, and reads what has been issued."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

from domain.errors import NotFound, Refusal
from domain.invoices import Account, Cause, InvoiceIssued, MonthIssued
from domain.market_time import ALWAYS, Span
from domain.messages import Action, Message
from domain.procedure.dates import months_after
from ledger.context import AsOf, Context
from ledger.issuing.issue_preview import previewed_issue, previewed_provisional_issue
from ledger.recording.approval import require_as_seen
from ledger.store import Head
from projections.differences.causes import causes_of
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.invoices import Issuing, doubts, issued, last_document, month_documents, require_date_in_order
from projections.metering.thousandths import refuse_thousandths
from projections.parties.lone_buyer import refuse_lone_buyer
from projections.planning import stale_plans
from projections.provisional import provisional_invoices
from projections.settlement.span import OnDay, settle
from projections.statements.life_cycles import open_objections

MOST_MONTHS_AHEAD = 12


@dataclass(frozen=True)
class Issued:
    invoices: list[InvoiceIssued]
    statement: MonthIssued | None  # None when no figure had changed, and for provisional invoices
    notices: Findings


def issue(
    context: Context, month: str | Span, on: date | None = None, on_day: OnDay | None = None, seen: int | None = None
) -> Issued:
    """Issues the month's statement and invoices, or adjustments if it was issued before.

    With `seen`, it is refused if the amounts are no longer those of that position.
    """
    month = Span.parse_month(month)
    with context.writing() as writer:
        facts = context.facts(writer.base.position)
        require_as_seen(context, facts, seen, previewed_issue(month))
        refuse_thousandths(facts, month)
        settlement = settle(facts, month, on_day, digest=True)
        issuing = _issuing(context, facts, month, on, writer.base)
        documents = month_documents(facts, settlement, issuing)
        if documents:
            require_date_in_order(facts, issuing)
            for objection in open_objections(facts, month):
                settlement.notices.add(objection)
        drafts = [document for document in documents if isinstance(document, InvoiceIssued)]
        refuse_lone_buyer(facts, month, drafts)
        if causes := _causes(context, facts, month, drafts):
            documents = month_documents(facts, settlement, replace(issuing, causes=causes))
        invoices = [document for document in documents if isinstance(document, InvoiceIssued)]
        settlement.notices.extend(doubts(facts, month, invoices))
        settlement.notices.extend(_numbered_against_dates(context, facts, invoices))
        writer.append(*documents)
    statement = next((document for document in documents if isinstance(document, MonthIssued)), None)
    return Issued(invoices, statement, settlement.notices)


def issue_provisional(
    context: Context, month: str | Span, on: date | None = None, plants: Collection[str] = (), seen: int | None = None
) -> Issued:
    """Invoices metered energy at the contract price, while the month's statement is overdue."""
    month = Span.parse_month(month)
    notices = Findings()
    with context.writing() as writer:
        facts = context.facts(writer.base.position)
        require_as_seen(context, facts, seen, previewed_provisional_issue(month, plants))
        issuing = _issuing(context, facts, month, on, writer.base)
        invoices = provisional_invoices(facts, issuing, plants, notices)
        if invoices:
            require_date_in_order(facts, issuing)
            refuse_lone_buyer(facts, month, invoices)
        notices.extend(_numbered_against_dates(context, facts, invoices))
        # Of the planned figures, these invoices rest on the contract price alone.
        priced = {invoice.plant for invoice in invoices}
        notices.extend(
            f for f in stale_plans(facts, month) if f.subject in priced and "contract_price" in str(f.message)
        )
        notices.extend(doubts(facts, month, invoices))
        writer.append(*invoices)
    return Issued(invoices, None, notices)


def _issuing(context: Context, facts: Facts, month: Span, on: date | None, head: Head) -> Issuing:
    serials = Counter(header.subject for header in context.source.headers(last=head.position, kind=InvoiceIssued.KIND))
    latest = last_document(facts, month)
    usual = max(context.today, latest.issued_on if latest else date.min)
    if on and on > max(usual, months_after(context.today, MOST_MONTHS_AHEAD)):
        raise Refusal(
            Message(
                "issue.too_far_ahead",
                "Nothing was issued: {on} is more than a year after today, and an invoice cannot be withdrawn. "
                "Check the year.",
                on=on,
            )
        )
    return Issuing(month, on or usual, head.hash, serials)


def _numbered_against_dates(context: Context, facts: Facts, drafts: list[InvoiceIssued]) -> Findings:
    """A seller's numbers run through every month, so its dates should too."""
    found = Findings()
    headers = context.source.headers(last=facts.position, kind=InvoiceIssued.KIND) if drafts else ()
    last_positions = {header.subject: header.position for header in headers}
    for seller in sorted({draft.seller for draft in drafts} & last_positions.keys()):
        last: InvoiceIssued = context.source.event(last_positions[seller]).event
        if drafts[0].issued_on < last.issued_on:
            message = Message(
                "issue.numbers_against_dates",
                "The invoices are dated {on}, before the seller's last one ({last}), so their numbers run against "
                "their dates",
                on=drafts[0].issued_on,
                last=last.issued_on,
            )
            found.add(message, seller)
    return found


def _causes(
    context: Context, facts: Facts, month: Span, drafts: list[InvoiceIssued]
) -> dict[Account, tuple[Cause, ...]]:
    """From the month's last statement on. The first statement after a provisional invoice has no other cause."""
    if not drafts or not (earlier := issued(facts, MonthIssued, month)):
        return {}
    return causes_of(context.source, facts, earlier[-1], drafts)


def invoices(context: Context, month: str | Span | None = None, as_of: AsOf = None) -> list[InvoiceIssued]:
    """Those of a month, or of every month, in the order in which they were issued."""
    return issued(context.facts(as_of), InvoiceIssued, ALWAYS if month is None else Span.parse_month(month))


def invoice(context: Context, number: str, as_of: AsOf = None) -> InvoiceIssued:
    for recorded in context.facts(as_of).reader.streams(InvoiceIssued.KIND, [number]):
        invoice: InvoiceIssued = recorded.event
        return invoice
    raise NotFound(
        Message(
            "invoice.not_issued",
            "There is no invoice {number!r}. {invoices} lists them.",
            number=number[:120],
            invoices=Action("invoices"),
        )
    )
