"""Explains any figure, as of any position."""

from datetime import date
from typing import TYPE_CHECKING

from domain.invoices import Account
from domain.market_time import Span
from ledger.base import AsOf
from ledger.invoicing import Invoicing
from projections.explain.node import Node
from projections.settlement.span import Settlement

if TYPE_CHECKING:
    from projections.explain.explainer import Explainer


class Explaining(Invoicing):
    def explain(self, subject: str, day: date, period: int, figure: str, as_of: AsOf = None) -> Node:
        """A cell of a result table. A node's inputs are read when first asked for, so keep the ledger open."""
        return self._explainer(as_of).figure(subject, day, period, figure)

    def explain_charge(self, span: str | Span | Settlement, account: Account, line: str, as_of: AsOf = None) -> Node:
        return self._explainer(as_of).charge(span if isinstance(span, Settlement) else Span.parse(span), account, line)

    def explain_invoice(self, number: str, line: str, settlement: Settlement | None = None) -> Node:
        """From the facts as they stood when it was issued. Give the settlement at that position, if it is at hand."""
        invoice = self.invoice(number)
        return self._explainer(invoice.position).invoice_line(invoice, line, settlement)

    def _explainer(self, as_of: AsOf) -> "Explainer":
        from projections.explain.explainer import Explainer

        return Explainer(self._facts(as_of), self._store.event)
