"""The yearly balancing charge of direct purchase (N57 App. IV)."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.errors import MissingFacts
from domain.exact import MICRO, round_half_away, times, unscaled
from domain.facts.direct_purchase import (
    COMPONENTS,
    BalancingCostReported,
    RetailSalesReported,
)
from domain.market_time import Span
from domain.messages import Message, joined
from projections.direct_purchase.months import twelve_months_from
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import complete_days, or_zero


class Component(NamedTuple):
    name: str
    cost: int
    at_fmp: int  # what its plants' output was worth in the market


@dataclass(frozen=True)
class BalancingCharge:
    year: int
    span: Span
    components: list[Component]
    sales_kwh: int

    def per_kwh(self, *components: Component) -> Decimal:
        """R6 of the given components, or of all seven: the charge is rounded once."""
        net = sum(component.cost - component.at_fmp for component in components or self.components)
        return unscaled(round_half_away(Fraction(net * MICRO, self.sales_kwh)))


def balancing_charge(facts: Facts, year: int) -> BalancingCharge:
    """For a year, from October two years before to September of the year before."""
    span = Span(date(year - 2, 10, 1), date(year - 1, 9, 30))
    gaps = Findings()
    costs = [cost for cost in facts.records(BalancingCostReported) if cost.year == year]
    sales = facts.records(RetailSalesReported, span)
    any_supplier = Message("gap.any_supplier", "any supplier")
    for name in sorted(set(COMPONENTS) - {cost.component for cost in costs}):
        gaps.add(
            Message("gap.balancing_costs", "balancing_costs for {year} (a cost of 0 if there was none)", year=year),
            name,
        )
    for supplier in sorted({sale.supplier for sale in sales}) or [""]:
        reported = {sale.month for sale in sales if sale.supplier == supplier}
        for month in (month for month in twelve_months_from(span.first) if str(month) not in reported):
            lacking = Message("gap.retail_sales", "retail_sales for {month}", month=month)
            gaps.add(lacking if supplier else joined([lacking, any_supplier], ": "), supplier)
    gaps.refuse(Message("doing.balancing_charge", "work out the balancing charge for {year}", year=year))
    if not (sales_kwh := round_half_away(sum(sale.sales_kwh for sale in sales))):
        raise MissingFacts(
            Message(
                "balancing.no_sales",
                "The retail_sales of {span} add up to zero, so no charge per kWh can be worked out.",
                span=span,
            )
        )
    worth = _worth_at_fmp(facts, span, {cost.plant for cost in costs if cost.plant and cost.at_fmp is None})
    components = [
        Component(name, sum(c.cost for c in own), sum(worth[c.plant] if c.at_fmp is None else c.at_fmp for c in own))
        for name in COMPONENTS
        for own in [[cost for cost in costs if cost.component == name]]
    ]
    return BalancingCharge(year, span, components, sales_kwh)


def _worth_at_fmp(facts: Facts, span: Span, plants: Collection[str]) -> Counter[str]:
    """Σ R(Qmq⁺ × FMP), over the periods that have prices."""
    engine = Engine(facts)
    gaps = Findings()
    worth = Counter[str]()
    for settled in complete_days(span if plants else (), engine.settle, gaps):
        wanted = Message("gap.smp_and_can_for_worth", "smp and can")
        fmp = settled.inputs.require_price(wanted, settled.price_schedule.fmp, settled.participation.priced)
        gaps.extend(settled.inputs.gaps)
        values = times(settled.metered.generated, or_zero(fmp)).sum(axis=1).tolist()
        worth.update(
            {p: value for p, value in zip(settled.inputs.roster.plant_ids, values, strict=True) if p in plants}
        )
    gaps.refuse(Message("doing.value_at_fmp", "value the plants' output at FMP (or give at_fmp in balancing_costs)"))
    return worth
