"""Rows that withdraw estimates. An estimate is recorded only by working it out, but any door may retract one."""

from collections.abc import Iterator
from datetime import date

from api.readers.cells.words import Unreadable, fold, read_flag, read_text
from api.readers.forms.named_columns import CellFault, Cells, NamedColumns, header_with, needed, optional
from api.readers.grid import Grid
from api.readers.intake import Intake
from api.readers.tables.values import read_slots
from domain.facts.fact import Entry, FactRetracted
from domain.facts.metering import ReadingsEstimated
from domain.market_time import INTERVALS, Span
from domain.messages import Message

_ENGLISH = ("retract_estimate", "meter", "date", "last_date", "interval")
_VIETNAMESE = ("Thu hồi ước tính", "Điểm đo", "Ngày", "Đến ngày", "Chu kỳ")
_MOST_DAYS = 366


def read_estimate_retractions(grid: Grid, intake: Intake) -> bool:
    """False if the grid is something else."""
    for names in (_ENGLISH, _VIETNAMESE):
        if (header := header_with(grid, names[0])) is not None:
            _read(NamedColumns(grid, header, names, intake), names)
            return True
    return False


def _read(columns: NamedColumns, names: tuple[str, ...]) -> None:
    retract, meter, first_date, last_date, interval = names
    grid = columns.body.grid
    intake = columns.body.intake
    # A column of intervals that was passed over would withdraw whole days.
    titles = [title for title in columns.body.titles if fold(title)]
    if not {meter, first_date} <= columns.indexes.keys() or len(titles) > len(columns.indexes):
        raise Unreadable(
            Message(
                "estimates.retraction_columns",
                "to retract estimates it needs the columns {needed}. It may have {optional}, and no others.",
                needed=[retract, meter, first_date],
                optional=[last_date, interval],
            )
        )

    def retractions(number: int, cells: Cells) -> list[Entry]:
        if not optional(cells, retract, read_flag):
            return []
        first = needed(cells, first_date, intake.dates.day)
        last = optional(cells, last_date, intake.dates.day) or first
        if not 0 <= (last - first).days < _MOST_DAYS:
            raise CellFault(
                Message(
                    "estimates.retraction_days", "it must be on or after {first}, and within a year of it.", first=first
                ),
                last_date,
            )
        intervals = optional(cells, interval, read_slots) or (1, INTERVALS)
        found = _retractions(needed(cells, meter, read_text), first, last, intervals)
        return [Entry(retraction, grid.at(*[number] * len(retraction.slots))) for retraction in found]

    for entries in columns.read(retractions):
        intake.entries += entries


def _retractions(meter: str, first: date, last: date, intervals: tuple[int, int]) -> Iterator[FactRetracted]:
    slots = tuple(range(intervals[0], intervals[1] + 1))
    for day in Span(first, last):
        yield FactRetracted(kind=ReadingsEstimated.KIND, fact_key=f"{meter}|{day}", slots=slots)
