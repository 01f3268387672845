"""Opens a dispute on what the ledger holds."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

from domain.billing.dispute_cycle import OPERATOR, TO_RAISE
from domain.billing.dispute_steps import DisputeOpened
from domain.billing.disputes import MOST_OPEN, Dispute, dispute_id
from domain.errors import IllegalMove, NotFound, Refusal
from domain.facts.values import MOST_MONEY
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, Option
from projections.billing.books import Books
from projections.facts.registry import Registry
from projections.invoices import issued
from projections.settlement.span import LINES

_SPAN = re.compile(r"[0-9]{4}-[0-9]{2}(-[0-9]{2})?(\.\..*)?")


@dataclass(frozen=True)
class Claim:
    target: str  # an invoice's number, or a statement's span
    by: str
    amount: int
    reason: str
    on: date
    line: str = ""
    fact: int | None = None


def operator_of(registry: Registry) -> str:
    return next(iter(registry.with_role("operator")), OPERATOR)


def opening(books: Books, claim: Claim) -> DisputeOpened:
    if type(claim.amount) is not int or not 0 < claim.amount <= MOST_MONEY:
        raise Refusal(
            Message(
                "dispute.bad_amount",
                "The amount in dispute is a whole number of đồng, from 1 to 10^15, whoever would pay it.",
            )
        )
    if not claim.reason:
        raise Refusal(Message("dispute.no_reason", "A dispute needs its reason. ({option})", option=Option("reason")))
    if claim.line and claim.line not in (*LINES, "vat"):
        unknown = Message("dispute.no_line", "{line!r} is not a line. The lines are {lines} and vat.")
        raise Refusal(unknown.filled(line=claim.line[:60], lines=list(LINES)))
    about = _on_a_statement(books, claim) if _SPAN.fullmatch(claim.target) else _on_an_invoice(books, claim)
    given = {"by": claim.by, "amount": claim.amount, "text": claim.reason, "line": claim.line, "fact": claim.fact}
    return DisputeOpened(dispute=dispute_id(len(books.disputes) + 1), on=claim.on, **given, **about)


def open_alike(books: Books, opened: DisputeOpened) -> list[Dispute]:
    """The open disputes that make the very same claim."""
    claimed = ("by", "invoice", "span", "line", "fact", "amount", "text")
    return [
        dispute
        for dispute in books.disputes.values()
        if not dispute.ended and all(getattr(dispute.opened, name) == getattr(opened, name) for name in claimed)
    ]


def require_room(books: Books, claimant: str) -> None:
    if sum(not dispute.ended and dispute.opened.by == claimant for dispute in books.disputes.values()) >= MOST_OPEN:
        full = Message(
            "dispute.too_many",
            "{claimant} has {most} disputes open, which is the most for one participant. "
            "Withdraw one, or add to the proposal of one that is open.",
        )
        raise IllegalMove(full.filled(claimant=claimant, most=MOST_OPEN))


def _on_an_invoice(books: Books, claim: Claim) -> dict[str, Any]:
    invoice = books.invoice(claim.target)
    if claim.by not in (invoice.seller, invoice.buyer):
        outsider = Message("dispute.outsider", "Only {seller} or {buyer} can dispute {number}, not {by!r}.")
        raise IllegalMove(
            outsider.filled(seller=invoice.seller, buyer=invoice.buyer, number=invoice.number, by=claim.by)
        )
    if claim.on < invoice.issued_on:
        too_early = Message("dispute.too_early", "A dispute cannot be dated {on}: {number} is dated {issued_on}.")
        raise IllegalMove(too_early.filled(on=claim.on, number=invoice.number, issued_on=invoice.issued_on))
    barred = claim.on > invoice.issued_on + TO_RAISE
    payer = invoice.buyer if invoice.total > 0 else invoice.seller
    return {
        "subject": "invoice",
        "invoice": invoice.number,
        "month": invoice.month,
        "span": invoice.month,
        "against": invoice.buyer if claim.by == invoice.seller else invoice.seller,
        "time_barred": barred,
        "withholds": claim.by == payer and claim.on < invoice.due_on and not barred,
    }


def _on_a_statement(books: Books, claim: Claim) -> dict[str, Any]:
    """It goes to the operator (PPA Art. 8(2)(b)), and its time runs from the month's first invoice to the claimant."""
    span = Span.parse(claim.target)
    month = Span.month_of(span.first)
    registry = Registry(books.facts)
    operator = operator_of(registry)
    if span.last > month.last:
        raise Refusal(
            Message(
                "dispute.two_months", "{span} runs over the end of a month. Open a dispute for each month.", span=span
            )
        )
    if claim.by not in registry.participants:
        unknown = Message(
            "dispute.no_claimant", "{by!r} is not a registered participant. A plant's disputes are raised by its owner."
        )
        raise NotFound(unknown.filled(by=claim.by))
    if claim.by == operator or claim.on <= span.last:
        refusal = Message(
            "dispute.not_on_statement",
            "The statement for {span} is disputed after {last}, by a party other than the operator.",
        )
        raise IllegalMove(refusal.filled(span=span, last=span.last))
    invoices = issued(books.facts, InvoiceIssued, month)
    own = (invoice for invoice in invoices if claim.by in (invoice.seller, invoice.buyer))
    dates = [invoice.issued_on for invoice in own if invoice.kind != "provisional"]
    return {
        "subject": "statement" if claim.fact is None else "fact",
        "month": str(month),
        "span": str(span),
        "against": operator,
        "time_barred": bool(dates) and claim.on > min(dates) + TO_RAISE,
    }
