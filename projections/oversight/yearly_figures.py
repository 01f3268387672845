"""Two yearly figures that settle nothing by themselves: the service charge, and the buyers' shares of Qc."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.errors import MissingFacts, Refusal
from domain.exact import MICRO, MILLI, apportion, round_half_away, scaled, unscaled
from domain.facts.agreed import ServiceCostReported
from domain.market_time import Span
from domain.messages import Message
from domain.planning.quantity_tables import MonthlyLoadForecast
from projections.facts.in_force import Facts
from projections.planning.book import PlanBook
from projections.planning.year import planned_month


def service_charge(facts: Facts, year: int) -> Decimal:
    """R6(Σ(cost + profit) / sales_kwh), in đ/kWh (N57 Art. 16(4))."""
    rows = [row for row in facts.records(ServiceCostReported) if row.year == year]
    if not rows:
        raise MissingFacts(Message("service.no_costs", "service_costs has no row for {year}. Import them.", year=year))
    sales_kwh, *others = {row.sales_kwh for row in rows}
    if others or not sales_kwh:
        unequal = Message("service.sales", "Each row of service_costs for {year} needs the same sales_kwh, above 0.")
        raise Refusal(unequal.filled(year=year))
    return unscaled(round_half_away(sum(row.cost + row.profit for row in rows) * MICRO / Fraction(sales_kwh)))


class BuyersShare(NamedTuple):
    plant: str
    month: str
    buyer: str
    qc_kwh: int


def buyers_shares(facts: Facts, year: int) -> list[BuyersShare]:
    """Each month's Qc, by the year-ahead forecasts of the buyers that are members in it (C45 Art. 28(2))."""
    book = PlanBook(facts)
    registry = book.registry
    shares = []
    for month in (Span.parse_month(f"{year}-{number:02}") for number in range(1, 13)):
        settled = (registry.as_settled(plant, day) for day in month for plant in registry.plants.on(day))
        shared = (plant for plant in settled if plant.contract in ("allocated", "buyers"))
        plants = sorted({plant.plant for plant in shared if plant.participation == "direct"})
        buyers = [
            name for name in registry.with_role("buyer") if any(registry.members.includes(name, d) for d in month)
        ]
        for plant in plants if buyers else ():
            forecasts = (book.need(MonthlyLoadForecast, buyer, month, "year_ahead").event for buyer in buyers)
            weights = [scaled(forecast.forecast_kwh, MILLI) for forecast in forecasts]
            parts = apportion(round_half_away(planned_month(book, plant, month).value), weights)
            shares += [BuyersShare(plant, str(month), *part) for part in zip(buyers, parts, strict=True)]
    return shares
