"""Finds a grid's header row, and the table that its columns make."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from api.layouts.inputs import RETRACT, Column, Table, input_tables
from api.readers.cells.measures import Measure
from api.readers.cells.words import Unreadable, excerpt, filled, fold, text_of
from api.readers.grid import Grid, Row
from api.readers.limits import MOST_COLUMNS, MOST_ROWS_ABOVE_HEADER
from api.readers.tables.headings import column_named, heading_of, is_known_heading, names_in
from domain.catalogue import LATER_TABLES
from domain.facts.table_labels import either
from domain.messages import Message, joined, label


@dataclass
class Field:
    """A column as one file has it."""

    column: Column
    index: int
    title: str
    measure: Measure | None = None

    @property
    def has_own_name(self) -> bool:
        return heading_of(self.title).whole == fold(self.column.name)


@dataclass
class Header:
    table: Table
    index: int  # of its row in the grid, from 0
    cells: Row
    fields: list[Field]

    def lacks(self) -> list[object]:
        """A file of retractions needs only the key."""
        present = {field.column for field in self.fields}
        needed = [c for c in self.table.columns if c.required and (c.key or RETRACT not in present)]
        lacking: list[object] = [column.name for column in needed if column not in present]
        values = self.table.values
        if self.table.name == "prices" and present.isdisjoint(values):
            lacking.append(either([column.name for column in values]))
        return lacking

    def key_count(self) -> int:
        return len({field.column for field in self.fields if field.column.key})

    def has_key(self) -> bool:
        return {column.name for column in self.table.columns if column.key}.isdisjoint(self.lacks())

    def is_key_alone(self) -> bool:
        return all(field.column.key or field.column is RETRACT for field in self.fields)

    def merit(self) -> tuple[int, int]:
        """How many columns it explains, and how many by their own names."""
        own = sum(field.has_own_name for field in self.fields)
        return len({field.column for field in self.fields}), own

    def unexplained(self) -> list[int]:
        taken = {field.index for field in self.fields}
        return [index for index in range(len(self.cells)) if index not in taken]


def matched(table: Table, index: int, row: Row) -> Header:
    named = ((at, cell, column_named(table, heading_of(cell))) for at, cell in enumerate(row) if text_of(cell))
    fields = [Field(column, at, " ".join(text_of(cell).split())[:60]) for at, cell, column in named if column]
    own = {field.column for field in fields if field.has_own_name}
    fields = [field for field in fields if field.has_own_name or field.column not in own]
    width = max((at + 1 for at, cell in enumerate(row) if text_of(cell)), default=0)
    return Header(table, index, row[:width], fields)


def candidate_rows(grid: Grid) -> Iterable[tuple[int, Row]]:
    for index, row in enumerate(grid.head[: MOST_ROWS_ABOVE_HEADER + 1]):
        if sum(map(is_known_heading, row[:MOST_COLUMNS])) >= 2:
            if len(filled(row)) > MOST_COLUMNS:
                raise Unreadable(
                    Message("header.too_wide", "its header is past the limit of {most:,} columns.", most=MOST_COLUMNS)
                )
            yield index, row


def find_header(grid: Grid, tables: Sequence[Table]) -> Header | None:
    for index, row in candidate_rows(grid):
        headers = [matched(table, index, row) for table in tables]
        # A short key is found in many headers, so it must not win over a longer one that is also there.
        most = max(header.key_count() for header in headers)
        if complete := [h for h in headers if not h.lacks() and (h.key_count() == most or not h.is_key_alone())]:
            return best_of(_active_energy_first(complete), grid)
    return None


def _active_energy_first(headers: list[Header]) -> list[Header]:
    """A meter's kWh are settled and its kvarh are not, so a file with both is one of meter readings."""
    valued = {h.table.name for h in headers if any(field.column in h.table.values for field in h.fields)}
    only_reactive = "reactive_readings" in valued and "meter_readings" not in valued
    return [header for header in headers if only_reactive or header.table.name != "reactive_readings"] or headers


def best_of(headers: Sequence[Header], grid: Grid) -> Header:
    """Where the columns fit several tables equally, the name of the sheet or file, or a title, may tell which."""
    most = max(header.merit() for header in headers)
    best = [header for header in headers if header.merit() == most]
    if len(best) > 1 and len(named := [header for header in best if is_named(header, grid)]) == 1:
        return named[0]
    if len(first := [header for header in best if header.table.fact not in LATER_TABLES]) == 1:
        return first[0]  # as the first release read such a file
    if len(best) > 1:
        has = label("{table} has {column}")
        choices = [has.filled(table=header.table.name, column=header.table.values[0].name) for header in best]
        raise Unreadable(
            Message(
                "header.ambiguous",
                "its columns fit more than one table ({choices}). Name the column as the table does.",
                choices=joined(choices, "; "),
            )
        )
    return best[0]


def is_named(header: Header, grid: Grid) -> bool:
    above = [text for row in grid.head[: header.index] for text in filled(row)]
    places = [fold(text) for text in (grid.source.sheet, grid.source.file.rpartition("/")[2], *above)]
    return any(fold(name) in place for name in (header.table.name, *header.table.titles) for place in places)


def what_it_lacks(header: Header) -> Message:
    lacking = Message(
        "header.lacks",
        "it looks like the table {table}, but has no column {columns}.",
        table=header.table.name,
        columns=header.lacks(),
    )
    return joined([lacking, *(misspelling(header, index) for index in header.unexplained())])


def misspelling(header: Header, index: int) -> Message | None:
    if not (column := meant_column(header, index)):
        return None
    return Message(
        "header.misspelt",
        "Is {heading!r} meant to be {column}?",
        heading=excerpt(header.cells[index]),
        column=column.name,
    )


def meant_column(header: Header, index: int) -> Column | None:
    present = {field.column for field in header.fields}
    absent = {name: column for name, column in names_in(header.table.name).items() if column not in present}
    nearest = get_close_matches(fold(header.cells[index]), absent, 1, 0.75)
    return absent[nearest[0]] if nearest else None


def every_table() -> list[Table]:
    return list(input_tables().values())
