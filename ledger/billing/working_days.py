"""Vietnam's working days: the `holidays` package, overruled by the table `calendar_days`."""

from datetime import date
from functools import cache

from domain.billing.tables import CalendarDaySet
from domain.procedure.working_days import WorkingDays
from projections.facts.in_force import Facts

_SATURDAY = 5


@cache
def _exceptions(year: int) -> dict[date, bool]:
    """Holidays and swapped days off, and the weekend days that are worked in exchange."""
    import holidays

    listed = holidays.country_holidays("VN", years=(year - 1, year, year + 1))
    return dict.fromkeys(listed.weekend_workdays, True) | dict.fromkeys(listed, False)


def working_days(facts: Facts) -> WorkingDays:
    added = {row.date: row.working for row in facts.records(CalendarDaySet)}

    def is_working(day: date) -> bool:
        return added[day] if day in added else _exceptions(day.year).get(day, day.weekday() < _SATURDAY)

    return WorkingDays(is_working)
