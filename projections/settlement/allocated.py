"""The buyers' shares of the contracts that the single buyer allocates to them (C45 Art. 40(2); C16 Art. 41(2))."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from domain.exact import ABSENT, Ints, apportion, apportion_rows, round_half_away
from domain.facts.fact import Record
from domain.messages import Message
from domain.rules.payments import contract_difference
from projections.settlement import missing
from projections.settlement.inputs import or_zero
from projections.settlement.month import Item, Month
from projections.settlement.totals import DayTotals

_WORKING = Message(
    "working.allocated",
    "Σ R((contract_price − FMP) × Qc(l)), with Qc(l) {share} of the month's {qc} by forecast",
)


def allocate_contracts(month: Month) -> Iterator[Item]:
    for plant in sorted({plant for day in month.days for plant in day.allocated}):
        yield from _allocate(month, plant, [day for day in month.days if plant in day.allocated])


def _allocate(month: Month, plant: str, days: list[DayTotals]) -> Iterator[Item]:
    """The month's Qc goes to the buyers, and then to the periods, by forecast load."""
    buyers = sorted({buyer for day in days for buyer in day.buyer_ids})
    forecasts = np.hstack([_forecasts(month, day, buyers) for day in days])
    month_qc, annual_plan = _month_qc(month, plant, days)
    shares = apportion(month_qc, forecasts.sum(axis=1).tolist())
    qc = apportion_rows(np.array(shares, np.int64), forecasts.T).T
    contract_price = np.hstack([_contract_prices(month, plant, day) for day in days])
    fmp = np.hstack([or_zero(day.fmp) for day in days])
    rc = contract_difference(qc, contract_price, fmp)
    for row, buyer in enumerate(buyers):
        amounts = rc[row].tolist()
        yield Item(
            seller=month.registry.single_buyer,
            buyer=buyer,
            plant=plant,
            line="rc",
            amount=sum(amounts),
            working=_WORKING.filled(share=shares[row], qc=month_qc),
            facts=annual_plan,
            kwh=shares[row],
            periods=tuple(zip(qc[row].tolist(), amounts, strict=True)),
            whole_kwh=month_qc,
        )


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


def _contract_prices(month: Month, plant: str, day: DayTotals) -> list[int]:
    """Zero, like FMP, in a period with no prices."""
    price = day.allocated[plant].contract_price
    if price == ABSENT and day.priced.any():
        month.gaps.add(missing.parameter("contract_price"), plant, day.day)
    return [max(price, 0) if priced else 0 for priced in day.priced]
