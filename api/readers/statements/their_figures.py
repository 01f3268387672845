"""Reads someone else's result tables, whole or in part, under the same conventions as an import."""

from collections.abc import Iterator
from pathlib import Path

from api.readers.cells.words import Unreadable
from api.readers.figures import CellReader, read_figures
from api.readers.forms.named_columns import CellFault
from api.readers.grid import Grid
from api.readers.options import ReadOptions
from api.readers.statements.their_headings import header_of, is_grouped
from api.readers.statements.their_sheet import EXPECTED, Theirs, TheirSheet
from domain.errors import Refusal

MOST_ROWS = 2_000_000  # a national month has 600,000 in its longest table


def read_their_figures(
    source: str | Path | tuple[str, bytes], options: ReadOptions | None = None
) -> tuple[list[Theirs], list[str]]:
    """From a file, a folder or an upload's name and content. Also returns notices."""
    found, notices = read_figures(source, _figures_in, options or ReadOptions())
    if not found:
        raise Refusal(f"No figures were found to compare. {EXPECTED}", notices)
    return found, notices


def _figures_in(grid: Grid, cells: CellReader) -> Iterator[Theirs]:
    if (header := header_of(grid)) is None:
        cells.intake.notice(grid.place(), "no result column was found here, so it was not compared.")
        return
    if is_grouped(grid, header):
        cells.intake.notice(grid.place(), "its columns recur in groups, so it was not compared. Give each a row.")
        return
    sheet, count = TheirSheet(grid, header, cells), 0
    for number, row in sheet.body.rows():
        try:
            found = sheet.read(row, str(grid.place(number)))
        except CellFault as fault:
            if not sheet.holds_no_figure(number, row):
                cells.intake.problem(grid.place(number, fault.column), fault)
            continue
        if (count := count + len(found)) > MOST_ROWS:
            raise Unreadable(f"it has over {MOST_ROWS:,} rows. Compare a shorter span at a time")
        yield from found
