"""Explains any figure, as of any position."""

from datetime import date
from typing import TYPE_CHECKING

from domain.engines import LATEST
from domain.invoices import Account
from domain.market_time import Span
from ledger.context import AsOf, Context
from ledger.issuing import invoicing
from projections.explain.node import Node
from projections.settlement.span import Settlement

if TYPE_CHECKING:
    from projections.explain.explainer import Explainer


def explain(
    context: Context, subject: str, day: date, period: int, figure: str, as_of: AsOf = None, engine: int | None = None
) -> Node:
    """A cell of a result table. A node's inputs are read when first asked for, so keep the ledger open."""
    if figure.strip().lower() == "mw":
        from ledger.scheduling.explaining import explain_scheduled

        return explain_scheduled(context, subject, day, period, as_of)
    return explainer(context, as_of, engine).figure(subject, day, period, figure)


def explain_charge(
    context: Context,
    span: str | Span | Settlement,
    account: Account,
    line: str,
    as_of: AsOf = None,
    engine: int | None = None,
) -> Node:
    """A settlement that is given must be that of the same position and engine version."""
    days = span if isinstance(span, Settlement) else Span.parse(span)
    return explainer(context, as_of, engine).charge(days, account, line)


def explain_invoice(context: Context, number: str, line: str, settlement: Settlement | None = None) -> Node:
    """From the facts as they stood when it was issued, and under the engine version that it names.

    Give the settlement at that position, if it is at hand. It is used only for an invoice of the latest version.
    """
    invoice = invoicing.invoice(context, number)
    at_hand = settlement if invoice.engine_version == LATEST.number else None
    return explainer(context, invoice.position, invoice.engine_version).invoice_line(invoice, line, at_hand)


def explainer(context: Context, as_of: AsOf, engine: int | None = None) -> "Explainer":
    from projections.explain.explainer import Explainer

    return Explainer(context.facts(as_of, engine), context.source.event)
