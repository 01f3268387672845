"""Closes a span: adds its days up into charges, with the lines of its whole months (C45 Art. 93, 97-98, 104, 109)."""

from collections.abc import Sequence

from domain.errors import MissingFacts
from domain.invoices import Charges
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
from projections.settlement.settlement import LINES, Settlement
from projections.settlement.sharing import Amounts, add_up

_NOBODY = Message(
    "settle.nobody", "Cannot settle {span}: no plant, buyer or customer is registered then. Import them first."
)
_ONLY_DECLARED = Message(
    "notice.only_declared", "An event ({kind}) is only declared, and is not used until the operator confirms it"
)
_PART_MONTHS = Message("notice.part_months", "The lines that exist only for a whole month are left out for {months}")
_LACKS_PUBLISHED = Message(
    "notice.lacks_published",
    "An allocated plant's rc, and the lines of buyer_charges, exist only for a whole month, "
    "so are left out for {months}",
)
_NO_BUYER = Message("notice.no_buyer", "No buyer has a meter here, so charges to the buyers are left out")


def close_span(facts: Facts, span: Span, results: Sequence[DayResult]) -> Settlement:
    """`results` has each day of the span, wherever it was settled. No day is settled here, and none is changed."""
    days = [result.totals for result in results]
    assert [day.day for day in days] == list(span)
    if not any(day.generated or day.buyer_ids or day.time_of_use or day.wired for day in days):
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
    settlement.charges = _in_order(add_up(settlement, registry))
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
    buying = {Span.month_of(day.day) for day in settlement.days if day.own_party and (day.qm2 or day.allocated)}
    if lacking := [month for month in settlement.part_months if month in buying]:
        settlement.notices.add(_LACKS_PUBLISHED.filled(months=some_of(lacking)))
    return whole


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
