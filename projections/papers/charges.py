"""The lines of a party's charges, worked from its columns' totals (C45 Art. 93, 97-98, 104)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from operator import add
from typing import NamedTuple

from domain.facts.metering import MonthlyRegisterRead
from domain.facts.parameters import ParameterSet
from domain.invoices import Account
from domain.messages import Message, Text, joined, label
from projections.facts.registry import Registry
from projections.formulas import buyers, metering
from projections.formulas.expression import DONG, FINE_KWH, KWH, PRICE, Expression, Figure, Measure, Rounded
from projections.formulas.functions import ONE, ZERO, running_part
from projections.formulas.lines import allocated_periods, monthly_parts, pools_of
from projections.formulas.operators import Exact
from projections.formulas.scopes import BUYER, MARKET, PLANT, PURCHASE
from projections.formulas.stated import Stated
from projections.formulas.subjects import Subject
from projections.papers.periods import Column, PaperDay
from projections.settlement.monthly import Item
from projections.settlement.span import LINES, Settlement, Shared

_UNTITLED = joined(())


class Total(NamedTuple):
    """A column's sum over some of its days."""

    column: Column
    days: Sequence[PaperDay]

    def value(self) -> Exact:
        return sum(day.value(*self.column, period) for day in self.days for period in range(len(day.rows)))


@dataclass(frozen=True)
class Entry:
    """A figure of the whole span. With no formula it is an input, and has the ledger's value."""

    figure: Figure
    account: Account
    line: str
    ledger: Exact


