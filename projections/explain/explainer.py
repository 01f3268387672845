"""The way in: a figure of one period, a line of a charge, or a line of an issued invoice."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial

from domain.errors import NotFound
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from projections.access import Party
from projections.explain.articles import article
from projections.explain.charges import ChargeExplainer
from projections.explain.figures import explain_figure
from projections.explain.leaves import Leaves
from projections.explain.node import Node, Owner
from projections.explain.period import DONG, Period, summed
from projections.explain.plans import EventAt, plan_of
from projections.facts.in_force import Facts
from projections.settlement.day import Engine
from projections.settlement.inputs import Incomplete
from projections.settlement.span import LINES, Settlement, settle


class Explainer:
    def __init__(self, facts: Facts, event_at: EventAt) -> None:
        self._facts, self._engine = facts, Engine(facts)
        self.leaves = Leaves(facts, self._engine.registry, partial(plan_of, event_at))
        self._periods_of = lru_cache(maxsize=2)(self._settle)

    def _settle(self, day: date) -> list[Period]:
        try:
            settled = self._engine.settle(day)
        except Incomplete as incomplete:
            incomplete.gaps.refuse(f"settle {day}")
            raise
        return [Period(settled, period + 1, self.leaves) for period in range(settled.inputs.day.periods)]

    def figure(self, subject: str, day: date, period: int, figure: str) -> Node:
        periods = self._periods_of(day)
        if not 1 <= period <= len(periods):
            raise NotFound(f"There is no period {period}: {day} has periods 1 to {len(periods)}.")
        return explain_figure(periods[period - 1], subject, figure)

    def charge(self, span: Span | Settlement, account: Account, line: str) -> Node:
        if line not in LINES:
            raise NotFound(f"There is no line {line[:40]!r}. The lines are {', '.join(LINES)}.")
        if unknown := [party for party in account[:2] if party not in self._engine.registry.participants]:
            raise NotFound(f"{unknown[0][:120]!r} is not a registered participant.")
        settlement = span if isinstance(span, Settlement) else settle(self._facts, span)
        return ChargeExplainer(settlement, self.leaves, self._periods_of).line(account, line)

    def invoice_line(self, invoice: InvoiceIssued, line: str, settlement: Settlement | None = None) -> Node:
        """The facts must be those at the invoice's position."""
        if line not in invoice.lines:
            raise NotFound(f"Invoice {invoice.number} has no line {line[:40]!r}. It has {', '.join(invoice.lines)}.")
        owner, source = Owner("buyer", invoice.buyer), article("invoice", invoice.rulebooks[-1])
        earlier = [
            found
            for found in self._facts.reader.ending_in(InvoiceIssued.KIND, invoice.market_days())
            if found.event.account == invoice.account and line in found.event.lines
        ]

        def inputs() -> Iterator[Node | None]:
            if invoice.kind == "provisional":
                plant = Owner("plant", invoice.plant or "")
                yield self.leaves.parameter("contract_price", invoice.market_days().last, plant)
            elif line != "provisional":
                yield self.charge(settlement or invoice.market_days(), invoice.account, line)
            yield from (replace(self.leaves.of(r, owner), value=r.event.lines[line], unit=DONG) for r in earlier)

        before = summed([found.event.lines[line] for found in earlier])
        formula = f"a fresh settlement, less what was invoiced before ({before})" if earlier else "the month's charge"
        formula = "R(ΣQmq⁺ × contract_price)" if invoice.kind == "provisional" else formula
        return Node(
            f"{line} of invoice {invoice.number}", invoice.lines[line], formula, source, inputs, owner, unit=DONG
        )


def seen_by(view: Party) -> Callable[[Node], bool]:
    """A participant may see the market's figures and its own."""

    def may_see(node: Node) -> bool:
        what, name = node.owner
        return not what or view.holds(what, name, node.day or date.max)

    return may_see
