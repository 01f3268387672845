"""Explains any figure, as of any position."""

from datetime import date
from typing import TYPE_CHECKING

from domain.invoices import Account
from domain.market_time import Span
from ledger.base import AsOf
from ledger.invoicing import Invoicing
from projections.explain.node import Node

if TYPE_CHECKING:
    from projections.explain.explainer import Explainer


class Explaining(Invoicing):
    def explain(self, subject: str, day: date, period: int, figure: str, as_of: AsOf = None) -> Node:
        """A cell of a result table. A node's inputs are read when first asked for, so keep the ledger open."""
        return self._explainer(as_of).figure(subject, day, period, figure)

    def explain_charge(self, span: str | Span, account: Account, line: str, as_of: AsOf = None) -> Node:
        return self._explainer(as_of).charge(Span.parse(span), account, line)

    def explain_invoice(self, number: str, line: str) -> Node:
        """From the facts as they stood when it was issued."""
        invoice = self.invoice(number)
        return self._explainer(invoice.position).invoice_line(invoice, line)

    def _explainer(self, as_of: AsOf) -> "Explainer":
        from projections.explain.explainer import Explainer

        return Explainer(self._facts(as_of), self._store.event)
