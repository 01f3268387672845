"""Checks a paid start against Decision 13, Art. 36-37, as far as the ledger holds the facts."""

from datetime import timedelta
from typing import NamedTuple

from domain.billing.tables import RegionalPricePublished
from domain.exact import MICRO, plain
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import DAY_S, FIRST_DAY, Span, day_at, midnight_s, moment_at, second_of
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.bid_book import BidBook
from projections.settlement.operating_events import EventLog, counted_events
from projections.settlement.submissions import Submissions

LOOKS_BACK = timedelta(days=62)
_ORDERED = "the operator ordered both the stop and the start"
_BID_AT_FLOOR = "at the stop, the first band was bid at the floor"
_PRICE_AT_FLOOR = "at the stop, the regional marginal price was at or under the floor"
_NO_REPAIR = "no repair or outage came between"


class Condition(NamedTuple):
    rule: str
    met: bool | None  # None when the ledger does not hold the facts
    detail: str


def check_paid_start(facts: Facts, registry: Registry, event: OperatingEventLogged) -> list[Condition]:
    """One boiler's stop (Art. 37) takes the unit to no order of 0 MW, so it cannot be checked from the orders."""
    orders = _orders(facts, event)
    stop_s = _stop_s(orders, second_of(event.start))
    if stop_s is None:
        detail = f"no order that stops {event.subject} is on record before it"
        return [Condition(rule, None, detail) for rule in (_ORDERED, _BID_AT_FLOOR, _PRICE_AT_FLOOR, _NO_REPAIR)]
    start_s = next((second for second, kw in orders if second > stop_s and kw), None)
    started = f"to start at {moment_at(start_s)}" if start_s else "no order to start is on record"
    return [
        Condition(_ORDERED, True if start_s else None, f"ordered to stop at {moment_at(stop_s)}; {started}"),
        *_at_the_floor(facts, registry, event.subject, stop_s),
        _no_repair(facts, event, stop_s),
    ]


def unmet(conditions: list[Condition]) -> list[str]:
    return [f"{condition.rule} ({condition.detail})" for condition in conditions if condition.met is False]


def doubtful_paid_starts(facts: Facts, span: Span) -> list[str]:
    """Those that are being paid although the record fails one of their conditions."""
    starts = [event for event in counted_events(facts, span) if event.kind == "paid_start"]
    registry = Registry(facts)
    return [
        f"Paid start {event.event} fails a condition of Decision 13, Art. 36: {failed}"
        for event in starts
        for failed in unmet(check_paid_start(facts, registry, event))
    ]


def _orders(facts: Facts, event: OperatingEventLogged) -> list[tuple[int, int]]:
    days = Span(max(event.start.date() - LOOKS_BACK, FIRST_DAY), (event.end or event.start).date())
    sheets = facts.sheets(DispatchOrdersIssued, days, [event.subject])
    return sorted(
        (midnight_s(s.day) + slot, kw) for s in sheets for slot, kw in zip(s.slots, s.targets_kw, strict=True)
    )


def _stop_s(orders: list[tuple[int, int]], start_s: int) -> int | None:
    """The last order that took a running unit to 0 MW, unless it had been running again for over a day."""
    stop_s, restart_s = None, None
    for second, kw in orders:
        if second <= start_s and not kw and restart_s:
            stop_s, restart_s = second, None
        elif second <= start_s and kw:
            restart_s = restart_s or second
    return None if restart_s and start_s - restart_s > DAY_S else stop_s


def _at_the_floor(facts: Facts, registry: Registry, unit: str, stop_s: int) -> list[Condition]:
    day, floor = registry.trading_day(day_at(stop_s)), registry.rulebook(day_at(stop_s)).thermal_floor
    if day is None:
        return [Condition(rule, None, "period_minutes is not on record") for rule in (_BID_AT_FLOOR, _PRICE_AT_FLOOR)]
    column = (stop_s - day.start_s) // day.period_s
    when = f"{day.day} period {column + 1}"
    offers = BidBook(Submissions(facts, registry, EventLog(facts)), [unit]).in_force(day, Findings())
    bands = zip(offers.tops_kw[:, 0, column].tolist(), offers.prices[:, 0, column].tolist(), strict=True)
    bid = next((price for top_kw, price in bands if top_kw), None)
    published = facts.records(RegionalPricePublished, Span.of_day(day.day))
    price = next((row.regional_price for row in published if (row.unit, row.period) == (unit, column + 1)), None)
    return [
        Condition(_BID_AT_FLOOR, None, f"no bid that offers any MW is in force for {when}")
        if bid is None
        else Condition(_BID_AT_FLOOR, bid == floor * MICRO, f"{plain(bid)} đ/kWh in {when}; the floor is {floor}"),
        Condition(_PRICE_AT_FLOOR, None, f"regional_prices has no row for {when}")
        if price is None
        else Condition(_PRICE_AT_FLOOR, price <= floor, f"{price} đ/kWh in {when}; the floor is {floor}"),
    ]


def _no_repair(facts: Facts, event: OperatingEventLogged, stop_s: int) -> Condition:
    """The window opens with the stop's period, since a trip is logged just before the order that follows it."""
    since, until = moment_at(stop_s - stop_s % 1_800), event.end or event.start
    for entry in facts.records(OutageEntry, Span(since.date(), until.date())):
        if entry.unit == event.subject and since <= entry.time <= until and entry.status != "start_succeeded":
            return Condition(_NO_REPAIR, False, f"the outage log has {entry.status} at {entry.time}")
    return Condition(_NO_REPAIR, True, "the outage log has nothing between them")