class Charges:
    def __init__(self, settlement: Settlement, registry: Registry, days: Sequence[PaperDay]) -> None:
        self._settlement = settlement
        self._registry = registry
        self._days = days
        self._party = days[0].party
        self._pools: dict[tuple[Account, str], tuple[Figure, dict[str, Figure]]] = {}
        self.totals: dict[Figure, Total] = {}
        self.workings: list[Entry] = []
        self.lines = [entry for account in self._accounts() for entry in self._lines_of(account)]
        inputs = {entry.figure: entry.ledger for entry in self.workings if entry.figure.formula is None}
        self.numbers = Stated(days[-1].rules, inputs | {figure: total.value() for figure, total in self.totals.items()})

    def differs(self, entry: Entry) -> bool:
        return self.numbers.value(entry.figure) != entry.ledger

    def _accounts(self) -> list[Account]:
        """An allocated plant's difference with the buyers is the single buyer's charge, and not the plant's."""
        accounts = {addend.account for day in self._days for addend in day.addends if addend.account.buyer}
        for account in self._settlement.charges:
            if self._party.scope is not PLANT:
                accounts |= {account} if account.buyer == self._party.name else set()
            elif (
                account.plant == self._party.name and self._registry.participants[account.seller].role != "single_buyer"
            ):
                accounts.add(account)
        return sorted(accounts)

    def _lines_of(self, account: Account) -> Iterator[Entry]:
        for line in LINES:
            shares = [self._share(account, line, pool) for pool in pools_of(self._settlement, account, line)]
            amount = self._settlement.charges.get(account, {}).get(line, 0)
            formula = self._sum(account, line, shares)
            if amount or formula is not ZERO:
                figure = Figure(MARKET, line, line, DONG, label("Payment"), formula=formula)
                yield Entry(
                    replace(figure, topic="ancillary" if line == "ancillary" else "charges"), account, line, amount
                )

    def _sum(self, account: Account, line: str, shares: Sequence[Expression] = ()) -> Expression:
        days: dict[tuple[Column, bool], list[PaperDay]] = {}
        for day in self._days:
            for addend in day.addends:
                if (addend.account, addend.line) == (account, line):
                    days.setdefault((Column(addend.figure, addend.subject), addend.is_deducted), []).append(day)
        added = [self._total(column, own) for (column, is_deducted), own in days.items() if not is_deducted]
        monthly = [
            self._monthly(account, item) for item in monthly_parts(self._settlement, self._registry, account, line)
        ]
        total = _added([*added, *shares, *monthly])
        for (column, is_deducted), own in days.items():
            total = total - self._total(column, own) if is_deducted else total
        return total

    def _total(self, column: Column, days: Sequence[PaperDay]) -> Figure:
        """The column is added to the papers if no period's figure needs it."""
        is_others = column.subject.name != self._party.name
        symbol = joined(["Σ", column.figure.symbol, f" ({column.subject.name})" if is_others else ""], "")
        total = Figure(MARKET, "total", symbol, column.figure.measure, column.figure.title)
        self.totals[total] = Total(column, days)
        for day in days:
            day.results.append(column)
        return total

    def _total_if_held(self, column: Column) -> Figure | None:
        days = [day for day in self._days if column.subject in day.subjects.rows]
        return self._total(column, days) if days and all(column in day.ledger for day in days) else None

    def _working(self, about: tuple[Account, str], title: Text, ledger: Exact, how: Measure | Figure) -> Figure:
        """`how` is an input's measure, or a figure whose measure, formula and article it takes."""
        figure = how if isinstance(how, Figure) else Figure(MARKET, "", "", how, _UNTITLED)
        figure = replace(figure, symbol=f"[{len(self.workings) + 1}]", title=joined([title]))
        self.workings.append(Entry(figure, *about, ledger))
        return figure

    def _monthly(self, account: Account, item: Item) -> Figure:
        about = account, item.line
        if item.periods:
            periods = allocated_periods(item, self._settlement.days)
            days = [day for day in self._days if day.date in periods]
            (column,) = {day.allocate(item.plant, periods[day.date]) for day in days}
            return self._total(column, days)
        if not (self._party.scope is PLANT and item.facts and isinstance(item.facts[0], MonthlyRegisterRead)):
            return self._working(about, item.working, item.amount, DONG)
        register, price = item.facts
        assert isinstance(register, MonthlyRegisterRead) and isinstance(price, ParameterSet)
        read = self._working(about, label("Register of the month"), Fraction(register.kwh), FINE_KWH)
        rate = self._working(about, label("Contract price"), Fraction(Decimal(price.value)), PRICE)
        metered = self._total_if_held(Column(metering.generated, self._party)) or ZERO
        title = label("Difference from the meter's register")
        return self._working(about, title, item.amount, _worked(Rounded((Rounded(read) - metered) * rate)))

    def _share(self, account: Account, line: str, shared: Shared) -> Figure:
        pool = account._replace(buyer=""), line
        if pool not in self._pools:
            self._pools[pool] = self._to_share(*pool, shared), self._weights(*pool, shared)
        total, weights = self._pools[pool]
        terms: list[Expression] = [*weights.values()] if any(shared.weights.values()) else [ONE] * len(weights)
        own = list(weights).index(account.buyer)
        formula = running_part(total, _added(terms[:own]), _added(terms[: own + 1]), _added(terms))
        title = label("Share of {buyer}", buyer=account.buyer)
        return self._working((account, line), title, shared.shares[account.buyer], _worked(formula))

    def _to_share(self, pool: Account, line: str, shared: Shared) -> Figure:
        """To a buyer it is an input, which the plant's own papers work out."""
        how = _worked(self._sum(pool, line)) if self._party.scope is PLANT else DONG
        return self._working((pool, line), label("Amount to share among the buyers"), shared.total, how)

    def _weights(self, pool: Account, line: str, shared: Shared) -> dict[str, Figure]:
        weights = {}
        for buyer, kwh in shared.weights.items():
            column = Column(buyers.qm2_from, Subject(PURCHASE, buyer, pool.plant))
            total = self._total_if_held(
                Column(metering.q, Subject(BUYER, buyer)) if shared.weighted_by == "ΣQ" else column
            )
            title = Message("papers.weight", "{weight} of {buyer}", weight=shared.weighted_by, buyer=buyer)
            weights[buyer] = self._working((pool, line), title, kwh, _worked(total, KWH) if total else KWH)
        return weights


def _worked(formula: Expression, measure: Measure = DONG) -> Figure:
    return Figure(MARKET, "", "", measure, _UNTITLED, formula=formula, topic="charges")


def _added(terms: Iterable[Expression]) -> Expression:
    terms = list(terms)
    return reduce(add, terms) if terms else ZERO
