"""Explains a wholesale buyer's part of an allocated plant's contract difference (C45 Art. 40(2), 93)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

from domain.exact import MILLI, plain
from domain.facts.series import ContractQuantitiesSet, LoadForecast
from projections.explain.articles import article
from projections.explain.contracts import planned_qc
from projections.explain.leaves import Leaves
from projections.explain.market import fmp
from projections.explain.node import Inputs, Node, Owner
from projections.explain.period import DONG, KWH, Period
from projections.settlement.monthly import Item
from projections.settlement.totals import DayTotals

OfPeriod = Callable[[Period], Node | None]


@dataclass(frozen=True)
class AllocatedContract:
    item: Item
    days: list[DayTotals]  # those of its month on which the plant is allocated
    leaves: Leaves
    periods_of: Callable[[date], list[Period]]

    @property
    def _buyer(self) -> Owner:
        return Owner("buyer", self.item.buyer)

    @property
    def _plant(self) -> Owner:
        return Owner("plant", self.item.plant)

    def by_day(self) -> Iterator[Node]:
        first = 0
        for day in self.days:
            periods = self.item.periods[first : first + len(day.priced)]
            first += len(periods)
            if amount := sum(amount for _, amount in periods):
                yield self._day("rc", self._buyer, day.day, (amount, DONG), partial(self._rc, periods))

    def _rc(self, periods: tuple[tuple[int, int], ...], p: Period) -> Node | None:
        kwh, amount = periods[p.column]
        if not amount:
            return None
        formula = "its part of the month's Qc(l), by this period's load forecast"
        quantity = p.node("qc", self._buyer, (kwh, KWH), formula, "buyers_rc", lambda: self._of_quantity(p))
        price = p.parameter("contract_price", self._plant)
        numbers = f"R(({p.number('contract_price', self._plant)} − {fmp(p).value}) × {kwh})"
        formula = f"R((contract_price − FMP) × Qc(l)) = {numbers}"
        return p.node("rc", self._buyer, (amount, DONG), formula, "buyers_rc", lambda: [price, fmp(p), quantity])

    def _of_quantity(self, p: Period) -> list[Node | None]:
        return [self._buyers_qc, p.series(LoadForecast, self.item.buyer, self._buyer)]

    @cached_property
    def _buyers_qc(self) -> Node:
        buyers = sorted({buyer for day in self.days for buyer in day.buyer_ids})
        formula = f"its part of the plant's Qc {self.item.whole_kwh}, by each buyer's load forecast for the month"
        return self._month(
            "Qc(l) of the month",
            self._buyer,
            self.item.kwh,
            formula,
            lambda: [self._qc(), *map(self._forecast, buyers)],
        )

    def _qc(self) -> Node:
        if self.item.facts:
            plans = [self.leaves.record(plan, self._plant) for plan in self.item.facts]
            return self._month("Qc of the month", self._plant, self.item.whole_kwh, "R(annual_plan_kwh)", lambda: plans)
        planned = {day.day: day.allocated[self.item.plant].planned_qc or 0 for day in self.days}
        days = [self._day("qc", self._plant, day, (kwh, KWH), self._planned) for day, kwh in planned.items()]
        return self._month("Qc of the month", self._plant, self.item.whole_kwh, "the sum over its days", lambda: days)

    def _planned(self, p: Period) -> Node | None:
        row = p.roster.plant_row[self.item.plant]
        if p.day.contracts.by_alpha[row, 0]:
            return planned_qc(p, row)
        return p.series(ContractQuantitiesSet, self.item.plant, self._plant)

    def _forecast(self, buyer: str) -> Node:
        owner = Owner("buyer", buyer)
        by_day_wh = {
            day.day: int(day.forecast_wh[day.buyer_ids.index(buyer)].sum())
            for day in self.days
            if buyer in day.buyer_ids
        }
        days = [
            self._day(
                "load forecast", owner, day, (plain(wh, MILLI), KWH), lambda p: p.series(LoadForecast, buyer, owner)
            )
            for day, wh in by_day_wh.items()
        ]
        total = plain(sum(by_day_wh.values()), MILLI)
        return self._month("load forecast of the month", owner, total, "the sum over its days", lambda: days)

    def _month(self, figure: str, owner: Owner, kwh: int | str | None, formula: str, inputs: Inputs) -> Node:
        return Node(figure, kwh, formula, self._article(self.days[-1].day), inputs, owner, unit=KWH)

    def _day(self, figure: str, owner: Owner, day: date, value: tuple[int | str, str], of_period: OfPeriod) -> Node:
        def inputs() -> Iterator[Node | None]:
            return map(of_period, self.periods_of(day))

        total, unit = value
        formula = "the sum over its periods"
        return Node(figure, total, formula, self._article(day), inputs, owner, day, unit=unit, is_sum=True)

    def _article(self, day: date) -> str:
        return article("buyers_rc", self.leaves.registry.rulebook(day).name)
