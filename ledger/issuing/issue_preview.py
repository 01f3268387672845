"""A month as it is shown before it is issued: the amounts of the invoices that would go out."""

from collections.abc import Collection, Iterable

from domain.catalogue import TABLES
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import Span
from ledger.recording.approval import Approved, View
from projections.billing.issue_preview import drafted, trial_issuing
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.provisional import provisional_invoices
from projections.settlement.span import settle

_KINDS = frozenset((*TABLES, InvoiceIssued.KIND, MonthIssued.KIND))


def previewed_issue(month: Span) -> Approved:
    def view(facts: Facts) -> View:
        documents = drafted(facts, settle(facts, month, digest=True))
        return _amounts(document for document in documents if isinstance(document, InvoiceIssued))

    return Approved(f"what would be invoiced for {month}", view, _KINDS)


def previewed_provisional_issue(month: Span, plants: Collection[str]) -> Approved:
    def view(facts: Facts) -> View:
        return _amounts(provisional_invoices(facts, trial_issuing(facts, month), plants, Findings()))

    return Approved(f"what would be invoiced for {month}", view, _KINDS)


def _amounts(drafts: Iterable[InvoiceIssued]) -> View:
    parts = {}
    for draft in drafts:
        account = " / ".join(filter(None, draft.account))
        for line, amount in {"total": draft.total, **draft.lines, "vat": draft.vat}.items():
            parts[f"{account}, {line}"] = f"{amount:,} đ"
    return parts
