"""Who may take part in direct purchase next year (N57 Art. 5)."""

from collections import Counter
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.exact import positive, round_half_away
from domain.facts.direct_purchase import (
    BANDS,
    ForwardContractSigned,
    PrivateWireAgreed,
    TimeOfUseRegistersRead,
)
from domain.facts.metering import MeterRead
from domain.market_time import Span
from domain.messages import Message
from projections.direct_purchase.months import twelve_months_from
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.readings import MeterReadings
from projections.settlement.roster import MeterGroup

LARGE_CUSTOMER_KWH = 200_000  # a month, in C16, unless the parameter dppa_threshold_kwh says otherwise


class Eligibility(NamedTuple):
    customer: str
    joined: date
    mean_kwh: int | None  # a month; None for one that joined too lately to be tested
    threshold_kwh: int
    eligible: bool


def eligibility(facts: Facts, year: int) -> list[Eligibility]:
    """For a year, by use from November two years before to October of the year before (Art. 5(2)(b))."""
    engine = Engine(facts)
    gaps = Findings()
    first = date(year - 2, 11, 1)
    last = date(year - 1, 10, 31)
    joined: dict[str, date] = {}
    agreements: list[ForwardContractSigned | PrivateWireAgreed]
    agreements = [*facts.records(ForwardContractSigned), *facts.records(PrivateWireAgreed)]
    for agreement in sorted(agreements, key=lambda agreement: agreement.valid_from):
        if agreement.valid_from.year < year:
            joined.setdefault(agreement.customer, agreement.valid_from)
    used: Counter[str] = Counter()
    tested = sorted(customer for customer, day in joined.items() if day <= first)
    for month in twelve_months_from(first):
        used.update(_month_of_use(engine, month, tested, gaps))
    gaps.refuse(Message("doing.eligibility", "tell who is eligible in {year}", year=year))
    found = []
    for customer, day in sorted(joined.items()):
        least = threshold_kwh(engine.registry, customer, last)
        mean = round_half_away(Fraction(used[customer], 12)) if customer in tested else None
        found.append(Eligibility(customer, day, mean, least, mean is None or used[customer] >= 12 * least))
    return found


def threshold_kwh(registry: Registry, customer: str, day: date) -> int:
    return round_half_away(Decimal(registry.parameters.text("dppa_threshold_kwh", day, customer) or LARGE_CUSTOMER_KWH))


def use_before(facts: Facts, customer: str, day: date) -> int | None:
    """Over the twelve whole months before a day. None for a newer customer; a later gap is refused (Art. 5(2)(a))."""
    engine = Engine(facts)
    gaps = Findings()
    first, *others = twelve_months_from(date(day.year - 1, day.month, 1))
    used = _month_of_use(engine, first, [customer], gaps)
    if gaps:
        return None
    for month in others:
        used.update(_month_of_use(engine, month, [customer], gaps))
    gaps.refuse(Message("doing.mean_use", "work out the mean use of {customer}", customer=customer))
    return used[customer]


def has_a_year_of_use(facts: Facts, registry: Registry, contracts: list[ForwardContractSigned], year: int) -> bool:
    """A quick test of whether the record of any of their customers goes back far enough for `eligibility`."""
    first = Span.of_day(date(year - 2, 11, 1))
    customers = {contract.customer for contract in contracts}
    if not customers:
        return False
    meters = [meter.meter for meter in registry.meters.on(first.first) if meter.subject in customers]
    return bool(facts.records(TimeOfUseRegistersRead, first) or (meters and facts.sheets(MeterRead, first, meters)))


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
                gaps.add(Message("gap.customer_meter", "a main meter, or time_of_use_registers"), customer, day)
        gaps.extend(inputs.gaps)
    return used
