"""Explanations, without the parts that belong to other parties."""

from datetime import date

from api.tasks.caller import Caller, Viewpoint
from api.tasks.denials import Forbidden
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message
from ledger.settling import explaining
from projections.access.explanations import Narrowing
from projections.explain.node import Node
from projections.settlement.tables import PRICES


def figure(viewpoint: Viewpoint, subject: str, day: date, period: int, name: str) -> Node:
    if name.strip().lower() not in PRICES:
        viewpoint.require_results(subject, day, "plant", "unit", "wire", "buyer")
    root = explaining.explain(
        viewpoint.context, subject, day, period, name, viewpoint.position, engine=viewpoint.engine
    )
    if root.owner.what:
        # A unit may share its id with someone else's plant.
        viewpoint.require_results(root.owner.name, day, root.owner.what)
    return _own_part(viewpoint, root, Span.of_day(day))


def charge(viewpoint: Viewpoint, span: Span, account: Account, line: str) -> Node:
    if viewpoint.view and not viewpoint.view.has_account(account):
        raise Forbidden(Message("access.own_charges", "A participant sees only the charges that it pays or is paid."))
    root = explaining.explain_charge(
        viewpoint.context, viewpoint.whole_settlement(span), account, line, viewpoint.position, engine=viewpoint.engine
    )
    return _own_part(viewpoint, root, span, line)


def invoice_line(caller: Caller, number: str, line: str) -> Node:
    invoice = caller.at().invoice(number)
    then = caller.at(invoice.position, invoice.engine_version)
    settlement = None if invoice.kind == "provisional" else then.whole_settlement(invoice.market_days())
    return _own_part(
        then, explaining.explain_invoice(caller.context, number, line, settlement), invoice.market_days(), line
    )


def _own_part(viewpoint: Viewpoint, root: Node, span: Span, line: str = "") -> Node:
    return Narrowing(viewpoint.ledger.stamps_seen_by(viewpoint.view), span, line).tree(root) if viewpoint.view else root
