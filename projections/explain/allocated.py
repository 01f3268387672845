"""Explains a wholesale buyer's part of an allocated plant's contract difference (C45 Art. 40(2), 93)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from domain.exact import MILLI, plain
from domain.facts.series import ContractQuantitiesSet, LoadForecast
from domain.messages import Message, Text
from projections.explain.node import Node, Owner
from projections.explain.period import Period
from projections.explain.published import buyer_quantity
from projections.explain.sums import Days, OfPeriod
from projections.formulas import buyers, contracts, payments, prices
from projections.formulas.articles import article
from projections.formulas.expression import DONG, KWH
from projections.formulas.lines import allocated_periods
from projections.formulas.notation import printed
from projections.formulas.stated import Stated
from projections.formulas.subjects import THE_MARKET, Subject
from projections.settlement.monthly import Item
from projections.settlement.totals import DayTotals

_OVER_DAYS = Message("explain.over_days", "the sum over its days")


@dataclass(frozen=True)
class AllocatedContract:
    item: Item
    month: list[DayTotals]
    days: Days

    @property
    def _buyer(self) -> Owner:
        return Owner("buyer", self.item.buyer)

    @property
    def _plant(self) -> Owner:
        return Owner("plant", self.item.plant)

    @cached_property
    def _periods(self) -> dict[date, tuple[tuple[int, int], ...]]:
        return allocated_periods(self.item, self.month)

    @cached_property
    def _allocated_days(self) -> list[DayTotals]:
        return [day for day in self.month if day.day in self._periods]

    def by_day(self) -> Iterator[Node]:
        for day, periods in self._periods.items():
            if amount := sum(amount for _, amount in periods):
                head = Node("rc", amount, owner=self._buyer, unit=DONG.unit)
                yield self._day(head, day, lambda p: [self.rc(p)])

    def rc(self, p: Period) -> Node | None:
        kwh, amount = self._periods[p.date][p.column]
        if not amount:
            return None
        quantity = self._quantity(p, kwh)
        plant = Subject(payments.contract_price.scope, self.item.plant)
        numbers = {
            buyers.allocated_qc: kwh,
            prices.fmp: p.figures.value(prices.fmp, THE_MARKET, p.column),
            payments.contract_price: p.figures.value(payments.contract_price, plant, p.column),
        }
        return p.named("rc", self._buyer, (amount, DONG), "buyers_rc").worked(
            printed(buyers.allocated_rc, Stated(p.figures.rules, numbers)),
            lambda: [p.parameter("contract_price", self._plant), p.of(prices.fmp), quantity],
        )

    def _quantity(self, p: Period, kwh: int) -> Node:
        if published := buyer_quantity(p, self.item.buyer, self.item.plant, "qc_kwh"):
            return published
        formula = Message("explain.allocated_qc", "its part of the month's Qc(l), by this period's load forecast")
        return p.named("qc", self._buyer, (kwh, KWH), "buyers_rc").worked(
            formula, lambda: [self._buyers_qc, p.series(LoadForecast, self.item.buyer, self._buyer)]
        )

    @cached_property
    def _buyers_qc(self) -> Node:
        every_buyer = sorted({buyer for day in self._allocated_days for buyer in day.buyer_ids})
        formula = Message(
            "explain.buyers_qc",
            "its part of the plant's Qc {kwh}, by each buyer's load forecast for the month",
            kwh=self.item.whole_kwh,
        )
        head = self._of_month(Message("explain.month_qc_l", "Qc(l) of the month"), self._buyer, self.item.kwh)
        return head.worked(formula, lambda: [self._qc(), *map(self._forecast, every_buyer)])

    def _qc(self) -> Node:
        head = self._of_month(Message("explain.month_qc", "Qc of the month"), self._plant, self.item.whole_kwh)
        if self.item.facts:
            plans = [self.days.leaves.record(plan, self._plant) for plan in self.item.facts]
            return head.worked("R(annual_plan_kwh)", lambda: plans)
        planned = {day.day: day.allocated[self.item.plant].planned_qc or 0 for day in self._allocated_days}
        heads = {day: Node("qc", kwh, owner=self._plant, unit=KWH.unit) for day, kwh in planned.items()}
        return head.worked(_OVER_DAYS, lambda: [self._day(each, day, self._planned) for day, each in heads.items()])

    def _planned(self, p: Period) -> list[Node | None]:
        row = p.roster.plant_row[self.item.plant]
        if p.day.contracts.by_alpha[row, 0]:
            return [p.of(contracts.planned_qc, row)]
        return [p.series(ContractQuantitiesSet, self.item.plant, self._plant)]

    def _forecast(self, buyer: str) -> Node:
        owner = Owner("buyer", buyer)
        by_day_wh = {
            day.day: int(day.forecast_wh[day.buyer_ids.index(buyer)].sum())
            for day in self._allocated_days
            if buyer in day.buyer_ids
        }
        daily = Node.titled(Message("explain.forecast", "load forecast"), None, owner, "", KWH.unit)
        days = [
            self._day(replace(daily, value=plain(wh, MILLI)), day, lambda p: [p.series(LoadForecast, buyer, owner)])
            for day, wh in by_day_wh.items()
        ]
        title = Message("explain.month_forecast", "load forecast of the month")
        return self._of_month(title, owner, plain(sum(by_day_wh.values()), MILLI)).worked(_OVER_DAYS, lambda: days)

    def _of_month(self, title: Text, owner: Owner, kwh: int | str | None) -> Node:
        return Node.titled(title, kwh, owner, article("buyers_rc", self._allocated_days[-1].rulebook), KWH.unit)

    def _day(self, head: Node, day: date, of_period: OfPeriod) -> Node:
        return self.days.total(head, day, "buyers_rc", of_period)
