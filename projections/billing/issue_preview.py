"""What issuing a month would invoice, beside what it can be judged against. It records nothing."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from domain.errors import MissingFacts
from domain.invoices import Account, Document, InvoiceIssued, MonthIssued
from domain.market_time import ALWAYS, ONE_DAY, Span
from domain.messages import Message, Text
from projections.facts.in_force import Facts
from projections.invoices import Issuing, issued, month_documents
from projections.parties.lone_buyer import refuse_lone_buyer
from projections.settlement.span import Settlement, settle
from projections.statements.life_cycles import open_objections


@dataclass(frozen=True)
class DraftAmount:
    """All amounts include VAT."""

    account: Account
    kind: str
    total: int  # of the invoice that would be issued
    month_total: int  # of the month, with that invoice
    compared_with: int | None  # the month so far; for a first invoice, the month before, if that was invoiced

    @property
    def change(self) -> int | None:
        return None if self.compared_with is None else self.month_total - self.compared_with


@dataclass(frozen=True)
class IssuePreview:
    month: Span
    position: int
    revision: int | None  # None when nothing would be issued
    amounts: list[DraftAmount]  # the greatest change first
    findings: list[Message]  # what a check says of the month's readings
    notices: list[Text]


def trial_issuing(facts: Facts, month: Span) -> Issuing:
    """Dates and numbers change no amount, so any that would be allowed will do."""
    dates: list[date] = [month.last, *(earlier.issued_on for earlier in issued(facts, MonthIssued, ALWAYS))]
    dates += (earlier.issued_on for earlier in issued(facts, InvoiceIssued, month))
    return Issuing(month, max(dates), "", {})


def drafted(facts: Facts, settlement: Settlement) -> list[Document]:
    return month_documents(facts, settlement, trial_issuing(facts, settlement.span))


def issue_preview(facts: Facts, month: Span) -> IssuePreview:
    settlement = settle(facts, month, digest=True)
    documents = drafted(facts, settlement)
    refuse_lone_buyer(facts, month, (draft for draft in documents if isinstance(draft, InvoiceIssued)))
    so_far = _invoiced(facts, month)
    month_before = _invoiced(facts, Span.month_of(month.first - ONE_DAY))
    amounts = [_amount(draft, so_far, month_before) for draft in documents if isinstance(draft, InvoiceIssued)]
    amounts.sort(key=lambda amount: -abs(amount.total if amount.change is None else amount.change))
    revision = next((document.revision for document in documents if isinstance(document, MonthIssued)), None)
    findings, check_notices = _checked(facts, month)
    objections = open_objections(facts, month) if revision else []
    notices: list[Text] = list(dict.fromkeys([*objections, *settlement.notices.messages(), *check_notices]))
    return IssuePreview(month, facts.position, revision, amounts, findings, notices)


def _invoiced(facts: Facts, month: Span) -> Counter[Account]:
    totals: Counter[Account] = Counter()
    for invoice in issued(facts, InvoiceIssued, month):
        totals[invoice.account] += invoice.total
    return totals


def _amount(draft: InvoiceIssued, so_far: Counter[Account], month_before: Counter[Account]) -> DraftAmount:
    compared_with = so_far.get(draft.account, month_before.get(draft.account))
    return DraftAmount(draft.account, draft.kind, draft.total, so_far[draft.account] + draft.total, compared_with)


def _checked(facts: Facts, month: Span) -> tuple[list[Message], list[Message]]:
    from projections.metering.checks import check

    try:
        checked = check(facts, month)
    except MissingFacts as missing:
        return [Message("issue.unchecked", "The readings were not checked. {why}", why=missing.message)], []
    return checked.findings.messages(), checked.notices.messages()
