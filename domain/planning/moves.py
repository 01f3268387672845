"""How the monthly adjustments move Qc between the months of a year. Each gives the months' new quantities."""

from collections.abc import Mapping, Sequence
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from domain.exact import apportion, round_half_away
from domain.market_time import ONE_DAY, Span
from domain.planning.numbers import micros
from domain.planning.spreading import fill

LAST_DAY_FOR_A_CHANGE = 25


class RepairMonth(NamedTuple):
    qc_kwh: int
    available_kwh: int
    old_hours: Fraction
    new_hours: Fraction
    lapses: bool = False  # whether it gives up its part even if no month takes it


def first_month_touched(changed_on: date) -> Span:
    """D13 Art. 25(4): a repair plan changed after the 25th does not touch the next month."""
    following = Span.month_of(Span.month_of(changed_on).last + ONE_DAY)
    return following if changed_on.day <= LAST_DAY_FOR_A_CHANGE else Span.month_of(following.last + ONE_DAY)


def given_up(month: RepairMonth) -> int:
    """D13 Art. 25(2)(a)."""
    if month.new_hours >= month.old_hours:
        return 0
    return round_half_away((1 - month.new_hours / month.old_hours) * month.qc_kwh)


def move_repair(months: Sequence[RepairMonth]) -> list[int]:
    """D13 Art. 25. Months take by the hours they gain. What they have no room for stays, unless it lapses."""
    offered = [given_up(month) for month in months]
    gained = [max(micros(month.new_hours - month.old_hours), 0) for month in months]
    taken = fill(sum(offered), gained, [month.available_kwh - month.qc_kwh for month in months])
    shares = apportion(sum(taken), offered)
    given = [part if month.lapses else share for month, part, share in zip(months, offered, shares, strict=True)]
    return [month.qc_kwh - out + back for month, out, back in zip(months, given, taken, strict=True)]


def move_repair_within(months: Mapping[Span, RepairMonth], term_months: int) -> list[int]:
    """C16 App. III Art. 25(2): each quarter, half-year or year keeps its own total. Months are in order."""
    terms = groupby(months, lambda month: (month.first.month - 1) // term_months)
    return [kwh for _, term in terms for kwh in move_repair([months[month] for month in term])]


def lower_to_available(qc_kwh: Sequence[int], available_kwh: Sequence[int]) -> list[int]:
    """C45 Art. 37(5). The first month drops; the later ones take its shortfall by their Qc, as far as they can."""
    lowered = min(qc_kwh[0], available_kwh[0])
    later = qc_kwh[1:]
    room = [available - qc for qc, available in zip(later, available_kwh[1:], strict=True)]
    taken = fill(qc_kwh[0] - lowered, later, room)
    return [lowered, *(qc + more for qc, more in zip(later, taken, strict=True))]


def cap_periods(qc_kwh: Sequence[int], available_kwh: Sequence[int | None]) -> list[int]:
    """D13 Art. 28. A period with no available energy given is outside the repair."""
    return [qc if most is None else min(qc, most) for qc, most in zip(qc_kwh, available_kwh, strict=True)]
