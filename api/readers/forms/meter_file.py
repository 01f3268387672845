"""The daily meter file: no header, and rows of date, channel and 48 half-hours. Its name gives the meter."""

import re
from datetime import date

import numpy as np

from api.layouts.inputs import Column
from api.readers.cells.dates import Dates
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import Unreadable, excerpt, filled, fold, text_of
from api.readers.grid import Grid, Row, column_letter
from api.readers.intake import Intake
from api.readers.tables.coding import UNREADABLE, coder_for
from domain.exact import ABSENT, Ints
from domain.facts.fact import Entry
from domain.facts.metering import MeterRead, MeterSheet, ReactiveEnergyRead
from domain.market_time import INTERVALS
from domain.messages import Message, label

_CHANNELS: dict[type[MeterSheet], tuple[str, str]] = {
    MeterRead: ("KwhGiao", "KwhNhan"),
    ReactiveEnergyRead: ("KvarhGiao", "KvarhNhan"),
}
_BY_WORD = {fold(channel): channel for pair in _CHANNELS.values() for channel in pair}
_NAME = re.compile(r"([0-3][0-9])([01][0-9])([0-9])(.+?)(?: ?\(\d+\)| - (?:copy|bản sao).*)?(?:\.\w{3,4})*", re.I)
_VALUE = Column("value", "number")
Channels = dict[str, tuple[int, Ints]]  # each one's row and values
_NOT_A_CHANNEL = Message("meter_file.not_channel", "{cell!r} is not a channel. Write KwhGiao or KwhNhan.")
_OTHER_DAY = Message("meter_file.other_day", "its name disagrees with the date inside it, {day}, which was used.")
_NO_EXPORTS = Message(
    "meter_file.no_exports", "it has no {channel} row for {day}. Add one, of zeros if nothing was exported."
)
_NO_IMPORTS = Message(
    "meter_file.no_imports", "it has no {channel} row for {day}, so the meter is taken to have imported nothing."
)
_GAP = Message("meter_file.gap", "meter {meter} has a gap on {day}, left missing: interval {intervals}.")


def is_meter_file(grid: Grid) -> bool:
    """By a channel's name or, where the names are lost, by its own name and the shape of every row."""
    dated = [row for row in grid.head if len(row) > 2 and text_of(row[0])[:1].isdigit()]
    shaped = 0 < len(dated) == len(grid.head) and all(len(row) == INTERVALS + 2 for row in dated)
    return any(fold(row[1]) in _BY_WORD for row in dated) or bool(shaped and _name_of(grid))


def _name_of(grid: Grid) -> re.Match[str] | None:
    return _NAME.fullmatch(text_of(grid.source.file.rpartition("/")[2]))


def read_meter_file(grid: Grid, intake: Intake) -> None:
    if not (name := _name_of(grid)):
        raise Unreadable(
            Message(
                "meter_file.unnamed",
                "it is a daily meter file, but its name gives no meter. Name it by day, month, the year's last "
                "digit and the meter's code: 17076001.CSV is meter 001 on 17 July 2026.",
            )
        )
    days: dict[date, Channels] = {}
    for number, row in grid.numbered():
        if len(row) > 1 and (channel := _BY_WORD.get(fold(row[1]))):
            with intake.at(grid, number):
                _add_channel(days.setdefault(Dates().day(row[0]), {}), channel, number, row, grid, intake)
        elif len(row) > 1 and fold(row[1]).startswith(("kwh", "mwh")):  # as filler, it would become a zero
            intake.problem(grid.place(number), _NOT_A_CHANNEL.filled(cell=excerpt(row[1])))
    if not days and not intake.problems:
        raise Unreadable(
            Message(
                "meter_file.no_channel",
                "it is a daily meter file, but no row names a channel. Write KwhGiao or KwhNhan in column B.",
            )
        )
    for day, channels in days.items():
        if f"{day:%d%m}{day.year % 10}" != "".join(name.groups()[:3]):
            intake.notice(grid.place(), _OTHER_DAY.filled(day=day))
        for fact in () if intake.problems else _CHANNELS:
            _add_sheet(fact, name[4], day, channels, grid, intake)


def _add_channel(channels: Channels, channel: str, number: int, row: Row, grid: Grid, intake: Intake) -> None:
    if len(row) < INTERVALS + 2 or filled(row[INTERVALS + 2 :]):
        raise Unreadable(
            Message(
                "meter_file.count",
                "{channel} has {count} values, not {needed}. Leave an empty cell for each gap.",
                channel=channel,
                count=len(row) - 2,
                needed=INTERVALS,
            )
        )
    cells = ["" if is_gap(cell) else cell for cell in row[2 : INTERVALS + 2]]
    coder = coder_for(_VALUE, None, intake, {})
    values = coder.codes(cells)
    for at in np.flatnonzero(values == UNREADABLE).tolist():
        column = label("{letter} (interval {interval})", letter=column_letter(at + 2), interval=at + 1)
        intake.problem(grid.place(number, column), coder.cause(cells[at]))
    earlier_row, earlier = channels.setdefault(channel, (number, values))
    if (earlier != values).any():
        raise Unreadable(
            Message(
                "meter_file.repeated",
                "it and row {row} disagree about {channel!r}. Keep one of them.",
                row=earlier_row,
                channel=excerpt(row[1]),
            )
        )


def _add_sheet(fact: type[MeterSheet], meter: str, day: date, channels: Channels, grid: Grid, intake: Intake) -> None:
    exported, imported = _CHANNELS[fact]
    if exported not in channels:
        if fact is MeterRead:
            intake.problem(grid.place(), _NO_EXPORTS.filled(channel=exported, day=day))
        return
    row, exports = channels[exported]
    imports = channels[imported][1] if imported in channels else np.zeros_like(exports)
    read = (exports != ABSENT) & (imports != ABSENT)
    if fact is MeterRead and imported not in channels:
        intake.notice(grid.place(), _NO_IMPORTS.filled(channel=imported, day=day))
    if fact is MeterRead and not read.all():
        gaps = (np.flatnonzero(~read) + 1).tolist()
        intake.notice(grid.place(), _GAP.filled(meter=meter, day=day, intervals=gaps))
    if slots := tuple((np.flatnonzero(read) + 1).tolist()):
        values = {"exports": tuple(exports[read].tolist()), "imports": tuple(imports[read].tolist())}
        intake.entries.append(Entry(fact(subject=meter, day=day, slots=slots, **values), grid.at(*[row] * len(slots))))
