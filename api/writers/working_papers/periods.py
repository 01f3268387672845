"""A subject's sheet: its inputs as values, its figures as formulas, and the ledger's own figures beside them."""

from collections.abc import Sequence
from functools import partial

from api.writers.working_papers.sheets import (
    FIRST_COLUMN,
    FIRST_ROW,
    HEADING,
    INPUT,
    LEDGER,
    TITLE,
    Book,
    PeriodSheet,
    in_cell,
    number_format,
    symbol_of,
    within_limit,
)
from domain.messages import Message, Text, joined, label
from projections.formulas.articles import article
from projections.formulas.expression import CONDITION, DONG, KWH, Figure, Place
from projections.formulas.spreadsheet import CellFormula
from projections.formulas.subjects import InPeriod
from projections.papers.periods import Column, PaperDay

AS_INPUT = Message("papers.input", "Input")
AS_FORMULA = label("Formula")
IN_LEDGER = Message("papers.ledger", "Ledger")
DIFFERENCES = label("Figures that differ")
TOTAL_ROW = FIRST_ROW - 1
_ROW = "\0"  # stands for the row's number in a formula; no sheet's name can hold it
_BLACK = {"font_color": "#000000"}
_SMALL = {"bold": False, "font_size": 8}
_TOTAL = {"bold": True, "bottom": 1}


def articles_of(column: Column, days: Sequence[PaperDay]) -> Message:
    rulebooks = dict.fromkeys(day.rules.book.name for day in days)
    return joined((article(column.figure.topic, rulebook) for rulebook in rulebooks), "; ")


def write_periods(book: Book, sheet: PeriodSheet) -> None:
    _headings(book, sheet)
    _days(book, sheet)
    for at, column in enumerate(sheet.inputs, FIRST_COLUMN):
        _ledger_values(book, sheet, column, at, INPUT)
    for at, column in enumerate(sheet.worked, FIRST_COLUMN + len(sheet.inputs)):
        _formulas(book, sheet, column, at)
    for at, column in enumerate(sheet.compared, FIRST_COLUMN + len(sheet.inputs) + len(sheet.worked)):
        _ledger_values(book, sheet, column, at, LEDGER)
    if sheet.compared:
        _comparison(book, sheet)


def _last_row(book: Book) -> int:
    return FIRST_ROW - 1 + book.papers.periods.days[-1].rows.stop


def _headings(book: Book, sheet: PeriodSheet) -> None:
    worksheet = sheet.worksheet
    days = book.papers.periods.columns
    book.put(worksheet, 0, [sheet.title], TITLE)
    keys: list[Text] = [label("Trading day"), label("Period"), DIFFERENCES if sheet.compared else ""]
    for at, key in enumerate(keys):
        worksheet.merge_range(1, at, 4, at, "", book.style(HEADING))
        book.put(worksheet, 1, [key], HEADING, at)
    blocks = (sheet.inputs, AS_INPUT, INPUT), (sheet.worked, AS_FORMULA, _BLACK), (sheet.compared, IN_LEDGER, LEDGER)
    columns = [(column, role, look) for block, role, look in blocks for column in block]
    for at, (column, role, look) in enumerate(columns, FIRST_COLUMN):
        measure = column.figure.measure
        unit = label("1 if so") if measure is CONDITION else measure.unit
        title = book.words(column.figure.title)
        book.put(worksheet, 1, [role], HEADING | look, at)
        book.put(worksheet, 2, [title[:1].upper() + title[1:]], HEADING | {"font_size": 9}, at)
        book.put(worksheet, 3, [joined([symbol_of(column), unit], ", ")], HEADING | {"font_size": 9}, at)
        book.put(worksheet, 4, [articles_of(column, days[column]) if role is AS_FORMULA else ""], HEADING | _SMALL, at)
        worksheet.set_column(at, at, 17 if measure is DONG else 15)
    for row, height in ((2, 50), (3, 26), (4, 34)):
        worksheet.set_row(row, height)
    worksheet.set_column(0, 0, 11)
    worksheet.set_column(1, 2, 9)
    worksheet.set_print_scale(55)
    worksheet.freeze_panes(FIRST_ROW - 1, FIRST_COLUMN)
    worksheet.repeat_rows(0, FIRST_ROW - 2)
    worksheet.repeat_columns(0, FIRST_COLUMN - 1)


