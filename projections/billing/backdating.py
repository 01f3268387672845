"""The parts of an adjustment that were owed from an earlier invoice's due date (PPA Art. 8(3)(b)-(c))."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from fractions import Fraction

from domain.billing.disputes import Dispute
from domain.billing.interest import Debt, part_of
from domain.exact import round_half_away
from domain.invoices import InvoiceIssued

Invoices = Mapping[str, InvoiceIssued]
"""All those between the same two parties, by number."""


def backdated(invoice: InvoiceIssued, invoices: Invoices, disputes: Collection[Dispute]) -> tuple[Debt, ...]:
    """What was won in a dispute, and the whole of an adjustment to a provisional invoice."""
    if invoice.adjusts is None:
        return ()
    first = invoices[invoice.adjusts]
    won: Counter[date] = Counter()
    for cause in invoice.causes:
        behind = [dispute for dispute in disputes if dispute.brought_about(cause)]
        if due_dates := list(_won_from(behind, first, invoices)):
            won[min(due_dates)] += cause.amount
    debts = _with_vat(won, invoice)
    if first.kind != "provisional":
        return tuple(debts)
    rest = invoice.total - sum(debt.amount for debt in debts)
    if not any(debt.amount < 0 for debt in debts):  # only a credit that was won needs a part of its own
        return (Debt(invoice.total, first.due_on, invoice.issued_on),)
    return *(debt._replace(due_on=first.due_on) for debt in debts), Debt(rest, first.due_on, invoice.issued_on)


def _won_from(disputes: list[Dispute], first: InvoiceIssued, invoices: Invoices) -> Iterator[date]:
    """A correction can move other parties' invoices too, but they won nothing."""
    for opened in (dispute.opened for dispute in disputes):
        disputed = invoices.get(opened.invoice) if opened.invoice else first
        if disputed and disputed.account == first.account and opened.by in (first.seller, first.buyer):
            yield (disputed if disputed.month == first.month else first).due_on


def _with_vat(nets: Counter[date], adjustment: InvoiceIssued) -> list[Debt]:
    """Other causes may pull the other way, so the parts are held within the adjustment's total."""
    debts = []
    left = adjustment.total
    for due_on, net in sorted(nets.items()):
        gross = round_half_away(net * (1 + Fraction(adjustment.vat_rate)))
        amount = left if net and net == adjustment.net else part_of(gross, left)
        debts.append(Debt(amount, due_on, min(due_on, adjustment.issued_on)))
        left -= amount
    return debts
