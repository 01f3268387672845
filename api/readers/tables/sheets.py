"""Gathers a series' coded rows into one fact for each subject and day."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import pairwise
from typing import cast

import numpy as np

from api.layouts.inputs import RETRACT, Table
from api.readers.cells.words import excerpt
from api.readers.grid import Grid, at_place
from api.readers.intake import Intake
from api.readers.limits import MOST_ROWS
from api.readers.register import Register
from api.readers.tables.bands import bid_faults, bid_matrices
from api.readers.tables.coding import SLOT_BASE
from domain.errors import Refusal
from domain.exact import ABSENT, Ints, Mask, Wide
from domain.facts.bids import BidSubmitted
from domain.facts.columned import Columned
from domain.facts.fact import Entry, FactRetracted, Sheet
from domain.facts.published import SeveralSeries
from domain.facts.series import PricesPublished
from domain.facts.timed import NO_ORDER_ID, DispatchOrdersIssued
from domain.market_time import DAY_S, moment_at
from domain.messages import Message

ROW = "(row)"
_SLOT = "(slot)"


@dataclass
class Coded:
    """Columns of codes by name, with each row's number under ROW. A subject's code is its index in `subjects`."""

    table: Table
    columns: dict[str, Ints]
    subjects: list[str]

    @property
    def fact(self) -> type[Sheet]:
        return cast(type[Sheet], self.table.fact)

    def keep(self, rows: Ints | Mask) -> None:
        for name in self.columns:  # one at a time, so that two copies of the table are never held
            self.columns[name] = self.columns[name][rows]

    def flags(self, name: str) -> Mask:
        return self.columns[name] == 1 if name in self.columns else np.zeros(len(self.columns[ROW]), np.bool_)


def add_sheets(coded: Coded, grid: Grid, intake: Intake) -> None:
    if coded.fact is BidSubmitted:
        for row, column, cause in bid_faults(coded.columns, coded.columns[ROW], ~coded.flags(RETRACT.name)):
            intake.problem(grid.place(row, column), cause)
    for series in _each_series(coded) if issubclass(coded.fact, PricesPublished | SeveralSeries) else [coded]:
        if len(series.columns[ROW]):
            _spread(series, grid, intake)
            _check_day_first(series.columns["date"], grid, intake)
            opens = _sort(series)
            opens = _drop_repeats(series, opens, grid, intake)
            if not intake.problems:
                intake.entries += _entries(series, opens, grid)


def _each_series(coded: Coded) -> Iterator[Coded]:
    """A retraction withdraws the series that its row gives or, if it gives none, every one that the file has."""
    given = {c.name: coded.columns[c.name] != ABSENT for c in coded.table.values if c.name in coded.columns}
    bare = coded.flags(RETRACT.name) & ~np.logical_or.reduce(list(given.values()))
    for column in coded.table.values:
        if column.name in given:
            names = (coded.columns.keys() - given.keys()) | {column.name}
            columns = {name: coded.columns[name][given[column.name] | bare] for name in names}
            columns[coded.fact.SUBJECT], subjects = _series_named(coded, columns, column.name)
            yield Coded(replace(coded.table, columns=(column,)), columns, subjects)


def _series_named(coded: Coded, columns: dict[str, Ints], name: str) -> tuple[Ints, list[str]]:
    """A code for each row's series, and each code's subject: the row's ids, if it has any, and the column."""
    if not issubclass(coded.fact, SeveralSeries):
        return np.zeros_like(columns[ROW]), [name]
    ids = np.column_stack([columns.pop(key) for key in coded.fact.IDS])
    distinct, codes = np.unique(ids, axis=0, return_inverse=True)
    subjects = [coded.fact.subject_of(*(coded.subjects[code] for code in row), name) for row in distinct.tolist()]
    return codes.ravel(), subjects


def _spread(coded: Coded, grid: Grid, intake: Intake) -> None:
    """Gives every row one date and one slot."""
    if coded.fact.SLOT == "time":
        coded.columns["date"], coded.columns[_SLOT] = np.divmod(coded.columns.pop("time"), DAY_S)
        return
    minutes, ranges = np.divmod(coded.columns.pop(coded.fact.SLOT), SLOT_BASE**2)
    if minutes.any():
        labelled = zip(coded.columns["date"].tolist(), minutes.tolist(), strict=True)
        rows = dict(zip(labelled, coded.columns[ROW].tolist(), strict=True))
        intake.waiting.append(partial(_check_labels, coded.fact, rows, grid, intake))
    coded.columns[_SLOT], last = np.divmod(ranges, SLOT_BASE)
    counts = last - coded.columns[_SLOT] + 1
    if (total := int(counts.sum())) > MOST_ROWS:
        cause = Message(
            "rows.too_many_in_ranges",
            "with its ranges counted in full, it is past the limit of {most:,} rows.",
            most=MOST_ROWS,
        )
        raise Refusal(at_place(grid.place(), cause))
    if total > len(counts):
        coded.keep(np.repeat(np.arange(len(counts)), counts))
        coded.columns[_SLOT] += np.arange(total) - np.repeat(np.cumsum(counts) - counts, counts)


def _check_labels(
    fact: type[Sheet], rows: dict[tuple[int, int], int], grid: Grid, intake: Intake, register: Register
) -> None:
    """`rows` has a row for each day and each length that a period's label gives on it."""
    for (ordinal, minutes), row in rows.items():
        day = date.fromordinal(ordinal)
        own = register.slot_minutes(fact, day)
        if minutes and own and minutes != own:
            cause = Message(
                "period.other_length",
                "its label lasts {minutes} minutes, but on {day} this table's periods last {own}.",
                minutes=minutes,
                day=day,
                own=own,
            )
            intake.problem(grid.place(row), cause)