def _days(book: Book, sheet: PeriodSheet) -> None:
    as_day = book.style({"num_format": "dd/mm/yyyy" if book.lang == "vi" else "yyyy-mm-dd"})
    book.put(sheet.worksheet, TOTAL_ROW - 1, [label("Total")], _TOTAL)
    for day in book.papers.periods.days:
        for period, row in enumerate(day.rows, 1):
            sheet.worksheet.write_datetime(FIRST_ROW - 1 + row, 0, day.date, as_day)
            sheet.worksheet.write_number(FIRST_ROW - 1 + row, 1, period)


def _total(book: Book, sheet: PeriodSheet, figure: Figure, letter: str, value: int | float) -> None:
    if figure.measure in (KWH, DONG):
        formula = f"=SUM({letter}{FIRST_ROW}:{letter}{_last_row(book)})"
        sheet.worksheet.write_formula(f"{letter}{TOTAL_ROW}", formula, book.style(_TOTAL, number_format(figure)), value)


def _ledger_values(book: Book, sheet: PeriodSheet, column: Column, at: int, look: dict[str, str]) -> None:
    style = book.style(look, number_format(column.figure))
    total: int | float = 0
    for day in book.papers.periods.columns[column]:
        for row, value in zip(day.rows, day.ledger[column], strict=True):
            if value is not None:
                sheet.worksheet.write_number(FIRST_ROW - 1 + row, at, in_cell(value), style)
                total += in_cell(value)
    _total(book, sheet, column.figure, sheet.letter(column) if look is INPUT else sheet.ledger_letter(column), total)


def _address(book: Book, sheet: PeriodSheet, figure: Figure, place: Place) -> str:
    assert isinstance(place, InPeriod)
    column = Column(figure, place.subject)
    home = book.sheet_of[column]
    return ("" if home is sheet else home.prefix) + home.letter(column) + _ROW


def _formulas(book: Book, sheet: PeriodSheet, column: Column, at: int) -> None:
    """Each cell also holds its formula's value, for a viewer that does not calculate."""
    periods = book.papers.periods
    style = book.style(number_format(column.figure))
    notation = CellFormula(periods.decide, result=column.figure, address=partial(_address, book, sheet))
    total: int | float = 0
    for day in periods.columns[column]:
        template = notation.text(day.place(column))
        for period, row in enumerate(day.rows):
            if day.exists(column, period):
                value = in_cell(day.value(*column, period))
                formula = within_limit(template.replace(_ROW, str(FIRST_ROW + row)))
                sheet.worksheet.write_formula(FIRST_ROW - 1 + row, at, formula, style, value)
                total += value
    _total(book, sheet, column.figure, sheet.letter(column), total)


def _comparison(book: Book, sheet: PeriodSheet) -> None:
    worksheet = sheet.worksheet
    periods = book.papers.periods
    tests = {
        column: f"ROUND({sheet.letter(column)}{_ROW}-{sheet.ledger_letter(column)}{_ROW},6)<>0"
        for column in sheet.compared
    }
    template = "=" + "+".join(f"IF({test},1,0)" for test in tests.values())
    total = 0
    for day in periods.days:
        own = [column for column in sheet.compared if day in periods.columns[column]]
        for period, row in enumerate(day.rows):
            count = sum(day.differs(column, period) for column in own)
            worksheet.write_formula(FIRST_ROW - 1 + row, 2, template.replace(_ROW, str(FIRST_ROW + row)), None, count)
            total += count
    last = _last_row(book)
    worksheet.write_formula(TOTAL_ROW - 1, 2, f"=SUM(C{FIRST_ROW}:C{last})", book.style(_TOTAL), total)
    book.mark_if(worksheet, f"C{TOTAL_ROW}:C{last}", f"=C{TOTAL_ROW}<>0")
    for column, test in tests.items():
        letter = sheet.letter(column)
        book.mark_if(worksheet, f"{letter}{FIRST_ROW}:{letter}{last}", "=" + test.replace(_ROW, str(FIRST_ROW)))
