"""Coal shortage, slow starts and gas maintenance, as grounds for adjusting Qc (C16 App. III Art. 34-35, 53-54)."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import NamedTuple

from domain.exact import round_half_away
from domain.facts.operations import OperatingEventLogged
from domain.market_time import DAY_S, HOUR_S, Span, day_at, second_of

_ALLOWED_DELAY_S = 2 * HOUR_S


class MovedDay(NamedTuple):
    source: date
    target: date


def delay_opens_s(slow_start: OperatingEventLogged) -> int:
    """Two hours past the contract's time. With none on record, the event is the delay itself (Art. 35)."""
    start_s = second_of(slow_start.start)
    if slow_start.start_hours is None:
        return start_s
    return start_s + round_half_away(slow_start.start_hours * HOUR_S) + _ALLOWED_DELAY_S


def excusing_tests(
    slow_start: OperatingEventLogged, plant: str, tests: Iterable[OperatingEventLogged]
) -> list[OperatingEventLogged]:
    """Those on the start's own subject or on its plant that share any time with it (Art. 54(1))."""
    start_s, end_s = slow_start.window_s()
    own = (test for test in tests if test.subject in (slow_start.subject, plant))
    return [test for test in own if max(start_s, test.window_s()[0]) < min(end_s, test.window_s()[1])]


def moved_days(maintenance: OperatingEventLogged) -> list[MovedDay] | None:
    """Each day stopped and not planned, with one planned and not stopped (Art. 34(3)). None while a time is missing."""
    if not (maintenance.end and maintenance.planned_start and maintenance.planned_end):
        return None
    if maintenance.start.date() == maintenance.planned_start.date():
        return []
    if maintenance.end.date() == maintenance.planned_end.date():
        return []
    stopped = _whole_days(maintenance.start, maintenance.end)
    planned = _whole_days(maintenance.planned_start, maintenance.planned_end)
    pairs = zip(sorted(stopped - planned), sorted(planned - stopped), strict=False)
    return [MovedDay(source, target) for source, target in pairs if target in Span.month_of(source)]


def _whole_days(start: datetime, end: datetime) -> set[date]:
    first_midnight_s = -(-second_of(start) // DAY_S) * DAY_S
    return {day_at(midnight_s) for midnight_s in range(first_midnight_s, second_of(end) - DAY_S + 1, DAY_S)}
