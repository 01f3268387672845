"""Explanations, without the parts that belong to other parties."""

from datetime import date

from api.http.caller import Caller, Sight
from api.http.problems import Forbidden
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from projections.explain.explainer import seen_by
from projections.explain.node import Node, narrowed
from projections.settlement.tables import PRICES


def figure(sight: Sight, subject: str, day: date, period: int, name: str) -> Node:
    if name.strip().lower() not in PRICES:
        sight.require(subject, day, "plant", "unit", "wire", "buyer")
    root = sight.ledger.explain(subject, day, period, name, sight.position)
    if root.owner.what:
        sight.require(root.owner.name, day, root.owner.what)  # a unit may share its id with someone else's plant
    return _own_part(sight, root)


def charge(sight: Sight, span: Span, account: Account, line: str) -> Node:
    if sight.view and not sight.view.has_account(account):
        raise Forbidden("A participant sees only the charges that it pays or is paid.")
    root = sight.ledger.explain_charge(sight.whole_settlement(span), account, line, sight.position)
    return _own_part(sight, root, line)


def invoice_line(caller: Caller, number: str, line: str) -> Node:
    invoice = caller.at().invoice(number)
    then = caller.at(invoice.position)
    settlement = None if invoice.kind == "provisional" else then.whole_settlement(invoice.market_days())
    return _own_part(then, caller.ledger.explain_invoice(number, line, settlement), line)


def _own_part(sight: Sight, root: Node, line: str = "") -> Node:
    """A recorded fact must also pass the event log's own test, so that one mistake is not enough to show it."""
    if not (sight.view and (visibility := sight.visibility)):
        return root
    is_own = seen_by(sight.view)

    def may_see(node: Node) -> bool:
        if node.figure == line and (node.is_sum or (root.figure != line and node in root.inputs)):
            return True  # the charge, or one day of it, which is the seller's as much as the buyer's
        if not (node.origin and (is_own(node) or node.figure.startswith(InvoiceIssued.KIND))):  # that has two owners
            return is_own(node)
        event = sight.ledger.event(node.origin.position).event
        return visibility.sees(event) and not (isinstance(event, InvoiceIssued) and event.causes)  # they name others

    return narrowed(root, may_see)
