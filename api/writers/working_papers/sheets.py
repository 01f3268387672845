"""The workbook being written: its words, its styles, and where each column stands."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from api.language.names import COLUMNS
from api.writers.documents.cells import shown
from api.writers.documents.excel import free_name
from api.writers.documents.model import Cell, Lang
from domain.errors import Refusal
from domain.messages import Message, Text, joined, label
from projections.formulas import scopes
from projections.formulas.expression import FACTOR, Figure
from projections.formulas.operators import Exact
from projections.formulas.subjects import Subject
from projections.formulas.table import FIGURES
from projections.papers.papers import Papers
from projections.papers.periods import Column

FIRST_ROW = 7  # of a sheet's periods, counted from 1
FIRST_COLUMN = 3  # after the day, the period and the count of differences
INPUT = {"font_color": "#0B4FB3", "bg_color": "#FFFBE6"}
LEDGER = {"font_color": "#555555", "bg_color": "#F2F2F2"}
HEADING = {
    "bold": True,
    "text_wrap": True,
    "valign": "top",
    "bg_color": "#DDE6F0",
    "border": 1,
    "border_color": "#B8C4D2",
}
WRAPPED = {"text_wrap": True, "valign": "top"}
TITLE = {"bold": True, "font_size": 14}
DIFFERS = {"font_color": "#9C0006", "bg_color": "#FFC7CE"}
_A4 = 9
_LONGEST_FORMULA = 8192  # Excel's limit
_TOO_WIDE = Message("papers.too_wide", "A formula would be longer than the {most:,} characters that Excel allows.")
_ORDER = {figure: at for at, figure in enumerate(FIGURES)}
_KINDS = {
    scopes.MARKET: label("Market"),
    scopes.PLANT: COLUMNS["plant"],
    scopes.UNIT: COLUMNS["unit"],
    scopes.BUYER: COLUMNS["buyer"],
    scopes.CUSTOMER: COLUMNS["customer"],
    scopes.CONTRACT: label("Contract"),
    scopes.WIRE: COLUMNS["wire"],
}


@dataclass(frozen=True)
class PeriodSheet:
    """One subject's columns, with a row for each period. Every such sheet has the same period in the same row."""

    worksheet: Any
    title: Message
    inputs: Sequence[Column]
    worked: Sequence[Column]
    compared: Sequence[Column]  # the ledger's own values of these follow

    def letter(self, column: Column) -> str:
        return str(xl_col_to_name(FIRST_COLUMN + [*self.inputs, *self.worked].index(column)))

    def ledger_letter(self, column: Column) -> str:
        return str(xl_col_to_name(FIRST_COLUMN + len(self.inputs) + len(self.worked) + self.compared.index(column)))

    @property
    def prefix(self) -> str:
        return f"'{self.worksheet.name}'!"


class Book:
    def __init__(self, workbook: Any, papers: Papers, lang: Lang) -> None:
        self.workbook = workbook
        self.papers = papers
        self.lang = lang
        self.sheets: list[PeriodSheet] = []
        self.sheet_of: dict[Column, PeriodSheet] = {}
        self._styles: dict[str, Any] = {}

    def words(self, text: Cell) -> str:
        return shown(text, self.lang)

    def style(self, *looks: dict[str, Any]) -> Any:
        merged = {name: value for look in looks for name, value in look.items()}
        if (key := repr(merged)) not in self._styles:
            self._styles[key] = self.workbook.add_format(merged)
        return self._styles[key]

    def add_worksheet(self, name: Text) -> Any:
        worksheet = self.workbook.add_worksheet(free_name(self.workbook, self.words(name)))
        worksheet.set_landscape()
        worksheet.set_paper(_A4)
        return worksheet

    def put(self, worksheet: Any, row: int, texts: Sequence[Cell], look: dict[str, Any], first: int = 0) -> None:
        """Always as text, whatever it begins with."""
        for at, text in enumerate(texts, first):
            worksheet.write_string(row, at, self.words(text), self.style(look))

    def mark_if(self, worksheet: Any, cells: str, test: str) -> None:
        worksheet.conditional_format(cells, {"type": "formula", "criteria": test, "format": self.style(DIFFERS)})

    def add_period_sheets(self) -> None:
        periods = self.papers.periods
        by_home: dict[Subject, list[Column]] = {}
        for column in sorted(periods.columns, key=lambda column: (_ORDER[column.figure], *column.subject[1:])):
            by_home.setdefault(self._home(column.subject), []).append(column)
        for home in sorted(
            by_home, key=lambda home: (home != self.papers.party, list(_KINDS).index(home.scope), home.name)
        ):
            columns = by_home[home]
            title = joined([_KINDS[home.scope], home.name])
            worked = [column for column in columns if periods.is_worked(column)]
            inputs = [column for column in columns if column not in worked]
            compared = [column for column in worked if periods.is_compared(column)]
            self.sheets.append(PeriodSheet(self.add_worksheet(title), title, inputs, worked, compared))
            self.sheet_of |= dict.fromkeys(columns, self.sheets[-1])

    def _home(self, subject: Subject) -> Subject:
        """What passes between two parties stands on the other's sheet."""
        if subject.scope is scopes.BAND:
            return Subject(scopes.UNIT, subject.name)
        if not subject.part:
            return subject
        is_plants = self.papers.party.scope is scopes.PLANT
        return Subject(scopes.BUYER, subject.name) if is_plants else Subject(scopes.PLANT, subject.part)


def within_limit(formula: str) -> str:
    if len(formula) > _LONGEST_FORMULA:
        raise Refusal(_TOO_WIDE.filled(most=_LONGEST_FORMULA))
    return formula


def in_cell(value: Exact) -> int | float:
    """A spreadsheet has no other kind of number."""
    return int(value) if value.denominator == 1 else float(value)


def number_format(figure: Figure) -> dict[str, Any]:
    if figure.measure.scale == 1:
        return {"num_format": "#,##0"}
    return {"num_format": "General" if figure.measure is FACTOR else "#,##0.0#####"}


def symbol_of(column: Column) -> Text:
    """A band has its number, and a figure whose symbol is a phrase has none."""
    symbol = column.figure.symbol if isinstance(column.figure.symbol, str) else ""
    return f"{symbol} (j = {column.subject.part})" if column.subject.scope is scopes.BAND else symbol
