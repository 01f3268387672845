"""Direct purchase's yearly figures: the balancing charge, and who may take part next year (N57 Art. 5, App. IV)."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.errors import MissingFacts
from domain.exact import MICRO, positive, round_half_away, times, unscaled
from domain.facts.direct_purchase import (
    BANDS,
    COMPONENTS,
    BalancingCostReported,
    ForwardContractSigned,
    PrivateWireAgreed,
    RetailSalesReported,
    TimeOfUseRegistersRead,
)
from domain.market_time import ONE_DAY, Span
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import Incomplete, or_zero
from projections.settlement.readings import MeterReadings
from projections.settlement.roster import MeterGroup

LARGE_CUSTOMER_KWH = 200_000  # a month, in C16, unless the parameter dppa_threshold_kwh says otherwise


def _months(first: date) -> Iterator[Span]:
    for _ in range(12):
        yield (month := Span.month_of(first))
        first = month.last + ONE_DAY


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
    span, gaps = Span(date(year - 2, 10, 1), date(year - 1, 9, 30)), Findings()
    costs, sales = (
        [c for c in facts.records(BalancingCostReported) if c.year == year],
        facts.records(RetailSalesReported, span),
    )
    for name in sorted(set(COMPONENTS) - {cost.component for cost in costs}):
        gaps.add(f"balancing_costs for {year} (a cost of 0 if there was none)", name)
    for supplier in sorted({sale.supplier for sale in sales}) or ["any supplier"]:
        reported = {sale.month for sale in sales if sale.supplier == supplier}
        for month in (month for month in _months(span.first) if str(month) not in reported):
            gaps.add(f"retail_sales for {month}", supplier)
    gaps.refuse(f"work out the balancing charge for {year}")
    if not (sales_kwh := round_half_away(sum(sale.sales_kwh for sale in sales))):
        raise MissingFacts(f"The retail_sales of {span} add up to zero, so no charge per kWh can be worked out.")
    worth = _worth_at_fmp(facts, span, {cost.plant for cost in costs if cost.plant and cost.at_fmp is None})
    components = [
        Component(name, sum(c.cost for c in own), sum(worth[c.plant] if c.at_fmp is None else c.at_fmp for c in own))
        for name in COMPONENTS
        for own in [[cost for cost in costs if cost.component == name]]
    ]
    return BalancingCharge(year, span, components, sales_kwh)


def _worth_at_fmp(facts: Facts, span: Span, plants: Collection[str]) -> Counter[str]:
    """Σ R(Qmq⁺ × FMP), over the periods that have prices."""
    engine, gaps, worth = Engine(facts), Findings(), Counter[str]()
    for day in span if plants else ():
        try:
            settled = engine.settle(day)
        except Incomplete as incomplete:
            gaps.extend(incomplete.gaps)
            continue
        fmp, standing = settled.price_schedule.fmp, settled.participation
        fmp = settled.inputs.require_price("smp and can", fmp, standing.priced)
        gaps.extend(settled.inputs.gaps)
        values = times(settled.metered.generated, or_zero(fmp)).sum(axis=1).tolist()
        worth.update(
            {p: value for p, value in zip(settled.inputs.roster.plant_ids, values, strict=True) if p in plants}
        )
    gaps.refuse("value the plants' output at FMP (or give at_fmp in balancing_costs)")
    return worth


class Eligibility(NamedTuple):
    customer: str
    joined: date
    mean_kwh: int | None  # a month; None for one that joined too lately to be tested
    threshold_kwh: int
    eligible: bool


def eligibility(facts: Facts, year: int) -> list[Eligibility]:
    """For a year, by use from November two years before to October of the year before (Art. 5(2)(b))."""
    engine, gaps, first, last = Engine(facts), Findings(), date(year - 2, 11, 1), date(year - 1, 10, 31)
    joined: dict[str, date] = {}
    agreements: list[ForwardContractSigned | PrivateWireAgreed]
    agreements = [*facts.records(ForwardContractSigned), *facts.records(PrivateWireAgreed)]
    for agreement in sorted(agreements, key=lambda agreement: agreement.valid_from):
        if agreement.valid_from.year < year:
            joined.setdefault(agreement.customer, agreement.valid_from)
    used: Counter[str] = Counter()
    tested = sorted(customer for customer, day in joined.items() if day <= first)
    for month in _months(first):
        used.update(_month_of_use(engine, month, tested, gaps))
    gaps.refuse(f"tell who is eligible in {year}")
    found = []
    for customer, day in sorted(joined.items()):
        least = round_half_away(
            Decimal(engine.registry.parameters.text("dppa_threshold_kwh", last, customer) or LARGE_CUSTOMER_KWH)
        )
        mean = round_half_away(Fraction(used[customer], 12)) if customer in tested else None
        found.append(Eligibility(customer, day, mean, least, mean is None or used[customer] >= 12 * least))
    return found


def _month_of_use(engine: Engine, month: Span, customers: list[str], gaps: Findings) -> Counter[str]:
    """By the month's registers where they are on record, and else by its intervals."""
    registers = engine.facts.records(TimeOfUseRegistersRead, month)
    used = Counter({r.customer: sum(round_half_away(getattr(r, f"{band}_kwh")) for band in BANDS) for r in registers})
    unread = [customer for customer in customers if customer not in used]
    for day in month if unread else ():
        inputs = engine.inputs(day, or_half_hourly=True)
        meters = MeterGroup(inputs.roster, "main", {name: row for row, name in enumerate(unread)}, len(unread))
        for customer, kwh, metered in zip(
            unread, MeterReadings(inputs).of(meters).kwh, meters.metered[:, 0], strict=True
        ):
            used[customer] += int(positive(kwh).sum())
            if not metered:
                gaps.add("a main meter, or time_of_use_registers", customer, day)
        gaps.extend(inputs.gaps)
    return used
