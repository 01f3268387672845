"""Which day and period each row of a column of values is for."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from api.readers.cells.dates import read_clock
from api.readers.cells.words import Unreadable, plain_words, text_of
from api.readers.grid import Cell, Row
from api.readers.options import MINUTES, STAMPS
from api.readers.series.asking import Asking
from api.readers.series.axes import mark_of
from api.readers.series.gathered import Slot
from api.readers.tables.values import DAY_MINUTES, EMPTY, labelled_minutes, read_slots
from domain.market_time import FIRST_DAY, ONE_DAY
from domain.messages import Message

_CLOCK = re.compile(r"(\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m| ?sa| ?ch)?)( ?[-–—] ?\d\d?[:h]\d\d)?")
_STEPS = (1, 5, 10, 15, 30, 60)  # minutes


class Timed(NamedTuple):
    """A row, at a moment or else in some periods of a day."""

    subject: str
    number: int
    cells: Row
    moment: datetime  # midnight, for periods
    periods: range = range(0)


Placed = list[tuple[Slot, Timed]]


@dataclass
class Timing:
    """Reads rows in the file's order."""

    asking: Asking
    day_at: int | None  # the column of dates
    time_at: int | None  # of moments, times of day or periods
    takes_periods: bool  # whether that column's heading allows a bare number
    minutes: int | None = None
    _marks_starts: bool = False
    _last: Timed | None = None

    def timed(self, subject: str, number: int, row: Row) -> Timed:
        cell = "" if self.time_at is None else row[self.time_at]
        if self.time_at is None and self.day_at is not None:
            found = Timed(subject, number, row, self.asking.intake.dates.moment(_needed(row[self.day_at])))
        elif clock := _CLOCK.fullmatch(plain_words(_needed(cell))):
            self._marks_starts = bool(clock[2])
            hours, minutes = map(int, read_clock(clock[1]).split(":"))
            midnight = self._midnight(row, starts_a_day=hours <= 1)
            found = Timed(subject, number, row, midnight + timedelta(hours=hours, minutes=minutes))
        elif self.takes_periods:
            mark = mark_of(cell)
            first, last = read_slots(float(mark.number) if mark and mark.is_period else cell)
            self.minutes = labelled_minutes(cell) or self.minutes
            found = Timed(subject, number, row, self._midnight(row, starts_a_day=first == 1), range(first, last + 1))
        else:
            found = Timed(subject, number, row, self.asking.intake.dates.moment(cell))
        self._check_order(found)
        self._last = found
        return found

    def _midnight(self, row: Row, starts_a_day: bool) -> datetime:
        """With no column of dates, a day follows when the one before it is complete."""
        if self.day_at is not None:
            return datetime.combine(self.asking.intake.dates.day(_needed(row[self.day_at])), time())
        if self._last is None:
            return datetime.combine(self.asking.first_day() or FIRST_DAY, time())
        is_complete = self._last.periods[-1] in (24, 48) if self._last.periods else self._last.moment.hour == 23
        return datetime.combine(self._last.moment.date() + ONE_DAY * (starts_a_day and is_complete), time())

    def _check_order(self, row: Timed) -> None:
        last = self._last
        if last and bool(last.periods) != bool(row.periods):
            raise Unreadable(Message("timing.mixed", "some rows give a time and others a period. Use one for all."))
        if (
            last
            and last.subject == row.subject
            and last.moment.hour == 23
            and row.moment == datetime.combine(last.moment, time())
        ):
            raise Unreadable(
                Message(
                    "timing.midnight",
                    "00:00 follows the last hour of the same day. For the day's "
                    "end write 24:00, or the next day's date.",
                )
            )

    def placed(self, rows: list[Timed]) -> Placed:
        if not rows or rows[0].periods:
            return [(Slot(row.subject, row.moment.date(), period), row) for row in rows for period in row.periods]
        self.minutes = self._step(rows)
        if self.minutes is None:
            self.asking.answer("stamps", STAMPS)
            return []
        back = timedelta(minutes=self.minutes if self._stamps(rows, self.minutes) == "end" else 0)
        placed = []
        for row in rows:
            start = row.moment - back
            index, rest = divmod(start - datetime.combine(start, time()), timedelta(minutes=self.minutes))
            if rest:
                cause = Message(
                    "timing.mid_interval",
                    "{time} is not the start or end of an interval of {minutes} minutes.",
                    time=row.moment,
                    minutes=self.minutes,
                )
                self.asking.intake.problem(self.asking.grid.place(row.number), cause)
            placed.append((Slot(row.subject, start.date(), index + 1), row))
        return placed

    def _step(self, rows: list[Timed]) -> int | None:
        """The commonest distance between times. It must be every subject's, or hours would pass for half-hours."""
        steps = set()
        for moments in _by_subject(rows).values():
            distances = Counter(
                (later - earlier) // timedelta(minutes=1) for earlier, later in pairwise(sorted(moments))
            )
            steps |= {min(distances, key=lambda step: (-distances[step], step))} if distances else set()
        if len(steps) > 1 and steps <= set(_STEPS):
            raise Unreadable(
                Message(
                    "timing.mixed_steps",
                    "its subjects' times are not equally far apart: {minutes} minutes. Put each in a file of its own.",
                    minutes=sorted(steps),
                )
            )
        if len(steps) == 1 and (step := steps.pop()) in _STEPS:
            return step
        answer = self.asking.answer("minutes", MINUTES)
        return int(answer) if answer else None

    def _stamps(self, rows: list[Timed], minutes: int) -> str | None:
        """Whole days from 00:00 are stamped at the start, and whole days up to the next 00:00 at the end."""
        if self._marks_starts:
            return "start"
        for stamps, back in (("start", timedelta()), ("end", timedelta(minutes=minutes))):
            counts = Counter(
                (subject, (moment - back).date())
                for subject, moments in _by_subject(rows).items()
                for moment in moments
            )
            if set(counts.values()) == {DAY_MINUTES // minutes} and self.asking.intake.options.stamps in (
                None,
                "",
                stamps,
            ):
                return stamps
        return self.asking.answer("stamps", STAMPS)


def _by_subject(rows: list[Timed]) -> dict[str, set[datetime]]:
    moments: dict[str, set[datetime]] = {}
    for row in rows:
        moments.setdefault(row.subject, set()).add(row.moment)
    return moments


def _needed(cell: Cell) -> Cell:
    if not text_of(cell):
        raise Unreadable(EMPTY)
    return cell


def placed_in_turn(rows: list[Timed], first_day: date, minutes: int) -> Placed:
    """The rows of a bare column, which are whole days. A lost row would shift every later one."""
    per_day = DAY_MINUTES // minutes
    if len(rows) % per_day or rows[-1].number - rows[0].number + 1 != len(rows):
        raise Unreadable(
            Message(
                "timing.not_whole_days",
                "a bare column must be whole days of {needed} rows each, with no empty "
                "row, and this has {count:,}. Give each row its time.",
                needed=per_day,
                count=len(rows),
            )
        )
    return [
        (Slot(row.subject, first_day + ONE_DAY * (at // per_day), at % per_day + 1), row) for at, row in enumerate(rows)
    ]
