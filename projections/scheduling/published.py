"""The schedules on record."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from domain.event import Recorded
from domain.exact import ABSENT, Ints
from domain.market_time import ALWAYS, Span
from domain.scheduling.runs import Period, Run
from domain.scheduling.schedule import Schedule, SchedulePublished
from projections.facts.in_force import Facts


def publications(facts: Facts, span: Span = ALWAYS) -> list[Recorded[SchedulePublished]]:
    """All that touch the span, replaced or not, the earliest first."""
    return facts.reader.streams_touching(SchedulePublished.KIND, span)


def publication(facts: Facts, run: Run) -> Recorded[SchedulePublished] | None:
    history = facts.reader.streams(SchedulePublished.KIND, [run.key()])
    return history[-1] if history else None


def last_covering(facts: Facts, period: Period) -> Recorded[SchedulePublished] | None:
    found = reversed(publications(facts, Span.of_day(period.day)))
    return next((each for each in found if period in each.event.schedule.periods), None)


def last_published_kw(facts: Facts, day: date, periods: int, names: Sequence[str], of_lines: bool = False) -> Ints:
    """Each subject's power or each line's flow in a day's periods, from the last schedule that covers the period."""
    row_of = {name: row for row, name in enumerate(names)}
    last = np.full((len(names), periods), ABSENT, np.int64)
    for recorded in publications(facts, Span.of_day(day)):
        schedule = recorded.event.schedule
        own = [at for at, period in enumerate(schedule.periods) if period.day == day and period.number <= periods]
        columns = [schedule.periods[at].number - 1 for at in own]
        last[:, columns] = ABSENT
        for name, values in _series(schedule, of_lines).items():
            if name in row_of:
                last[row_of[name], columns] = [ABSENT if (kw := values[at]) is None else kw for at in own]
    return last


def _series(schedule: Schedule, of_lines: bool) -> dict[str, Sequence[int | None]]:
    if of_lines:
        return {line.line: line.flow_kw for line in schedule.lines}
    return {subject.subject: subject.power_kw for subject in schedule.subjects}
