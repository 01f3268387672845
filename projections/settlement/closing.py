"""Closes a span: adds its days up into charges, with the lines of its whole months (C45 Art. 93, 97-98, 104, 109)."""

from collections import Counter
from collections.abc import Sequence

from domain.errors import MissingFacts
from domain.exact import apportion
from domain.invoices import Account, Charges
from domain.market_time import Span
from domain.messages import Message, some_of
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement import missing
from projections.settlement.day import settling
from projections.settlement.month import Month
from projections.settlement.monthly import monthly_items
from projections.settlement.operating_events import only_declared
from projections.settlement.result import DayResult
from projections.settlement.settlement import LINES, Settlement, Shared, total

Amounts = Counter[tuple[Account, str]]
Pool = Counter[tuple[str, str, str]]
"""What the buyers are to share, by (owner, plant, line)."""

_NOBODY = Message(
    "settle.nobody", "Cannot settle {span}: no plant, buyer or customer is registered then. Import them first."
)
_ONLY_DECLARED = Message(
    "notice.only_declared", "An event ({kind}) is only declared, and is not used until the operator confirms it"
)
_PART_MONTHS = Message("notice.part_months", "The lines that exist only for a whole month are left out for {months}")
_UNCHARGED = Message("notice.uncharged", "The plant is not charged, so its {line} is left out")
_NO_BUYER = Message("notice.no_buyer", "No buyer has a meter here, so charges to the buyers are left out")


def close_span(facts: Facts, span: Span, results: Sequence[DayResult]) -> Settlement:
    """`results` has each day of the span, wherever it was settled. No day is settled here, and none is changed."""
    days = [result.totals for result in results]
    assert [day.day for day in days] == list(span)
    if not any(day.generated or day.bought or day.time_of_use for day in days):
        raise MissingFacts(_NOBODY.filled(span=span))
    settlement = Settlement(span, facts.position, days, [result.digest for result in results])
    for result in results:
        settlement.notices.extend(result.notices)
    for event in only_declared(facts, span):
        first_day = max(event.start.date(), span.first)
        settlement.notices.add(_ONLY_DECLARED.filled(kind=event.kind), event.subject, first_day)

    registry = Registry(facts)
    gaps = Findings()
    for month in _whole_months(settlement, registry):
        closing = Month(facts, registry, month, settlement.days_in(month), gaps, settlement.notices)
        settlement.items += monthly_items(closing)  # Art. 104
    settlement.charges = _in_order(_add_up(settlement, registry))
    _require_payers(settlement, registry, gaps)
    gaps.refuse(settling(span))
    return settlement


def _whole_months(settlement: Settlement, registry: Registry) -> list[Span]:
    """Those whose monthly lines the span has. The others are noted."""
    span = settlement.span
    whole = []
    for month in dict.fromkeys(Span.month_of(day) for day in span):
        within = span.first <= month.first and month.last <= span.last
        if month == span or (within and registry.rulebook(month.last).span_has_month_lines):
            whole.append(month)
        else:
            settlement.part_months.append(month)
    if settlement.part_months and len(span) > 1:
        settlement.notices.add(_PART_MONTHS.filled(months=some_of(settlement.part_months)))
    return whole


def _add_up(settlement: Settlement, registry: Registry) -> Amounts:
    amounts = total(day.charges for day in settlement.days)
    pools = {settlement.span: total(day.pooled for day in settlement.days)}
    for item in settlement.items:
        month = item.month or settlement.span
        if item.buyer:
            amounts[Account(item.seller, item.buyer, item.plant), item.line] += item.amount
            continue
        contract = registry.plants.nearest(item.plant, month.last).contract
        if contract is None or item.plant in settlement.days_in(month)[-1].uncharged:
            settlement.notices.add(_UNCHARGED.filled(line=item.line), item.plant)
        elif contract == "buyers" and registry.rulebook(month.last).wholesale_buyers:
            pools.setdefault(month, Counter())[item.seller, item.plant, item.line] += item.amount
        else:
            amounts[Account(item.seller, registry.single_buyer, item.plant), item.line] += item.amount
    for span, pool in pools.items():
        _share_among_buyers(settlement, span, pool)
    for (owner, plant, line), shared in settlement.shared.items():
        for buyer, share in shared.shares.items():
            amounts[Account(owner, buyer, plant), line] += share
    return amounts


def _share_among_buyers(settlement: Settlement, span: Span, pool: Pool) -> None:
    """The uplift goes by the energy that each took from the plant (Art. 93), and the rest by metered energy."""
    days = settlement.days_in(span)
    bought = dict(sorted(total(day.bought for day in days).items()))
    qm2 = total(day.qm2 for day in days)
    settlement.unbilled |= {plant for day in days if not day.buyer_ids for _, plant, _ in day.pooled}
    settlement.unbilled |= {plant for _, plant, _ in pool if not bought}
    for (owner, plant, line), amount in pool.items():
        from_plant = {buyer: qm2[owner, plant, buyer] for buyer in bought}
        by_qm2 = line == "uplift" and any(from_plant.values())
        weights = from_plant if by_qm2 else bought
        shares = dict(zip(weights, apportion(amount, list(weights.values())), strict=True))
        shared = Shared(amount, "ΣQm2" if by_qm2 else "ΣQ", weights, shares, span)
        if earlier := settlement.shared.get((owner, plant, line)):
            shared = _together(*(earlier.months or [earlier]), shared)
        settlement.shared[owner, plant, line] = shared


def _together(*months: Shared) -> Shared:
    return Shared(
        total=sum(month.total for month in months),
        weighted_by=months[0].weighted_by,
        weights=dict(total(Counter(month.weights) for month in months)),
        shares=dict(total(Counter(month.shares) for month in months)),
        span=Span(months[0].span.first, months[-1].span.last),
        months=months,
    )


def _in_order(amounts: Amounts) -> Charges:
    """A line of zero is left out."""
    charges: Charges = {}
    for account, line in sorted(amounts, key=lambda key: (key[0], LINES.index(key[1]))):
        if amounts[account, line]:
            charges.setdefault(account, {})[line] = amounts[account, line]
    return charges


def _require_payers(settlement: Settlement, registry: Registry, gaps: Findings) -> None:
    if not all(account.seller and account.buyer for account in settlement.charges):
        gaps.add(missing.SINGLE_BUYER)
    for plant in sorted(settlement.unbilled):
        if registry.whole_market(settlement.span.last):
            gaps.add(missing.METERED_BUYER, plant)
        settlement.notices.add(_NO_BUYER, plant)
