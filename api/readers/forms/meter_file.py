"""The daily meter file: no header, and rows of date, channel and 48 half-hours. Its name gives the meter."""

import re
from datetime import date

import numpy as np

from api.layouts.inputs import Column
from api.readers.cells.dates import Dates
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import Unreadable, filled, fold, quoted, text_of
from api.readers.grid import Grid, Row, column_letter
from api.readers.reading import Reading
from api.readers.tables.coding import UNREADABLE, coder_for
from domain.exact import ABSENT, Ints
from domain.facts.fact import Entry
from domain.facts.metering import MeterRead, MeterSheet, ReactiveEnergyRead
from domain.market_time import INTERVALS

_CHANNELS: dict[type[MeterSheet], tuple[str, str]] = {
    MeterRead: ("KwhGiao", "KwhNhan"),
    ReactiveEnergyRead: ("KvarhGiao", "KvarhNhan"),
}
_BY_WORD = {fold(channel): channel for pair in _CHANNELS.values() for channel in pair}
_NAME = re.compile(r"([0-3][0-9])([01][0-9])([0-9])(.+?)(?: ?\(\d+\)| - (?:copy|bản sao).*)?(?:\.\w{3,4})*", re.I)
_VALUE = Column("value", "number")
Channels = dict[str, tuple[int, Ints]]  # each one's row and values


def is_meter_file(grid: Grid) -> bool:
    """By a channel's name or, where the names are lost, by its own name and the shape of every row."""
    dated = [row for row in grid.head if len(row) > 2 and text_of(row[0])[:1].isdigit()]
    shaped = 0 < len(dated) == len(grid.head) and all(len(row) == INTERVALS + 2 for row in dated)
    return any(fold(row[1]) in _BY_WORD for row in dated) or bool(shaped and _name_of(grid))


def _name_of(grid: Grid) -> re.Match[str] | None:
    return _NAME.fullmatch(text_of(grid.source.file.rpartition("/")[2]))


def read_meter_file(grid: Grid, reading: Reading) -> None:
    if not (name := _name_of(grid)):
        raise Unreadable(
            "it is a daily meter file, but its name gives no meter. Name it by day, month, the year's last digit "
            "and the meter's code: 17076001.CSV is meter 001 on 17 July 2026"
        )
    days: dict[date, Channels] = {}
    for number, row in grid.numbered():
        if len(row) > 1 and (channel := _BY_WORD.get(fold(row[1]))):
            with reading.at(grid, number):
                _add_channel(days.setdefault(Dates().day(row[0]), {}), channel, number, row, grid, reading)
        elif len(row) > 1 and fold(row[1]).startswith(("kwh", "mwh")):  # as filler, it would become a zero
            reading.problem(grid.place(number), f"{quoted(row[1])} is not a channel. Write KwhGiao or KwhNhan")
    if not days and not reading.problems:
        raise Unreadable("it is a daily meter file, but no row names a channel. Write KwhGiao or KwhNhan in column B")
    for day, channels in days.items():
        if f"{day:%d%m}{day.year % 10}" != "".join(name.groups()[:3]):
            reading.notice(grid.place(), f"its name disagrees with the date inside it, {day}, which was used.")
        for fact in () if reading.problems else _CHANNELS:
            _add_sheet(fact, name[4], day, channels, grid, reading)


def _add_channel(channels: Channels, channel: str, number: int, row: Row, grid: Grid, reading: Reading) -> None:
    if len(row) < INTERVALS + 2 or filled(row[INTERVALS + 2 :]):
        raise Unreadable(f"{channel} has {len(row) - 2} values, not {INTERVALS}. Leave an empty cell for each gap")
    cells = ["" if is_gap(cell) else cell for cell in row[2 : INTERVALS + 2]]
    coder = coder_for(_VALUE, None, reading, {})
    values = coder.codes(cells)
    for at in np.flatnonzero(values == UNREADABLE).tolist():
        reading.problem(grid.place(number, f"{column_letter(at + 2)} (interval {at + 1})"), coder.cause(cells[at]))
    earlier_row, earlier = channels.setdefault(channel, (number, values))
    if (earlier != values).any():
        raise Unreadable(f"it and row {earlier_row} disagree about {quoted(row[1])}. Keep one of them")


def _add_sheet(fact: type[MeterSheet], meter: str, day: date, channels: Channels, grid: Grid, reading: Reading) -> None:
    giao, nhan = _CHANNELS[fact]
    if giao not in channels:
        if fact is MeterRead:
            reading.problem(grid.place(), f"it has no {giao} row for {day}. Add one, of zeros if nothing was exported")
        return
    row, exports = channels[giao]
    imports = channels[nhan][1] if nhan in channels else np.zeros_like(exports)
    read = (exports != ABSENT) & (imports != ABSENT)
    if fact is MeterRead and nhan not in channels:
        reading.notice(grid.place(), f"it has no {nhan} row for {day}, so the meter is taken to have imported nothing.")
    if fact is MeterRead and not read.all():
        gaps = ", ".join(map(str, np.flatnonzero(~read) + 1))
        reading.notice(grid.place(), f"meter {meter} has a gap on {day}, left missing: interval {gaps}.")
    if slots := tuple((np.flatnonzero(read) + 1).tolist()):
        values = {"exports": tuple(exports[read].tolist()), "imports": tuple(imports[read].tolist())}
        reading.entries.append(Entry(fact(subject=meter, day=day, slots=slots, **values), grid.at(*[row] * len(slots))))
