"""A month as it is shown before it is issued: the amounts of the invoices that would go out."""

from collections.abc import Collection, Iterable

from domain.catalogue import TABLES
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import Span
from domain.messages import Message, Text, joined
from ledger.recording.approval import Approved, View, account_name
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

    return Approved(_named(month), view, _KINDS)


def previewed_provisional_issue(month: Span, plants: Collection[str]) -> Approved:
    def view(facts: Facts) -> View:
        return _amounts(provisional_invoices(facts, trial_issuing(facts, month), plants, Findings()))

    return Approved(_named(month), view, _KINDS)


def _named(month: Span) -> Message:
    return Message("approval.issue", "what would be invoiced for {month}", month=month)


def _amounts(drafts: Iterable[InvoiceIssued]) -> View:
    parts: dict[Text, Text] = {}
    for draft in drafts:
        amounts = [
            (Message("approval.total", "total"), draft.total),
            *draft.lines.items(),
            (Message("approval.vat", "vat"), draft.vat),
        ]
        for line, amount in amounts:
            part = joined([account_name(draft.account), line], ", ")
            parts[part] = Message("approval.amount", "{amount:,} đ", amount=amount)
    return parts
