"""Explains a line of a charge: its days, its shares of a plant's totals, and what is charged by the month."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date

from domain.invoices import Account
from domain.messages import Message, Text, joined
from projections.explain.allocated import AllocatedContract
from projections.explain.node import MARKET, Node, Owner
from projections.explain.period import Period, amount_of, summed
from projections.explain.sums import Days, OfPeriod
from projections.formulas import buyers, metering
from projections.formulas.articles import article
from projections.formulas.expression import DONG, KWH, Figure, Measure
from projections.formulas.lines import monthly_parts, pools_of, published_months
from projections.formulas.notation import part_in_words
from projections.formulas.scopes import BUYER, PURCHASE
from projections.formulas.subjects import THE_MARKET, Subject
from projections.settlement.monthly import Item
from projections.settlement.span import Settlement, Shared

_OVER_SPAN = Message("explain.over_span", "the sum over the span")


@dataclass(frozen=True)
class ChargeExplainer:
    settlement: Settlement
    days: Days

    def line(self, account: Account, line: str) -> Node:
        settlement = self.settlement
        leaves = self.days.leaves
        amount = settlement.charges.get(account, {}).get(line, 0)
        head = self._head(line, self._payer(account), amount)
        replaced = published_months(settlement, account, line)
        days = [day for day in settlement.days if not any(day.day in month for month in replaced)]
        parts = self._by_day(head, {day.day: day.charges[account, line] for day in days}, _of(account, line))
        parts += [self._share(account, line, pool) for pool in pools_of(settlement, account, line)]
        for item in monthly_parts(settlement, leaves.registry, account, line):
            parts += self.parts_of(item, head.owner)
        formula = Message(
            "explain.line", "the sum over {span} = {parts}", span=settlement.span, parts=summed(map(amount_of, parts))
        )
        return head.worked(formula, lambda: parts or [leaves.record(leaves.registry.participants[account.seller])])

    def _payer(self, account: Account) -> Owner:
        """Whose figures the line is made of: the buyer's or customer's, or the plant's if the single buyer pays."""
        role = self.days.leaves.registry.participants[account.buyer].role
        return Owner(role, account.buyer) if role in ("buyer", "customer") else Owner("plant", account.plant)

    def _head(self, title: Text, owner: Owner, value: int, measure: Measure = DONG) -> Node:
        source = article("ancillary" if title == "ancillary" else "charges", self.settlement.rulebooks[-1])
        return Node.titled(title, value, owner, source, measure.unit)

    def _by_day(self, head: Node, by_day: Mapping[date, int], of_period: OfPeriod) -> list[Node]:
        def not_zero(p: Period) -> Iterator[Node]:
            return (node for node in of_period(p) if node and node.value)

        return [
            self.days.total(replace(head, value=value), day, "charges", not_zero)
            for day, value in by_day.items()
            if value
        ]

    def parts_of(self, item: Item, owner: Owner) -> list[Node]:
        month = item.month or self.settlement.span
        leaves = self.days.leaves
        if item.periods:
            return list(AllocatedContract(item, self.settlement.days_in(month), self.days).by_day())
        whose = Owner("plant", item.plant) if item.plant else owner
        records = item.facts or [leaves.registry.plants.nearest(item.plant, month.last)]
        facts = [leaves.record(record, whose) for record in records]
        return [self._head(item.line, owner, item.amount).worked(item.working, lambda: facts)]

    def _share(self, account: Account, line: str, shared: Shared) -> Node:
        inputs = [self._to_share(account._replace(buyer=""), line, shared), *self._weights(account, shared)]
        weight = joined([shared.weighted_by, shared.weights[account.buyer]])
        title = Message("explain.share_of", "share of {line}", line=line)
        head = self._head(title, self._payer(account), shared.shares[account.buyer])
        return head.worked(part_in_words(shared.total, weight, sum(shared.weights.values())), lambda: inputs)

    def _to_share(self, pool: Account, line: str, shared: Shared) -> Node:
        plant = Owner("plant", pool.plant)
        is_published = any(item.published and item.month == shared.span for item in self.settlement.items)
        days = self.settlement.days_in(shared.span) if is_published or shared.span == self.settlement.span else []
        by_day = {day.day: day.pooled[pool.seller, pool.plant, line] for day in days}
        parts = self._by_day(self._head(line, plant, 0), by_day, _of(pool, line))
        for item in monthly_parts(self.settlement, self.days.leaves.registry, pool, line):
            parts += self.parts_of(item, plant) if item.month == shared.span else []
        formula = Message("explain.pooled", "the plant's {line}, over the span", line=line)
        if line == "uplift":
            formula = Message("explain.uplift", "Rsmp + Rbp + Rcon + Rdu + Rcan − ΣCm2, over the span")
        title = Message("explain.to_share", "{line} to share", line=line)
        return self._head(title, plant, shared.total).worked(formula, lambda: parts)

    def _weights(self, account: Account, shared: Shared) -> Iterator[Node]:
        days = self.settlement.days_in(shared.span)
        own = self._head(shared.weighted_by, self._payer(account), shared.weights[account.buyer], KWH)
        if shared.weighted_by != "ΣQ":
            taken = {day.day: day.qm2[account.seller, account.plant, account.buyer] for day in days}
            purchase = Subject(PURCHASE, account.buyer, account.plant)
            yield from self._over_span(own, "qm2", taken, _figure(buyers.qm2_from, purchase))
            return
        bought = {day.day: day.bought[account.buyer] for day in days}
        yield from self._over_span(own, "q", bought, _figure(metering.q, Subject(BUYER, account.buyer)))
        every = self._head(Message("explain.all_buyers", "ΣQ of all buyers"), MARKET, sum(shared.weights.values()), KWH)
        by_all = {day.day: day.bought.total() for day in days}
        yield from self._over_span(every, "ΣQ(l)", by_all, _bought_by_members)

    def _over_span(self, head: Node, daily: str, by_day: Mapping[date, int], of_period: OfPeriod) -> list[Node]:
        days = self._by_day(replace(head, figure=daily, title=""), by_day, of_period)
        return [head.worked(_OVER_SPAN, lambda: days)] if days else []


def _bought_by_members(p: Period) -> list[Node]:
    return [p.explained(metering.all_q if p.day.buyers.members.all() else buyers.members_q, THE_MARKET)]


def _figure(figure: Figure, subject: Subject) -> OfPeriod:
    return lambda p: [p.explained(figure, subject)]


def _of(account: Account, line: str) -> OfPeriod:
    def addends(p: Period) -> Iterator[Node]:
        for addend in p.figures.lines.get((account, line), ()):
            node = p.explained(addend.figure, addend.subject)
            yield _less(node) if addend.is_deducted else node

    return addends


def _less(node: Node) -> Node:
    less = Message("explain.less", "less {figure}")
    head = replace(node, figure=str(less.filled(figure=node.figure)), title=less.filled(figure=node.title))
    return replace(head, value=-amount_of(node)).worked(joined(["−", node.value]), lambda: [node])
