"""One workbook with a sheet for each table, drop-down lists, and notes in both languages."""

import io
from datetime import datetime
from typing import Any

from api.layouts.inputs import GUIDE_SHEET, LISTS_SHEET, Column, Table, input_tables
from api.writers.templates.notes import ADVICE, CHOOSE, ENGLISH, VIETNAMESE, column_note
from domain.facts.parameters import PARAMETERS
from domain.messages import label

_LAST_ROW = 1_048_575
# Everything else is Text, or a spreadsheet would strip the zeros of an id and make a date of 1-12.
_FORMATS = {"number": "General", "integer": "0", "day": "dd/mm/yyyy", "moment": "dd/mm/yyyy hh:mm:ss"}


def template_workbook() -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": "vwem input tables", "created": datetime(2026, 1, 1)})  # the same bytes each time
        template = _Template(book)
        for table in input_tables().values():
            template.add(table)
    return content.getvalue()


class _Template:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.required = book.add_format({"bold": True, "font_color": "white", "bg_color": "#1F4E79"})
        self.optional = book.add_format({"bold": True, "italic": True, "bg_color": "#DDEBF7"})
        self.formats = {code: book.add_format({"num_format": code}) for code in (*_FORMATS.values(), "@")}
        self.guide = book.add_worksheet(GUIDE_SHEET)
        self.lists = book.add_worksheet(LISTS_SHEET)
        self.ranges: dict[tuple[str, ...], str] = {}
        self.guide_row = self._open_guide()

    def _open_guide(self) -> int:
        for index, width in enumerate((24, 34, 72, 84)):
            self.guide.set_column(index, index, width)
        for row, text in enumerate(text for note in ADVICE for text in (VIETNAMESE(note), ENGLISH(note), "")):
            self.guide.write(row, 0, text)
        holds = label("What it holds")
        self.guide.write_row(3 * len(ADVICE), 0, ["Sheet", "Bảng", ENGLISH(holds), VIETNAMESE(holds)], self.required)
        return 3 * len(ADVICE)

    def add(self, table: Table) -> None:
        self.guide_row += 1
        self.guide.write_url(self.guide_row, 0, f"internal:'{table.name}'!A1", string=table.name)
        self.guide.write_row(self.guide_row, 1, [table.titles[0], ENGLISH(table.note), VIETNAMESE(table.note)])
        sheet = self.book.add_worksheet(table.name)
        sheet.freeze_panes(1, 0)
        for index, column in enumerate(table.columns):
            examples = [row[index] for row in table.examples]
            self._head(sheet, index, table, column, max(map(len, [column.name, *examples])))
            for row, text in enumerate(examples, 1):
                if text:
                    sheet.write(row, index, _typed(text, column), self._format(table, column))

    def _format(self, table: Table, column: Column) -> Any:
        is_parameter = (table.name, column.name) == ("parameters", "value")
        return self.formats["General" if is_parameter else _FORMATS.get(column.kind, "@")]

    def _head(self, sheet: Any, index: int, table: Table, column: Column, longest: int) -> None:
        width = max(longest + 4, 21 if column.kind == "moment" else 12)
        sheet.set_column(index, index, width, self._format(table, column))
        sheet.write_string(0, index, column.name, self.required if column.required else self.optional)
        note = column_note(column)
        heading = next(iter(column.headings), column.name)
        notes = [f"{heading}: {VIETNAMESE(note)}\n{column.name}: {ENGLISH(note)}"]
        if index == 0:
            notes.append(f"{VIETNAMESE(table.note)}\n{ENGLISH(table.note)}")
        sheet.write_comment(0, index, "\n\n".join(notes), {"width": 380, "height": 90 * len(notes)})
        if choices := _choices(table, column):
            error = {"error_message": f"{VIETNAMESE(CHOOSE)} {ENGLISH(CHOOSE)}"}
            source = self._range(column.name, choices)
            sheet.data_validation(1, index, _LAST_ROW, index, {"validate": "list", "source": source, **error})

    def _range(self, name: str, choices: tuple[str, ...]) -> str:
        """A list written into the rule itself may have only 255 characters, so the lists have a sheet."""
        from xlsxwriter.utility import xl_range_abs

        if choices not in self.ranges:
            index = len(self.ranges)
            self.lists.set_column(index, index, max(map(len, (name, *choices))) + 3)
            self.lists.write_string(0, index, f"({name})", self.optional)
            self.lists.write_column(1, index, choices)
            self.ranges[choices] = f"='{LISTS_SHEET}'!{xl_range_abs(1, index, len(choices), index)}"
        return self.ranges[choices]


def _choices(table: Table, column: Column) -> tuple[str, ...]:
    if (table.name, column.name) == ("parameters", "name"):
        return tuple(PARAMETERS)
    return ("yes", "no") if column.kind == "flag" else column.choices


def _typed(text: str, column: Column) -> str | float | datetime:
    if column.kind in ("day", "moment"):
        return datetime.fromisoformat(text)
    return float(text) if column.kind in ("number", "integer") or (column.name == "value" and text.isdigit()) else text
