"""The way in: a figure of one period, a line of a charge, or a line of an issued invoice."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial

from domain.errors import NotFound
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, Text
from projections.explain.charges import ChargeExplainer
from projections.explain.figures import explain, explain_cell
from projections.explain.leaves import Leaves
from projections.explain.node import Node, Owner
from projections.explain.period import Period, summed
from projections.explain.plans import EventAt, plan_of
from projections.explain.sums import Days
from projections.facts.in_force import Facts
from projections.formulas.articles import article
from projections.formulas.expression import DONG
from projections.formulas.settled import SettledFigures
from projections.settlement.day import Engine
from projections.settlement.span import LINES, Settlement, settle

_NO_PERIOD = Message("explain.no_period", "There is no period {period}: {day} has periods 1 to {last}.")
_NO_LINE = Message("explain.no_line", "There is no line {line!r}. The lines are {lines}.")
_NO_PARTY = Message("explain.no_party", "{party!r} is not a registered participant.")
_NOT_INVOICED = Message("explain.not_invoiced", "Invoice {number} has no line {line!r}. It has {lines}.")


class Explainer:
    def __init__(self, facts: Facts, event_at: EventAt) -> None:
        self._facts = facts
        self._engine = Engine(facts)
        self.leaves = Leaves(facts, self._engine.registry, partial(plan_of, event_at))
        self.days = Days(self.leaves, lru_cache(maxsize=2)(self._settle))

    def _settle(self, day: date) -> list[Period]:
        figures = SettledFigures(self._engine.settle_or_refuse(day))
        return [Period(figures, column + 1, self.leaves, explain) for column in range(figures.day.inputs.day.periods)]

    def figure(self, subject: str, day: date, period: int, figure: str) -> Node:
        periods = self.days.periods_of(day)
        if not 1 <= period <= len(periods):
            raise NotFound(_NO_PERIOD.filled(period=period, day=day, last=len(periods)))
        return explain_cell(periods[period - 1], subject, figure)

    def charge(self, span: Span | Settlement, account: Account, line: str) -> Node:
        if line not in LINES:
            raise NotFound(_NO_LINE.filled(line=line[:40], lines=LINES))
        if unknown := [party for party in account[:2] if party not in self._engine.registry.participants]:
            raise NotFound(_NO_PARTY.filled(party=unknown[0][:120]))
        settlement = span if isinstance(span, Settlement) else settle(self._facts, span)
        return ChargeExplainer(settlement, self.days).line(account, line)

    def invoice_line(self, invoice: InvoiceIssued, line: str, settlement: Settlement | None = None) -> Node:
        """The facts must be those at the invoice's position."""
        if line not in invoice.lines:
            raise NotFound(_NOT_INVOICED.filled(number=invoice.number, line=line[:40], lines=list(invoice.lines)))
        owner = Owner("buyer", invoice.buyer)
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
            for found in earlier:
                yield replace(self.leaves.of(found, owner), value=found.event.lines[line], unit=DONG.unit)

        title = Message("explain.invoice_line", "{line} of invoice {number}", line=line, number=invoice.number)
        head = Node.titled(title, invoice.lines[line], owner, article("invoice", invoice.rulebooks[-1]), DONG.unit)
        return head.worked(_how_invoiced(invoice, [found.event.lines[line] for found in earlier]), inputs)


def _how_invoiced(invoice: InvoiceIssued, before: list[int]) -> Text:
    if invoice.kind == "provisional":
        return "R(ΣQmq⁺ × contract_price)"
    if not before:
        return Message("explain.months_charge", "the month's charge")
    return Message(
        "explain.adjustment", "a fresh settlement, less what was invoiced before ({before})", before=summed(before)
    )
