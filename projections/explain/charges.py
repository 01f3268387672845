"""Explains a line of a charge: its days, its shares of a plant's totals, and what is charged by the month."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from domain.invoices import Account
from projections.explain import buyers, customers
from projections.explain.allocated import AllocatedContract
from projections.explain.articles import article
from projections.explain.figures import BUYER, CUSTOMER, PLANT
from projections.explain.leaves import Leaves
from projections.explain.market import all_buyers_q
from projections.explain.node import MARKET, Inputs, Node, Owner
from projections.explain.period import DONG, KWH, Period, summed
from projections.settlement.monthly import Item
from projections.settlement.span import Settlement, Shared
from projections.settlement.totals import EARNED

OfPeriod = Callable[[Period], Iterable[Node]]


@dataclass(frozen=True)
class ChargeExplainer:
    settlement: Settlement
    leaves: Leaves
    periods_of: Callable[[date], list[Period]]

    def line(self, account: Account, line: str) -> Node:
        settlement, owner = self.settlement, self._payer(account)
        by_day = {day.day: day.charges[account, line] for day in settlement.days}
        parts = self._days(line, owner, by_day, DONG, lambda p: _charged(p, account, line))
        pooled = settlement.shared.get((account.seller, account.plant, line))
        pools = list(pooled.months or [pooled]) if pooled else []
        parts += [self._share(account, line, pool) for pool in pools if pool.total and account.buyer in pool.shares]
        pays_unshared = self.leaves.registry.participants[account.buyer].role == "single_buyer"
        for item in self._items(account, line):
            is_shared = any(pool.span == item.month for pool in pools)
            if item.buyer == account.buyer or (not item.buyer and pays_unshared and not is_shared):
                parts += self._parts_of(item, owner)
        amount = settlement.charges.get(account, {}).get(line, 0)
        formula = f"the sum over {settlement.span} = {summed([int(part.value or 0) for part in parts])}"
        seller = self.leaves.record(self.leaves.registry.participants[account.seller])
        return self._node(line, owner, amount, formula, lambda: parts or [seller])

    def _payer(self, account: Account) -> Owner:
        """Whose figures the line is made of: the buyer's or customer's, or the plant's if the single buyer pays."""
        role = self.leaves.registry.participants[account.buyer].role
        return Owner(role, account.buyer) if role in ("buyer", "customer") else Owner("plant", account.plant)

    def _node(self, figure: str, owner: Owner, value: int, formula: str, inputs: Inputs, unit: str = DONG) -> Node:
        source = article("ancillary" if figure == "ancillary" else "charges", self.settlement.rulebooks[-1])
        return Node(figure, value, formula, source, inputs, owner, unit=unit)

    def _days(self, figure: str, owner: Owner, by_day: dict[date, int], unit: str, of_period: OfPeriod) -> list[Node]:
        def one(day: date, value: int) -> Node:
            def inputs() -> Iterator[Node]:
                return (node for p in self.periods_of(day) for node in of_period(p) if node.value)

            source = article("charges", self.leaves.registry.rulebook(day).name)
            return Node(figure, value, "the sum over its periods", source, inputs, owner, day, unit=unit, is_sum=True)

        return [one(day, value) for day, value in by_day.items() if value]

    def _items(self, account: Account, line: str) -> list[Item]:
        wanted = account.seller, account.plant, line
        return [
            item for item in self.settlement.items if (item.seller, item.plant, item.line) == wanted and item.amount
        ]

    def _parts_of(self, item: Item, owner: Owner) -> list[Node]:
        month = item.month or self.settlement.span
        if item.periods:
            days = [day for day in self.settlement.days_in(month) if item.plant in day.allocated]
            return list(AllocatedContract(item, days, self.leaves, self.periods_of).by_day())
        whose = Owner("plant", item.plant) if item.plant else owner
        records = item.facts or [self.leaves.registry.plants.nearest(item.plant, month.last)]
        facts = [self.leaves.record(record, whose) for record in records]
        return [self._node(item.line, owner, item.amount, item.working, lambda: facts)]

    def _share(self, account: Account, line: str, shared: Shared) -> Node:
        days = self.settlement.days_in(shared.span)
        plant = Owner("plant", account.plant)
        buyer = self._payer(account)
        pooled_days = days if shared.span == self.settlement.span else []
        by_day = {day.day: day.pooled[account.seller, account.plant, line] for day in pooled_days}
        parts = self._days(line, plant, by_day, DONG, lambda p: _pooled(p, account.plant, line))
        items = (item for item in self._items(account, line) if not item.buyer and item.month == shared.span)
        parts += [part for item in items for part in self._parts_of(item, plant)]
        what = "Rsmp + Rbp + Rcon + Rdu + Rcan − ΣCm2" if line == "uplift" else f"the plant's {line}"
        whole = self._node(f"{line} to share", plant, shared.total, f"{what}, over the span", lambda: parts)
        weight, weights = shared.weights[account.buyer], sum(shared.weights.values())
        if shared.weighted_by == "ΣQ":
            own = self._days("q", buyer, {day.day: day.bought[buyer.name] for day in days}, KWH, _of_buyer(buyer, "q"))
            every = self._days(
                "ΣQ(l)", MARKET, {d.day: d.bought.total() for d in days}, KWH, lambda p: [all_buyers_q(p)]
            )
        else:
            taken = {day.day: day.qm2[account.seller, account.plant, buyer.name] for day in days}
            own, every = self._days("qm2", buyer, taken, KWH, lambda p: _from_plant(p, account, buyers.qm2_from)), []
        inputs = [
            whole,
            self._node(shared.weighted_by, buyer, weight, "the sum over the span", lambda: own, KWH) if own else None,
        ]
        inputs.append(
            self._node("ΣQ of all buyers", MARKET, weights, "the sum over the span", lambda: every, KWH)
            if every
            else None
        )
        formula = f"its part of {shared.total}, by {shared.weighted_by} {weight} of {weights}"
        return self._node(f"share of {line}", buyer, shared.shares[account.buyer], formula, lambda: inputs)


