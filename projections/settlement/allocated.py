"""The buyers' shares of the contracts that the single buyer allocates to them (C45 Art. 40(2); C16 Art. 41(2))."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, apportion, apportion_rows, round_half_away
from domain.facts.fact import Record
from domain.messages import Message
from domain.rules.payments import contract_difference
from projections.settlement import missing
from projections.settlement.inputs import or_else, or_zero
from projections.settlement.month import Item, Month
from projections.settlement.totals import DayTotals

_WORKING = Message(
    "working.allocated",
    "Σ R((contract_price − FMP) × Qc(l)), with Qc(l) {share} of the month's {qc} by forecast",
)
_PUBLISHED = Message(
    "working.allocated_published", "Σ R((contract_price − FMP) × Qc(l)), with Qc(l) {share} as published"
)


def allocate_contracts(month: Month) -> Iterator[Item]:
    for plant in sorted({plant for day in month.days for plant in day.allocated}):
        yield from _allocate(month, plant, [day for day in month.days if plant in day.allocated])


def _allocate(month: Month, plant: str, days: list[DayTotals]) -> Iterator[Item]:
    single_buyer = month.registry.single_buyer
    buyers = sorted({buyer for day in days for buyer in day.buyer_ids if month.is_own(buyer, single_buyer)})
    if not month.own_party and not any(day.bought for day in days):
        return  # no buyer is a member, so the contract stays with the single buyer
    published = np.hstack([_published_qc(month, plant, day, buyers) for day in days])
    priced = np.hstack([day.priced for day in days])
    all_published = priced.any() and not (priced & (published == ABSENT)).any()
    if month.own_party or all_published:
        by_forecast = None
        qc = or_zero(published)
    else:
        by_forecast = _by_forecast(month, plant, days, buyers)
        qc = or_else(published, by_forecast.qc)
    contract_price = (
        np.hstack([_contract_prices(month, plant, day) for day in days]) if buyers else np.zeros(1, np.int64)
    )
    fmp = np.hstack([or_zero(day.fmp) for day in days])
    rc = contract_difference(qc, contract_price, fmp)
    for row, buyer in enumerate(buyers):
        amounts = rc[row].tolist()
        share = int(qc[row].sum())
        item = Item(
            seller=single_buyer,
            buyer=buyer,
            plant=plant,
            line="rc",
            amount=sum(amounts),
            working=_PUBLISHED.filled(share=share),
            facts=(),
            kwh=share,
            periods=tuple(zip(qc[row].tolist(), amounts, strict=True)),
            published=True,
        )
        if by_forecast and (published[row] == ABSENT).all():
            working = _WORKING.filled(share=share, qc=by_forecast.month_qc)
            item = item._replace(
                working=working, facts=by_forecast.annual_plan, whole_kwh=by_forecast.month_qc, published=False
            )
        yield item


def _published_qc(month: Month, plant: str, day: DayTotals, buyers: list[str]) -> Ints:
    """By buyer and period. One party's own ledger needs it in every period with prices."""
    by_buyer = dict(zip(day.buyer_ids, day.allocated[plant].published_qc, strict=True))
    qc = np.zeros((len(buyers), len(day.priced)), np.int64)
    for row, buyer in enumerate(buyers):
        qc[row] = by_buyer.get(buyer, ABSENT)
        if month.own_party and buyer in by_buyer:
            lacking = day.priced & (qc[row] == ABSENT)
            month.gaps.flag(missing.buyer_quantity("qc_kwh", plant), [buyer], day.day, lacking[None])
    return qc


class _ByForecast(NamedTuple):
    qc: Ints  # by buyer and period
    month_qc: int
    annual_plan: tuple[Record, ...]


def _by_forecast(month: Month, plant: str, days: list[DayTotals], buyers: list[str]) -> _ByForecast:
    """The month's Qc goes to the buyers, and then to the periods, by forecast load."""
    forecasts = np.hstack([_forecasts(month, day, buyers) for day in days])
    month_qc, annual_plan = _month_qc(month, plant, days)
    # Only their ratios count, and in whole kWh the products stay within 64 bits, which is many times quicker.
    forecasts //= max(int(np.gcd.reduce(forecasts, axis=None)), 1)
    shares = apportion(month_qc, forecasts.sum(axis=1).tolist())
    return _ByForecast(apportion_rows(np.array(shares, np.int64), forecasts.T).T, month_qc, annual_plan)


def _forecasts(month: Month, day: DayTotals, buyers: list[str]) -> Ints:
    month.gaps.flag(missing.LOAD_FORECASTS, day.buyer_ids, day.day, day.forecast_wh == ABSENT)
    forecasts = np.zeros((len(buyers), len(day.priced)), np.int64)
    forecasts[[buyers.index(buyer) for buyer in day.buyer_ids]] = or_zero(day.forecast_wh)
    return forecasts


def _month_qc(month: Month, plant: str, days: list[DayTotals]) -> tuple[int, tuple[Record, ...]]:
    """The annual plan's figure (C45 Art. 40(2)), or the month-ahead plan's (C16 Art. 41(2)(b))."""
    annual_plan = month.parameter("annual_plan_kwh", plant)
    by_annual_plan = month.rulebook.allocates_annual_plan
    if by_annual_plan and annual_plan and annual_plan.valid_from in month.span:
        return round_half_away(Decimal(annual_plan.value)), (annual_plan,)
    wanted = missing.WHOLE_MONTH_QC_OR_PLAN if by_annual_plan else missing.WHOLE_MONTH_QC
    for day in days:
        if day.allocated[plant].planned_qc is None:
            month.gaps.add(wanted, plant, day.day)
    return sum(day.allocated[plant].planned_qc or 0 for day in days), ()


def _contract_prices(month: Month, plant: str, day: DayTotals) -> Ints:
    """Zero, like FMP, in a period with no prices."""
    price = day.allocated[plant].contract_price
    if price == ABSENT and day.priced.any():
        month.gaps.add(missing.parameter("contract_price"), plant, day.day)
    return day.priced * np.int64(max(price, 0))
