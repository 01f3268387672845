"""Tells what each grid of a file holds, and hands it to its reader."""

from collections.abc import Sequence

from api.layouts.inputs import GUIDE_SHEET, LISTS_SHEET, Table
from api.readers.cells import legacy_fonts
from api.readers.cells.words import Unreadable, filled, fold, quoted
from api.readers.forms.bid_form import is_bid_form, read_bid_form
from api.readers.forms.dispatch_log import ID, START, dispatch_log_header, holds_orders, read_dispatch_log
from api.readers.forms.estimate_retractions import read_estimate_retractions
from api.readers.forms.meter_file import is_meter_file, read_meter_file
from api.readers.forms.named_columns import header_with
from api.readers.forms.price_feed import price_feed_header, read_price_feed
from api.readers.grid import Grid
from api.readers.limits import MOST_ROWS_ABOVE_HEADER
from api.readers.reading import Reading
from api.readers.tables.body import body_of
from api.readers.tables.header import Header, every_table, find_header, nearest_header, what_it_lacks
from api.readers.tables.long import read_long
from api.readers.tables.records import read_records
from api.readers.tables.wide import WideReader, find_wide_header
from domain.facts.fact import Record

_UNKNOWN = (
    f"no table's header is in its first {MOST_ROWS_ABOVE_HEADER} rows. "
    "`vwem template DIR` writes every table with the names of its columns"
)


def read_grids(grids: Sequence[Grid], reading: Reading, may_be_notes: bool = False) -> None:
    unknown = []
    for grid in grids:
        with reading.at(grid):
            if not (
                grid.source.sheet in (GUIDE_SHEET, LISTS_SHEET)
                or _read_form(grid, reading)
                or read_table(grid, reading)
            ):
                unknown.append(grid)
    beside_a_log = any(dispatch_log_header(grid) is not None for grid in grids) if unknown else False
    for grid in unknown:
        with reading.at(grid):
            if not beside_a_log:
                _pass_over(grid, reading, may_be_notes or len(unknown) < len(grids))
            elif holds_orders(grid):
                reading.notice(grid.place(), f"its rows were skipped, because it lacks {ID} or {START}.")
    if len(unknown) == len(grids) and not reading.problems and not may_be_notes:
        reading.problem(grids[0].source.file, "it holds nothing")
    elif len(unknown) < len(grids) and not (reading.entries or reading.orders or reading.waiting):
        reading.notice(grids[0].source.file, "it has no values to record.")


def _read_form(grid: Grid, reading: Reading) -> bool:
    if is_meter_file(grid):
        read_meter_file(grid, reading)
    elif (header := dispatch_log_header(grid)) is not None:
        read_dispatch_log(grid, header, reading)
    elif (header := price_feed_header(grid)) is not None:
        read_price_feed(grid, header, reading)
    elif is_bid_form(grid):
        read_bid_form(grid, reading)
    else:
        return read_estimate_retractions(grid, reading)
    return True


def read_table(grid: Grid, reading: Reading, tables: Sequence[Table] = ()) -> bool:
    tables = tables or every_table()
    if any(fold(cell).startswith(fold(ID)) for row in grid.head[:10] for cell in row[:30]):
        return False  # the dispatch log's other sheets have a unit, a time and MW, but are not orders
    if wide := find_wide_header(grid, tables):
        WideReader(grid, wide, reading).read()
    elif header := find_header(grid, tables):
        if body := body_of(grid, header, reading):
            (read_records if issubclass(header.table.fact, Record) else read_long)(body, header)
    else:
        return False
    return True


def _pass_over(grid: Grid, reading: Reading, may_skip: bool) -> None:
    """A sheet of notes beside tables is skipped. One that is nearly a table is refused, or its rows would be lost."""
    if not any(map(filled, grid.head)) and not any(filled(row) for row in grid.rows()):
        return
    if header_with(grid, ID) is not None:
        raise Unreadable(f"it looks like a dispatch log, but has no column {START}")
    nearest = nearest_header(grid, every_table())
    garbled = next((text for row in grid.head for text in filled(row) if legacy_fonts.is_in_legacy_font(text)), None)
    if garbled:
        cause = f"{quoted(garbled)} seems to be typed in a TCVN3 (.VnTime) or VNI font. {legacy_fonts.ADVICE}."
        (reading.notice if may_skip else reading.problem)(grid.place(), cause)
    if nearest and (not may_skip or _is_nearly(nearest, grid)):
        reading.problem(grid.place(grid.first_row + nearest.index), what_it_lacks(nearest))
    elif may_skip:
        reading.notice(grid.place(), "skipped, because it holds no table that can be imported.")
    else:
        raise Unreadable(_UNKNOWN)


def _is_nearly(header: Header, grid: Grid) -> bool:
    return fold(grid.source.sheet) == fold(header.table.name) or (len(header.lacks()) == 1 and len(header.fields) >= 2)