def _check_day_first(ordinals: Ints, grid: Grid, intake: Intake) -> None:
    """10/1, 10/2 and 10/3 could be read day first, but a series runs over days, not over the tenth of each month."""
    if intake.dates.doubt and not intake.dates.shows_day_first:
        days = [date.fromordinal(ordinal) for ordinal in np.unique(ordinals).tolist()]
        if len(days) >= 3 and len({(day.year, day.day, day.month - n) for n, day in enumerate(days)}) == 1:
            cause = Message(
                "date.seems_month_first",
                "dates such as {cell!r} seem to have the month first: read day first, they fall on "
                "day {day} of {count} months running. Save them like 2026-10-31.",
                cell=excerpt(intake.dates.doubt[0]),
                day=days[0].day,
                count=len(days),
            )
            raise Refusal(at_place(grid.place(), cause))


def _sort(coded: Coded) -> Mask:
    """Sorts by fact and slot, and marks the row at which each fact opens."""
    for name in (RETRACT.name, "default"):
        if name in coded.columns:
            coded.columns[name] = coded.flags(name).astype(np.int64)
    keys = [
        name for name in (RETRACT.name, "default", "submitted", coded.fact.SUBJECT, "date") if name in coded.columns
    ]
    order = np.lexsort([coded.columns[name] for name in (_SLOT, *keys)])
    if (np.diff(order) < 0).any():
        coded.keep(order)
    opens: Mask = np.r_[True, np.logical_or.reduce([np.diff(coded.columns[name]) != 0 for name in keys])]
    return opens


def _drop_repeats(coded: Coded, opens: Mask, grid: Grid, intake: Intake) -> Mask:
    columns = coded.columns
    repeats = ~opens & np.r_[False, np.diff(columns[_SLOT]) == 0]
    if not repeats.any():
        return opens
    differs = np.zeros_like(repeats)
    for column in coded.table.values:
        if (values := columns.get(column.name)) is not None:
            values = _or_zero(values) if column.name.startswith("import_") else values
            differs[1:] |= values[1:] != values[:-1]
    for at in np.flatnonzero(repeats & differs & ~coded.flags(RETRACT.name)):
        subject = coded.subjects[columns[coded.fact.SUBJECT][at]]
        day = date.fromordinal(columns["date"][at])
        cause = Message(
            "rows.disagree",
            "it and row {row} disagree about {table} of {subject} on {day}, {slot}. Keep one of them.",
            row=int(columns[ROW][at - 1]),
            table=coded.table.name,
            subject=subject,
            day=day,
            slot=coded.fact.slot_name(int(columns[_SLOT][at])),
        )
        intake.problem(grid.place(int(columns[ROW][at])), cause)
    coded.keep(~repeats)
    return np.compress(~repeats, opens)


def _or_zero(values: Ints) -> Ints:
    return np.where(values == ABSENT, 0, values)


def _as_held(codes: Ints, choices: tuple[str, ...]) -> Wide:
    """An empty cell stays empty, since no limit is not a limit of 0."""
    held = np.array(choices, object)[np.maximum(codes, 0)] if choices else codes.astype(object)
    held[codes == ABSENT] = None
    return held


def _entries(coded: Coded, opens: Mask, grid: Grid) -> Iterator[Entry]:
    """The columns are used up, since this is where a large import holds the most memory."""
    columns = coded.columns
    fact = coded.fact
    retracts = coded.flags(RETRACT.name)
    bounds = [*np.flatnonzero(opens).tolist(), len(opens)]
    nothing = np.broadcast_to(np.int64(ABSENT), len(opens))
    subjects, days = (columns.pop(name)[opens].tolist() for name in (fact.SUBJECT, "date"))
    submitted = columns.get("submitted", nothing)
    default = coded.flags("default")
    if fact is BidSubmitted:
        values = bid_matrices(columns, len(opens))
    elif issubclass(fact, Columned):
        values = [_as_held(columns.pop(value.name, nothing), value.choices) for value in fact.VALUES]
    else:
        values = [_or_zero(columns.pop(column.name, nothing)) for column in coded.table.values]
        values += [np.full_like(nothing, NO_ORDER_ID)] if fact is DispatchOrdersIssued else []
    for (start, end), code, ordinal in zip(pairwise(bounds), subjects, days, strict=True):
        subject = coded.subjects[code]
        day = date.fromordinal(ordinal)
        slots = tuple(columns[_SLOT][start:end].tolist())
        parts = [value[..., start:end] for value in values]
        version = None if submitted[start] == ABSENT else moment_at(int(submitted[start])), bool(default[start])
        found: Sheet | FactRetracted
        if retracts[start]:
            key = BidSubmitted.key_of(subject, day, *version) if fact is BidSubmitted else f"{subject}|{day}"
            found = FactRetracted(kind=fact.KIND, fact_key=key, slots=slots)
        elif fact is BidSubmitted:
            found = BidSubmitted.of_matrices(subject, day, slots, parts, *version)
        else:
            cells = {name: tuple(part.tolist()) for name, part in zip(fact.COLUMNS, parts, strict=True)}
            found = fact.of(subject, day, slots=slots, **cells)
        yield Entry(found, grid.at(*columns[ROW][start:end].tolist()))
