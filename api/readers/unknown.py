"""What is said of a grid that holds no table that we know."""

from api.readers.cells import legacy_fonts
from api.readers.cells.words import Unreadable, excerpt, filled, fold
from api.readers.forms.dispatch_log import ID, START
from api.readers.forms.named_columns import header_with
from api.readers.grid import Grid
from api.readers.intake import Intake
from api.readers.limits import MOST_COLUMNS, MOST_ROWS_ABOVE_HEADER
from api.readers.tables.header import (
    Header,
    candidate_rows,
    every_table,
    is_named,
    matched,
    meant_column,
    what_it_lacks,
)
from domain.messages import Action, Message, some_of

_HEADINGS_SHOWN = 12


def pass_over(grid: Grid, intake: Intake, may_skip: bool) -> None:
    """A sheet of notes beside tables is skipped. One that is nearly a table is refused, or its rows would be lost."""
    if not any(map(filled, grid.head)) and not any(filled(row) for row in grid.rows()):
        return
    if header_with(grid, ID) is not None:
        raise Unreadable(
            Message("dispatch_log.no_start", "it looks like a dispatch log, but has no column {column}.", column=START)
        )
    if garbled := next(
        (text for row in grid.head for text in filled(row) if legacy_fonts.is_in_legacy_font(text)), None
    ):
        cause = Message(
            "header.legacy_font",
            "{cell!r} seems to be typed in a TCVN3 (.VnTime) or VNI font. {advice}",
            cell=excerpt(garbled),
            advice=legacy_fonts.ADVICE,
        )
        (intake.notice if may_skip else intake.problem)(grid.place(), cause)
    nearest = _nearest_headers(grid)
    if may_skip and not any(_is_nearly(header, grid) for header in nearest):
        intake.notice(
            grid.place(), Message("sheet.skipped", "skipped, because it holds no table that can be imported.")
        )
    elif len(nearest) == 1 and _is_likely(nearest[0], grid):
        intake.problem(grid.place(grid.first_row + nearest[0].index), what_it_lacks(nearest[0]))
    else:
        raise Unreadable(
            Message(
                "header.unknown",
                "no table's header is in its first {rows} rows. The headings found were: {headings}."
                " {action} writes every table with the names of its columns.",
                rows=MOST_ROWS_ABOVE_HEADER,
                headings=some_of(_headings(grid), _HEADINGS_SHOWN),
                action=Action("template"),
            )
        )


def _nearest_headers(grid: Grid) -> list[Header]:
    """Of the tables that the grid may have been meant to be, the likeliest."""
    headers = [matched(table, index, row) for index, row in candidate_rows(grid) for table in every_table()]
    most = max((len(header.fields) for header in headers), default=0)
    ranked = [
        ((_misspelt(header), is_named(header, grid), -len(header.lacks()), header.has_key(), -header.index), header)
        for header in headers
        if len(header.fields) == most
    ]
    best = max((rank for rank, _ in ranked), default=None)
    return [header for rank, header in ranked if rank == best]


def _misspelt(header: Header) -> int:
    meant = (meant_column(header, index) for index in header.unexplained())
    return sum(column is not None and column.required for column in meant)


def _is_nearly(header: Header, grid: Grid) -> bool:
    return fold(grid.source.sheet) == fold(header.table.name) or (len(header.lacks()) == 1 and len(header.fields) >= 2)


def _is_likely(header: Header, grid: Grid) -> bool:
    """A wrong guess sends a clerk to add the wrong columns, so most of the headings must be the table's."""
    fitting = len(header.fields) + _misspelt(header)
    if fitting >= 2 and is_named(header, grid):
        return True
    return fitting >= max(2, len(header.lacks())) and 2 * fitting > len(filled(header.cells))


def _headings(grid: Grid) -> list[str]:
    """The first row that has the most words."""
    rows = [filled(row[:MOST_COLUMNS]) for row in grid.head]
    words = max(rows, key=lambda texts: (sum(not text[0].isdigit() for text in texts), bool(texts)))
    return [excerpt(text) for text in words]
