"""Tells what each grid of a file holds, and hands it to its reader."""

from collections.abc import Sequence

from api.layouts.inputs import GUIDE_SHEET, LISTS_SHEET, Table
from api.readers.cells.words import fold
from api.readers.forms.bid_form import is_bid_form, read_bid_form
from api.readers.forms.dispatch_log import ID, START, dispatch_log_header, holds_orders, read_dispatch_log
from api.readers.forms.estimate_retractions import read_estimate_retractions
from api.readers.forms.meter_file import is_meter_file, read_meter_file
from api.readers.forms.portal_table import portal_header, read_portal_table
from api.readers.forms.price_feed import price_feed_header, read_price_feed
from api.readers.grid import Grid
from api.readers.intake import NO_VALUES, Intake
from api.readers.series.columns import read_columns
from api.readers.series.matrix import read_matrix
from api.readers.statements.taking import is_statement, take_from_statement
from api.readers.tables.body import body_of
from api.readers.tables.header import every_table, find_header
from api.readers.tables.long import read_long
from api.readers.tables.records import read_records
from api.readers.tables.wide import WideReader, find_wide_header
from api.readers.unknown import pass_over
from domain.facts.fact import Record
from domain.messages import Message

_LOG_SHEET_SKIPPED = Message("dispatch_log.sheet_skipped", "its rows were skipped, because it lacks {id} or {start}.")


def read_grids(grids: Sequence[Grid], intake: Intake, may_be_notes: bool = False) -> None:
    if is_statement(grids):
        take_from_statement(grids, intake)
        return
    unknown = []
    for grid in grids:
        with intake.at(grid):
            if grid.source.sheet not in (GUIDE_SHEET, LISTS_SHEET) and not _read_grid(grid, intake):
                unknown.append(grid)
    beside_a_log = any(dispatch_log_header(grid) is not None for grid in grids) if unknown else False
    for grid in unknown:
        with intake.at(grid):
            if not beside_a_log:
                pass_over(grid, intake, may_be_notes or len(unknown) < len(grids))
            elif holds_orders(grid):
                intake.notice(grid.place(), _LOG_SHEET_SKIPPED.filled(id=ID, start=START))
    if len(unknown) == len(grids) and not intake.problems and not may_be_notes:
        intake.problem(grids[0].source.file, Message("file.holds_nothing", "it holds nothing."))
    elif len(unknown) < len(grids) and not (intake.entries or intake.orders or intake.waiting):
        intake.notice(grids[0].source.file, NO_VALUES)


def _read_grid(grid: Grid, intake: Intake) -> bool:
    """False if it holds nothing that we know. What leaves the least unsaid is tried first."""
    if _read_form(grid, intake):
        return True
    if any(fold(cell).startswith(fold(ID)) for row in grid.head[:10] for cell in row[:30]):
        return False  # the dispatch log's other sheets have a unit, a time and MW, but are not orders
    return read_table(grid, intake) or read_matrix(grid, intake) or read_columns(grid, intake)


def _read_form(grid: Grid, intake: Intake) -> bool:
    if portal := portal_header(grid):
        read_portal_table(grid, portal, intake)
    elif is_meter_file(grid):
        read_meter_file(grid, intake)
    elif (header := dispatch_log_header(grid)) is not None:
        read_dispatch_log(grid, header, intake)
    elif (header := price_feed_header(grid)) is not None:
        read_price_feed(grid, header, intake)
    elif is_bid_form(grid):
        read_bid_form(grid, intake)
    else:
        return read_estimate_retractions(grid, intake)
    return True


def read_table(grid: Grid, intake: Intake, tables: Sequence[Table] = ()) -> bool:
    tables = tables or every_table()
    if wide := find_wide_header(grid, tables):
        WideReader(grid, wide, intake).read()
    elif header := find_header(grid, tables):
        if body := body_of(grid, header, intake):
            (read_records if issubclass(header.table.fact, Record) else read_long)(body, header)
    else:
        return False
    return True
