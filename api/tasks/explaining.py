"""Explanations, without the parts that belong to other parties."""

from datetime import date

from api.serving.problems import Forbidden
from api.tasks.caller import Caller, Sight
from domain.invoices import Account
from domain.market_time import Span
from projections.access.explanations import Narrowing
from projections.explain.node import Node
from projections.settlement.tables import PRICES


def figure(sight: Sight, subject: str, day: date, period: int, name: str) -> Node:
    if name.strip().lower() not in PRICES:
        sight.require_results(subject, day, "plant", "unit", "wire", "buyer")
    root = sight.ledger.explain(subject, day, period, name, sight.position, engine=sight.engine)
    if root.owner.what:
        # A unit may share its id with someone else's plant.
        sight.require_results(root.owner.name, day, root.owner.what)
    return _own_part(sight, root, Span.of_day(day))


def charge(sight: Sight, span: Span, account: Account, line: str) -> Node:
    if sight.view and not sight.view.has_account(account):
        raise Forbidden("A participant sees only the charges that it pays or is paid.")
    root = sight.ledger.explain_charge(sight.whole_settlement(span), account, line, sight.position, engine=sight.engine)
    return _own_part(sight, root, span, line)


def invoice_line(caller: Caller, number: str, line: str) -> Node:
    invoice = caller.at().invoice(number)
    then = caller.at(invoice.position, invoice.engine_version)
    settlement = None if invoice.kind == "provisional" else then.whole_settlement(invoice.market_days())
    return _own_part(then, caller.ledger.explain_invoice(number, line, settlement), invoice.market_days(), line)


def _own_part(sight: Sight, root: Node, span: Span, line: str = "") -> Node:
    return Narrowing(sight.ledger.stamps_seen_by(sight.view), span, line).tree(root) if sight.view else root
