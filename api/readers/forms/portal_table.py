"""The metering portal's table: a row for each meter, channel and day, with its total and H1 to H48."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from api.layouts.inputs import input_tables
from api.readers.cells.measures import KWH
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import Unreadable, excerpt, fold, read_text, text_of
from api.readers.forms.channels import MeterDay, channel_named, is_channel
from api.readers.forms.named_columns import needed
from api.readers.grid import Grid, Row
from api.readers.intake import Intake
from api.readers.tables.body import Body
from api.readers.tables.headings import column_named, heading_of
from api.readers.tables.stated_units import check_date_format
from api.readers.tables.wide import NOT_A_PERIOD
from domain.exact import ABSENT, MILLI, Ints, plain
from domain.facts.metering import MeterRead
from domain.market_time import INTERVALS
from domain.messages import Message

_INTERVAL = re.compile(r"(?:h|ck)?([0-9]{1,2})")
_TOLERANCE = Decimal("0.001")  # of a row's sum, for its total
_OTHER_CHANNEL = Message(
    "portal.other_channel", "skipped, because {cell!r} is not a channel that is recorded, as is any other such row."
)


@dataclass(frozen=True)
class PortalHeader:
    index: int
    meter: int  # these are columns
    channel: int
    day: int
    total: int | None
    intervals: dict[int, int]  # each column's interval


def portal_header(grid: Grid) -> PortalHeader | None:
    table = input_tables()[MeterRead.KIND]
    for index, row in enumerate(grid.head):
        channel = next((at for at, cell in enumerate(row[:100]) if fold(cell) in ("kenh", "channel")), None)
        if channel is None or not any(
            is_channel(below[channel]) for below in grid.head[index:] if channel < len(below)
        ):
            continue
        keys = {column.name: at for at, cell in enumerate(row) if (column := column_named(table, heading_of(cell)))}
        intervals = {at: int(found[1]) for at, cell in enumerate(row) if (found := _INTERVAL.fullmatch(fold(cell)))}
        if intervals and "meter" in keys and "date" in keys and "retract" not in keys:
            total = next((at for at, cell in enumerate(row) if fold(cell) in ("tong", "tongcong", "total")), None)
            return PortalHeader(index, keys["meter"], channel, keys["date"], total, intervals)
    return None


def read_portal_table(grid: Grid, header: PortalHeader, intake: Intake) -> None:
    titles = grid.head[header.index]
    body = Body(grid, header.index, titles, intake)
    _check_headings(body, header)
    columns = sorted(header.intervals, key=header.intervals.__getitem__)
    days: dict[tuple[str, date], MeterDay] = {}
    for number, row in body.rows():
        with intake.at(grid, number):
            if not (channel := channel_named(row[header.channel])):
                if not body.is_filler(number, row, [header.meter, header.channel]):
                    body.note_once("channel", number, _OTHER_CHANNEL.filled(cell=excerpt(row[header.channel])))
                continue
            cells = {excerpt(titles[at]): row[at] for at in (header.meter, header.day)}
            meter = needed(cells, excerpt(titles[header.meter]), read_text)
            day = needed(cells, excerpt(titles[header.day]), intake.dates.day)
            meter_day = days.setdefault((meter, day), MeterDay(meter, day, grid, intake))
            _check_total(body, header, row, meter_day.add(channel, number, row, columns))
    for meter_day in days.values():
        meter_day.add_sheets()


def _check_headings(body: Body, header: PortalHeader) -> None:
    if sorted(header.intervals.values()) != list(range(1, INTERVALS + 1)):
        raise Unreadable(
            Message(
                "portal.intervals",
                "it is a table of meter channels, which needs the columns H1 to H{last}, each once.",
                last=INTERVALS,
            )
        )
    if any(measure.base == KWH.base and measure != KWH for measure in body.above):
        raise Unreadable(
            Message("portal.other_unit", "its channels are in kWh, but a title gives another unit. Mend one of them.")
        )
    check_date_format(body.titles[header.day])
    for at, title in enumerate(body.titles):
        if text_of(title) and at not in (header.meter, header.channel, header.day, header.total, *header.intervals):
            body.intake.ignore_column(body.grid.place(), NOT_A_PERIOD.filled(column=excerpt(title)))


def _check_total(body: Body, header: PortalHeader, row: Row, values: Ints) -> None:
    if header.total is None or is_gap(row[header.total]) or (values < ABSENT).any():
        return
    heading = excerpt(body.titles[header.total])
    stated = needed({heading: row[header.total]}, heading, body.intake.numbers.read)
    summed = Decimal(plain(sum(values[values != ABSENT].tolist()), MILLI))
    if abs(stated - summed) > abs(summed) * _TOLERANCE:
        raise Unreadable(
            Message(
                "portal.total",
                "it is {stated:,}, but the row adds up to {summed:,}. Export the table again, or mend the row.",
                stated=stated,
                summed=summed,
            ),
            heading,
        )
