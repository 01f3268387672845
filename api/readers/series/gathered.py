"""A series' values as its file gives them, and the facts that they make once the day's periods are known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import partial
from math import floor
from typing import NamedTuple, cast

import numpy as np

from api.readers.cells.measures import KWH, MW, Measure
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import Unreadable, excerpt
from api.readers.grid import Cell
from api.readers.options import MINUTES
from api.readers.register import Register
from api.readers.series.asking import Asking
from api.readers.series.targets import Target
from api.readers.tables.coding import SLOT_BASE
from api.readers.tables.sheets import ROW, Coded, add_sheets
from api.readers.tables.undirected import await_direction
from domain.facts.fact import Sheet
from domain.facts.metering import MeterRead
from domain.messages import Message, some_of

_WATT_PLACES = 6  # of a MW
NO_RETRACTIONS = Message(
    "series.no_retractions", "to retract values, give them as a table with a row for each day and period."
)
_GAPS = Message(
    "series.gaps", "{count:value is|values are} empty or incomplete, and left missing. The first is in row {row}."
)
_HALVED = Message(
    "series.halved", "{heading!r} is for hours. Each hour's energy was halved between its two half-hours."
)
_REPEATED = Message(
    "series.repeated", "{heading!r} is for hours. Each hour's value was taken to hold for both of its periods."
)
_SUMMED = Message(
    "series.summed", "{heading!r} has a value every {minutes} minutes. Their energy was added up for each period."
)
_MEAN_POWER = Message(
    "series.mean_power", "{heading!r} is power, and was read as the mean over each {minutes} minutes."
)


class Slot(NamedTuple):
    subject: str
    day: date
    number: int  # from 1


class Value(NamedTuple):
    amount: int  # in the column's smallest decimal; for a load's power, in W
    row: int


Values = dict[Slot, Value]


@dataclass
class Gathered:
    target: Target
    measure: Measure | None
    asking: Asking
    minutes: int | None = None  # how long each value lasts; None if they are numbered by the day's own periods
    values: Values = field(default_factory=dict)
    gaps: list[int] = field(default_factory=list)  # their rows

    @property
    def is_power(self) -> bool:
        return self.target.stated_as != "its own" and self.measure is not None and self.measure.base == MW.base

    @property
    def is_energy(self) -> bool:
        return self.target.column.measure == KWH

    def add(self, slot: Slot, cell: Cell, row: int) -> None:
        if is_gap(cell):
            self.gaps.append(row)
            return
        numbers = self.asking.intake.numbers
        numbers.learn_from(self.target.column.name, cell)
        amount = numbers.scaled(cell, self.measure, _WATT_PLACES if self.is_power else self.target.column.places)
        if (earlier := self.values.setdefault(slot, Value(amount, row))).amount != amount:
            raise Unreadable(
                Message(
                    "series.two_values",
                    "it and row {row} give two values for the same time on {day}. Keep one of them.",
                    row=earlier.row,
                    day=slot.day,
                )
            )


def await_periods(columns: Sequence[Gathered], asking: Asking) -> None:
    if not asking.is_open:
        asking.intake.waiting.append(partial(_record, columns, asking))


def _record(columns: Sequence[Gathered], asking: Asking, register: Register) -> None:
    with asking.intake.at(asking.grid):
        fitted = [(column.target, _fitted(column, register)) for column in columns]
        if gaps := [row for column in columns for row in column.gaps]:
            asking.intake.notice(asking.grid.place(), _GAPS.filled(count=len(gaps), row=min(gaps)))
        if meters := {target: values for target, values in fitted if target.table.fact is MeterRead}:
            _add_readings(meters, asking, register)
        for target, values in fitted:
            if target not in meters:
                _add(target, {target.column.name: values}, asking)


def _fitted(column: Gathered, register: Register) -> Values:
    """The values for each of the table's own periods or intervals."""
    table = cast(type[Sheet], column.target.table.fact)
    by_day: dict[date, Values] = {}
    for slot, value in column.values.items():
        by_day.setdefault(slot.day, {})[slot] = value
    may_be_hours = max((slot.number for slot in column.values), default=0) == 24
    fitted: Values = {}
    for day, values in by_day.items():
        own = register.slot_minutes(table, day)
        minutes = column.minutes
        if minutes is None and own == 30 and may_be_hours:
            minutes = int(column.asking.answer("minutes", MINUTES) or own)
        if own is None and minutes not in (None, 30):
            raise Unreadable(
                Message(
                    "series.no_period_length",
                    "its values last {minutes} minutes, and no period's length is on "
                    "record for {day}. Record period_minutes.",
                    minutes=minutes,
                    day=day,
                )
            )
        fitted |= _in_slots(column, values, minutes or own or 30, own or 30)
    return fitted


