"""The daily meter file: no header, and rows of date, channel and 48 half-hours. Its name gives the meter."""

import re
from datetime import date

from api.readers.cells.dates import Dates
from api.readers.cells.words import Unreadable, filled, text_of
from api.readers.forms.channels import MeterDay, channel_named, is_channel
from api.readers.grid import Grid, Row
from api.readers.intake import Intake
from domain.market_time import INTERVALS
from domain.messages import Message

_NAME = re.compile(r"([0-3][0-9])([01][0-9])([0-9])(.+?)(?: ?\(\d+\)| - (?:copy|bản sao).*)?(?:\.\w{3,4})*", re.I)
_OTHER_DAY = Message("meter_file.other_day", "its name disagrees with the date inside it, {day}, which was used.")


def is_meter_file(grid: Grid) -> bool:
    """By a channel's name or, where the names are lost, by its own name and the shape of every row."""
    dated = [row for row in grid.head if len(row) > 2 and text_of(row[0])[:1].isdigit()]
    shaped = 0 < len(dated) == len(grid.head) and all(len(row) == INTERVALS + 2 for row in dated)
    return any(is_channel(row[1]) for row in dated) or bool(shaped and _name_of(grid))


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
    days: dict[date, MeterDay] = {}
    for number, row in grid.numbered():
        with intake.at(grid, number):
            if len(row) > 1 and (channel := channel_named(row[1])):
                day = Dates().day(row[0])
                _check_length(channel, row)
                meter_day = days.setdefault(day, MeterDay(name[4], day, grid, intake))
                meter_day.add(channel, number, row, range(2, INTERVALS + 2))
    if not days and not intake.problems:
        raise Unreadable(
            Message(
                "meter_file.no_channel",
                "it is a daily meter file, but no row names a channel. Write KwhGiao or KwhNhan in column B.",
            )
        )
    for day, meter_day in days.items():
        if f"{day:%d%m}{day.year % 10}" != "".join(name.groups()[:3]):
            intake.notice(grid.place(), _OTHER_DAY.filled(day=day))
        meter_day.add_sheets()


def _check_length(channel: str, row: Row) -> None:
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
