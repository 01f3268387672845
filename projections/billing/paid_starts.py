"""Checks a paid start against Decision 13, Art. 36-37, as far as the ledger holds the facts."""

from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from domain.billing.tables import RegionalPricePublished
from domain.exact import MICRO
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import DAY_S, FIRST_DAY, Span, day_at, midnight_s, moment_at, second_of
from domain.messages import Message, joined, label
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.bid_book import BidBook
from projections.settlement.operating_events import EventLog, counted_events
from projections.settlement.submissions import Submissions

LOOKS_BACK = timedelta(days=62)
_ORDERED = label("the operator ordered both the stop and the start")
_BID_AT_FLOOR = label("at the stop, the first band was bid at the floor")
_PRICE_AT_FLOOR = label("at the stop, the regional marginal price was at or under the floor")
_NO_REPAIR = label("no repair or outage came between")


class Condition(NamedTuple):
    rule: Message
    met: bool | None  # None when the ledger does not hold the facts
    detail: Message


def check_paid_start(facts: Facts, registry: Registry, event: OperatingEventLogged) -> list[Condition]:
    """One boiler's stop (Art. 37) takes the unit to no order of 0 MW, so it cannot be checked from the orders."""
    orders = _orders(facts, event)
    stop_s = _stop_s(orders, second_of(event.start))
    if stop_s is None:
        detail = label("no order that stops {unit} is on record before it", unit=event.subject)
        return [Condition(rule, None, detail) for rule in (_ORDERED, _BID_AT_FLOOR, _PRICE_AT_FLOOR, _NO_REPAIR)]
    start_s = next((second for second, kw in orders if second > stop_s and kw), None)
    if start_s:
        ordered = label("ordered to stop at {stop}; to start at {start}").filled(start=moment_at(start_s))
    else:
        ordered = label("ordered to stop at {stop}; no order to start is on record")
    return [
        Condition(_ORDERED, True if start_s else None, ordered.filled(stop=moment_at(stop_s))),
        *_at_the_floor(facts, registry, event.subject, stop_s),
        _no_repair(facts, event, stop_s),
    ]


def unmet(conditions: list[Condition]) -> list[Message]:
    failed = (condition for condition in conditions if condition.met is False)
    return [joined([each.rule, " (", each.detail, ")"], "") for each in failed]


def doubtful_paid_starts(facts: Facts, span: Span) -> list[Message]:
    """Those that are being paid although the record fails one of their conditions."""
    starts = [event for event in counted_events(facts, span) if event.kind == "paid_start"]
    registry = Registry(facts)
    doubt = Message("paid_start.doubtful", "Paid start {event} fails a condition of Decision 13, Art. 36: {condition}")
    return [
        doubt.filled(event=event.event, condition=failed)
        for event in starts
        for failed in unmet(check_paid_start(facts, registry, event))
    ]


def _orders(facts: Facts, event: OperatingEventLogged) -> list[tuple[int, int]]:
    days = Span(max(event.start.date() - LOOKS_BACK, FIRST_DAY), (event.end or event.start).date())
    sheets = facts.sheets(DispatchOrdersIssued, days, [event.subject])
    return sorted(
        (midnight_s(sheet.day) + slot, kw)
        for sheet in sheets
        for slot, kw in zip(sheet.slots, sheet.targets_kw, strict=True)
    )


def _stop_s(orders: list[tuple[int, int]], start_s: int) -> int | None:
    """The last order that took a running unit to 0 MW, unless it had been running again for over a day."""
    stop_s = None
    restart_s = None
    for second, kw in orders:
        if second <= start_s and not kw and restart_s:
            stop_s = second
            restart_s = None
        elif second <= start_s and kw:
            restart_s = restart_s or second
    return None if restart_s and start_s - restart_s > DAY_S else stop_s


def _at_the_floor(facts: Facts, registry: Registry, unit: str, stop_s: int) -> list[Condition]:
    day = registry.trading_day(day_at(stop_s))
    floor = registry.rulebook(day_at(stop_s)).thermal_floor
    if day is None:
        detail = label("period_minutes is not on record")
        return [Condition(rule, None, detail) for rule in (_BID_AT_FLOOR, _PRICE_AT_FLOOR)]
    column = (stop_s - day.start_s) // day.period_s
    when = label("{day} period {period}", day=day.day, period=column + 1)
    offers = BidBook(Submissions(facts, registry, EventLog(facts)), [unit]).in_force(day, Findings())
    bands = zip(offers.tops_kw[:, 0, column].tolist(), offers.prices[:, 0, column].tolist(), strict=True)
    bid = next((price for top_kw, price in bands if top_kw), None)
    published = facts.records(RegionalPricePublished, Span.of_day(day.day))
    price = next((row.regional_price for row in published if (row.unit, row.period) == (unit, column + 1)), None)
    against_floor = label("{price} đ/kWh in {when}; the floor is {floor}").filled(when=when, floor=floor)
    if bid is None:
        bid_low = Condition(_BID_AT_FLOOR, None, label("no bid that offers any MW is in force for {when}", when=when))
    else:
        bid_low = Condition(_BID_AT_FLOOR, bid == floor * MICRO, against_floor.filled(price=Decimal(bid) / MICRO))
    if price is None:
        price_low = Condition(_PRICE_AT_FLOOR, None, label("regional_prices has no row for {when}", when=when))
    else:
        price_low = Condition(_PRICE_AT_FLOOR, price <= floor, against_floor.filled(price=price))
    return [bid_low, price_low]


def _no_repair(facts: Facts, event: OperatingEventLogged, stop_s: int) -> Condition:
    """The window opens with the stop's period, since a trip is logged just before the order that follows it."""
    since = moment_at(stop_s - stop_s % 1_800)
    until = event.end or event.start
    for entry in facts.records(OutageEntry, Span(since.date(), until.date())):
        if entry.unit == event.subject and since <= entry.time <= until and entry.status != "start_succeeded":
            detail = label("the outage log has {status} at {time}", status=entry.status, time=entry.time)
            return Condition(_NO_REPAIR, False, detail)
    return Condition(_NO_REPAIR, True, label("the outage log has nothing between them"))