def _in_slots(column: Gathered, values: Values, minutes: int, own: int) -> Iterator[tuple[Slot, Value]]:
    notices = [_MEAN_POWER] if column.is_power else []
    hours = Fraction(minutes, 60) if column.is_power else Fraction(1)
    if minutes == own:
        yield from ((slot, Value(_rounded(value.amount * hours), value.row)) for slot, value in values.items())
    elif minutes > own:
        notices.append(_HALVED if column.is_energy else _REPEATED)
        yield from _split(values, column.is_energy)
    elif column.is_energy:
        notices.append(_SUMMED)
        yield from _summed(column, values, own // minutes, hours)
    else:
        raise Unreadable(
            Message(
                "series.too_fine",
                "its values last {minutes} minutes, but on {day} period_minutes is {own}.",
                minutes=minutes,
                day=next(iter(values)).day,
                own=own,
            )
        )
    for notice in notices:
        column.asking.intake.notice(
            column.asking.grid.place(), notice.filled(heading=excerpt(column.target.title), minutes=minutes)
        )


def _rounded(amount: Fraction) -> int:
    return floor(amount + Fraction(1, 2))


def _split(hours: Values, is_energy: bool) -> Iterator[tuple[Slot, Value]]:
    """Of an odd amount the second half has the smaller part, so that the two add up."""
    for slot, (amount, row) in hours.items():
        second = amount // 2 if is_energy else amount
        first = amount - second if is_energy else amount
        yield slot._replace(number=2 * slot.number - 1), Value(first, row)
        yield slot._replace(number=2 * slot.number), Value(second, row)


def _summed(column: Gathered, values: Values, count: int, hours: Fraction) -> Iterator[tuple[Slot, Value]]:
    parts: dict[Slot, list[Value]] = {}
    for slot, value in values.items():
        parts.setdefault(slot._replace(number=(slot.number - 1) // count + 1), []).append(value)
    for slot, of_slot in parts.items():
        if len(of_slot) == count:
            yield slot, Value(_rounded(sum(value.amount for value in of_slot) * hours), of_slot[0].row)
        else:
            column.gaps.append(of_slot[0].row)


def _add_readings(meters: dict[Target, Values], asking: Asking, register: Register) -> None:
    """A gap in either direction is a gap in the reading. Only a load may give its imports alone."""
    target = next(iter(meters))
    columns = {each.column.name: values for each, values in meters.items()}
    if "export_kwh" not in columns:
        if sellers := sorted({slot.subject for slot in meters[target]} - register.consumers_meters):
            raise Unreadable(
                Message(
                    "series.imports_alone",
                    "it gives no export for {meters}, which is not registered as a customer's or a "
                    "buyer's meter. Add that column, of zeros if nothing was exported.",
                    meters=some_of(sellers),
                )
            )
        columns["export_kwh"] = {slot: Value(0, value.row) for slot, value in meters[target].items()}
    before = len(asking.intake.entries)
    _add(target, columns, asking)
    if target.is_undirected and len(meters) == 1:
        added = {id(entry) for entry in asking.intake.entries[before:]}
        await_direction(asking.grid, target.title, asking.intake, lambda entry: id(entry) in added)


def _add(target: Target, columns: dict[str, Values], asking: Asking) -> None:
    first = next(iter(columns.values()))
    slots = [slot for slot in first if all(slot in values for values in columns.values())]
    subjects = {subject: code for code, subject in enumerate(dict.fromkeys(slot.subject for slot in slots))}
    table = cast(type[Sheet], target.table.fact)
    codes = {name: [values[slot].amount for slot in slots] for name, values in columns.items()}
    codes[table.SUBJECT] = [subjects[slot.subject] for slot in slots]
    codes["date"] = [slot.day.toordinal() for slot in slots]
    codes[table.SLOT] = [slot.number * SLOT_BASE + slot.number for slot in slots]
    codes[ROW] = [first[slot].row for slot in slots]
    arrays = {name: np.array(column, np.int64) for name, column in codes.items()}
    add_sheets(Coded(target.table, arrays, list(subjects)), asking.grid, asking.intake)
