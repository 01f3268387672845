"""A layout whose columns are found by their fixed names, in any order."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from api.readers.cells.measures import Measure
from api.readers.cells.words import Unreadable, fold, text_of
from api.readers.grid import Cell, Grid, Row
from api.readers.intake import Intake
from api.readers.tables.body import Body
from api.readers.tables.headings import heading_of
from api.readers.tables.stated_units import check_date_format, stated_measure
from api.readers.tables.values import EMPTY
from domain.messages import Message, Text

T = TypeVar("T")
Cells = Mapping[str, Cell]


class CellFault(Unreadable):
    """A cause that has been given its column."""

    def __init__(self, cause: Unreadable | Text, column: Text) -> None:
        super().__init__(cause.cause if isinstance(cause, Unreadable) else cause, column)


def header_with(grid: Grid, *names: str) -> int | None:
    """The index of the first row that has all these names."""
    wanted = {fold(name) for name in names}
    rows = ((index, row) for index, row in enumerate(grid.head) if any(fold(cell) in wanted for cell in row[:100]))
    return next((index for index, row in rows if wanted <= {heading_of(cell).stem for cell in row[:100]}), None)


class NamedColumns:
    def __init__(self, grid: Grid, header: int, names: Sequence[str], intake: Intake) -> None:
        titles = grid.head[header]
        width = max(index + 1 for index, cell in enumerate(titles) if text_of(cell))
        self.body = Body(grid, header, titles[:width], intake)
        self.indexes: dict[str, int] = {}
        for name in names:
            found = [index for index, cell in enumerate(titles) if heading_of(cell).stem == heading_of(name).stem]
            if len(found) > 1:
                raise Unreadable(
                    Message(
                        "header.repeated_name", "more than one column is named {name}. Keep one of them.", name=name
                    )
                )
            if found:
                self.indexes[name] = found[0]
                check_date_format(titles[found[0]], self.body.units[found[0]])

    def measure(self, name: str, own: Measure) -> Measure | None:
        index = self.indexes[name]
        return stated_measure(self.body.titles[index], self.body.units[index], set(), own, self.body.intake.given)

    def read(self, read_row: Callable[[int, Cells], T]) -> Iterator[T]:
        for number, row in self.body.rows():
            try:
                yield read_row(number, self._cells(row))
            except CellFault as fault:
                if not self.body.is_filler(number, row, []):
                    self.body.intake.problem(self.body.grid.place(number, fault.column), fault.cause)

    def _cells(self, row: Row) -> Cells:
        return {name: row[index] for name, index in self.indexes.items()}


def optional(cells: Cells, name: str, read: Callable[[Cell], T]) -> T | None:
    try:
        return read(cells[name]) if text_of(cells.get(name, "")) else None
    except Unreadable as cause:
        raise CellFault(cause, name) from None


def needed(cells: Cells, name: str, read: Callable[[Cell], T]) -> T:
    if (value := optional(cells, name, read)) is None:
        raise CellFault(EMPTY, name)
    return value
