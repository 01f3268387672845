"""Turns the orders of every dispatch log in an import into facts. They are taken together, since exports overlap."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from pydantic import ValidationError

from api.readers.cells.words import Unreadable
from api.readers.forms.dispatch_log import CHANGE_POWER, CONTROL_FREQUENCY, SYNCHRONISE
from api.readers.grid import at_place, place_of
from api.readers.intake import LoggedOrder
from api.readers.register import Register
from domain.facts.fact import Batch, Entry
from domain.facts.operations import EventKind, OperatingEventLogged
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import DAY_S, second_of
from domain.messages import Message, Text

Timed = tuple[datetime, LoggedOrder]


def add_orders(orders: Sequence[LoggedOrder], register: Register, batch: Batch, problems: list[Text]) -> None:
    ended = {event.event for event in register.records(OperatingEventLogged) if event.end} if orders else set()
    for unit, logged in _by_unit(orders, register, problems).items():
        batch.cancelled_orders += [(unit, o.number, o.source) for o in logged.values() if o.target_kw is None]
        batch.logged_days |= {order.day for order in logged.values() if order.day}
        timed = sorted(((o.start, o) for o in logged.values() if o.start), key=lambda t: (t[0], t[1].number))
        batch.entries += _sheets(unit, timed)
        for kind, start, end, order in _declarations(timed):
            name = f"DIM-{unit}-{order.name}"
            try:
                event = OperatingEventLogged(
                    event=name, kind=kind, subject=unit, start=start, end=end, status="declared"
                )
            except ValidationError:
                cause = Message("dispatch_log.id_unfit", "the order's id cannot name an event. Check the cell.")
                problems.append(at_place(place_of(order.source), cause))
                continue
            if end or name not in ended:  # an older export, which did not see the end, takes nothing away
                batch.entries.append(Entry(event, order.source))


def _by_unit(
    orders: Sequence[LoggedOrder], register: Register, problems: list[Text]
) -> dict[str, dict[int, LoggedOrder]]:
    by_unit: dict[str, dict[int, LoggedOrder]] = {}
    unknown: dict[tuple[str, str], Message] = {}
    for order in orders:
        try:
            if (order.plant, order.unit) in unknown:
                continue
            first = by_unit.setdefault(register.unit(order.plant, order.unit), {}).setdefault(order.number, order)
        except Unreadable as fault:
            unknown[order.plant, order.unit] = at_place(place_of(order.source), fault.cause)
            continue
        if first != order:
            problems.append(
                Message(
                    "dispatch_log.exports_disagree",
                    "{place} and {other} disagree about order {order}. Import the later export by itself.",
                    place=place_of(order.source),
                    other=place_of(first.source),
                    order=order.name,
                )
            )
    problems += unknown.values()
    return by_unit


def _sheets(unit: str, timed: list[Timed]) -> Iterator[Entry]:
    """Of two orders in one second the higher id comes last, and so stays."""
    by_second = {start: order for start, order in timed if order.target_kw is not None}
    days: dict[tuple[date, str, str], list[Timed]] = {}
    for start, order in by_second.items():
        days.setdefault((start.date(), order.source.digest, order.source.sheet), []).append((start, order))
    for (day, _, _), orders in days.items():
        sheet = DispatchOrdersIssued(
            subject=unit,
            day=day,
            slots=tuple(second_of(start) % DAY_S for start, _ in orders),
            targets_kw=tuple(order.target_kw or 0 for _, order in orders),
            order_ids=tuple(order.number for _, order in orders),
        )
        rows = tuple(order.source.rows[0] for _, order in orders)
        yield Entry(sheet, orders[0][1].source.model_copy(update={"rows": rows}))


def _declarations(timed: list[Timed]) -> Iterator[tuple[EventKind, datetime, datetime | None, LoggedOrder]]:
    """A start-up or frequency control lasts until the next order to a fixed MW is completed (Decision 13, Art. 53)."""
    for index, (start, order) in enumerate(timed):
        completed = max(order.end or start, start)
        if order.stops:
            yield "shutdown", start, order.end and completed, order
        elif order.content in SYNCHRONISE:
            yield "startup", start, _next_fixed_level(timed, index, start), order
        elif order.content == CONTROL_FREQUENCY:
            yield "frequency_control", completed, _next_fixed_level(timed, index, completed), order


def _next_fixed_level(timed: list[Timed], index: int, earliest: datetime) -> datetime | None:
    for at in range(index + 1, len(timed)):
        start, order = timed[at]
        if order.stops or order.content == CHANGE_POWER:
            return max(earliest, start if order.stops else order.end or start)
    return None