def _of_buyer(buyer: Owner, figure: str) -> OfPeriod:
    return lambda p: [BUYER[figure](p, p.day.buyers.ids.index(buyer.name))]


def _from_plant(p: Period, account: Account, explain: Callable[[Period, int, int], Node]) -> list[Node]:
    at = p.day.buyers.plant_rows.tolist().index(p.roster.plant_row[account.plant])
    return [explain(p, p.day.buyers.ids.index(account.buyer), at)]


def _pooled(p: Period, plant: str, line: str) -> Iterator[Node]:
    """What the plant earns, and then what buyers have already been charged for it, which is taken off."""
    row, bought = p.roster.plant_row[plant], p.day.buyers
    yield from (PLANT[figure](p, row) for figure in (EARNED if line == "uplift" else [line]))
    paid = {"uplift": buyers.cm2_from, "rout": buyers.test_rout_to}.get(line)
    for buyer in range(len(bought.ids)) if paid else ():
        assert paid
        yield _less(paid(p, buyer, bought.plant_rows.tolist().index(row)))


def _less(node: Node) -> Node:
    value, place = -int(node.value or 0), (node.owner, node.day, node.period, node.unit)
    return Node(f"less {node.figure}", value, f"− {node.value}", node.source, lambda: [node], *place)


def _charged(p: Period, account: Account, line: str) -> Iterable[Node]:
    day, forwards = p.day, p.day.customers.forwards
    if line == "private_wire":
        own = (
            row for row, s in enumerate(day.wires) if (s.wire.plant, s.wire.customer) == (account.plant, account.buyer)
        )
        return [customers.private_wire(p, row) for row in own]
    if account.buyer in day.customers.ids and account.plant:
        own = (at for at, c in enumerate(forwards.contracts) if (c.plant, c.customer) == (account.plant, account.buyer))
        return [customers.contract_rc(p, at) for at in own]
    if account.buyer in day.customers.ids:
        return [CUSTOMER[line](p, day.customers.ids.index(account.buyer))]
    if account.buyer not in day.buyers.ids:
        return [PLANT[line](p, p.roster.plant_row[account.plant])]
    if not account.plant:
        return _of_buyer(Owner("buyer", account.buyer), "cm1" if line == "spot" else line)(p)
    return _from_plant(p, account, {"spot": buyers.cm2_from, "rc": buyers.rc_to, "rout": buyers.test_rout_to}[line])
