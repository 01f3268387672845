"""The working papers: a front sheet with the charges, a list of every column, and a sheet for each subject."""

import io
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import xlsxwriter

from api.writers.documents.model import Fact, Lang
from api.writers.working_papers.charges import ChargeTables
from api.writers.working_papers.periods import AS_FORMULA, AS_INPUT, DIFFERENCES, TOTAL_ROW, articles_of, write_periods
from api.writers.working_papers.provenance import provenance
from api.writers.working_papers.sheets import HEADING, INPUT, TITLE, WRAPPED, Book, symbol_of, within_limit
from domain.messages import Message, Text, joined, label
from ledger.store import Head
from projections.formulas.notation import Symbols
from projections.papers.papers import Papers
from projections.papers.periods import Column

_TITLE = label("AUDIT WORKING PAPERS")
_NOTES = (
    label(
        "Blue figures on a yellow ground are inputs. They are taken from the ledger and are not checked here: metered "
        "and dispatched energy, prices, parameters, what is read off a bid or the dispatch curve, events, and other "
        "parties' figures. The sheet “Figures” lists every one."
    ),
    label(
        "Black figures are live formulas. Change an input, and every figure that follows from it changes. "
        "Grey figures are the ledger's own results, and are used only for the comparison."
    ),
    label(
        "R rounds to a whole number and R6 to six decimals, x⁺ is x or 0 if x is negative, "
        "and E(P) is the energy of P MW held for one period."
    ),
    label(
        "A spreadsheet keeps 15 digits. On rare occasions that moves an amount of thousands of millions by one đồng; "
        "the ledger's arithmetic is exact."
    ),
)
_PART_MONTH = label("The lines that exist only for a whole month are left out.")
_NUMBERED = label("A number in square brackets is a row of the sheet “Shares and monthly amounts”.")
_LINE_LETTERS = 145  # across the front sheet


def working_papers(papers: Papers, head: Head, engine: int, lang: Lang) -> bytes:
    written = io.BytesIO()
    with xlsxwriter.Workbook(written, {"in_memory": True}) as workbook:
        book = Book(workbook, papers, lang)
        workbook.set_properties({"title": book.words(_TITLE), "created": datetime(2000, 1, 1)})
        front = book.add_worksheet(label("Summary"))
        workings = book.add_worksheet(label("Shares and monthly amounts")) if papers.charges.workings else None
        index = book.add_worksheet(Message("papers.figures", "Figures"))
        book.add_period_sheets()
        tables = ChargeTables(book, front, workings)
        _front(book, front, tables, provenance(papers.settlement, head, engine), workings)
        if workings:
            book.put(workings, 0, [label("Shares and monthly amounts")], TITLE)
            tables.write_workings()
            workings.fit_to_pages(1, 0)
        _index(book, index)
        for sheet in book.sheets:
            write_periods(book, sheet)
    return written.getvalue()


def _front(book: Book, front: Any, tables: ChargeTables, facts: list[Fact], workings: Any) -> None:
    papers = book.papers
    book.put(front, 0, [joined([_TITLE, joined([papers.party.name, papers.settlement.span], ", ")], ": ")], TITLE)
    row = tables.write_lines(4)
    _verdict(book, front, range(6, row + 1), workings)
    notes = [*_NOTES, *([_PART_MONTH] if papers.settlement.part_months else [])]
    notes += [_NUMBERED] if workings else []
    notes += [label("Notice: {text}", text=notice) for notice in papers.settlement.notices.messages()]
    for note in notes:
        row += 1
        front.merge_range(row, 0, row, 6, "", book.style(WRAPPED))
        book.put(front, row, [note], WRAPPED)
        front.set_row(row, 15 * (len(book.words(note)) // _LINE_LETTERS + 1))
    for at, (name, value) in enumerate(facts, row + 2):
        book.put(front, at, [name, value], {"font_size": 9, "font_color": "#555555"})
    front.hide_gridlines(2)
    front.fit_to_pages(1, 0)


def _verdict(book: Book, front: Any, line_rows: range, workings: Any) -> None:
    """A row of net amounts has no formula in words, and is not counted again."""
    counts = [f"{sheet.prefix}C{TOTAL_ROW}" for sheet in book.sheets if sheet.compared]
    if line_rows:
        differences, formulas = (f"{letter}{line_rows[0]}:{letter}{line_rows[-1]}" for letter in "GC")
        counts.append(f'SUMPRODUCT(({differences}<>0)*({formulas}<>""))')
    if workings:
        counts.append(f"SUMPRODUCT(--('{workings.name}'!G4:G{3 + len(book.papers.charges.workings)}<>0))")
    book.put(front, 2, [DIFFERENCES], {"bold": True})
    look = book.style({"bold": True, "align": "left", "num_format": "#,##0"})
    front.write_formula("B3", within_limit(f"={'+'.join(counts) or 0}"), look, book.papers.differences())
    book.mark_if(front, "A3:B3", "=$B$3<>0")


def _index(book: Book, index: Any) -> None:
    book.put(index, 0, [label("Which figures are inputs, and how the others are worked")], TITLE)
    headings = (
        label("Sheet"),
        label("Column"),
        label("Figure"),
        label("Symbol"),
        AS_FORMULA,
        Message("papers.article", "Article"),
    )
    book.put(index, 2, headings, HEADING)
    widths = 20, 8, 42, 20, 80, 38
    for at, width in enumerate(widths):
        index.set_column(at, at, width)
    for row, (texts, is_input) in enumerate(_listed(book), 3):
        book.put(index, row, texts, WRAPPED | (INPUT if is_input else {}))
        index.set_row(
            row, 15 * max(len(book.words(text)) // width + 1 for text, width in zip(texts, widths, strict=True))
        )
    index.freeze_panes(3, 0)
    index.fit_to_pages(1, 0)


def _listed(book: Book) -> Iterator[tuple[list[Text], bool]]:
    periods = book.papers.periods
    for sheet in book.sheets:
        for column in (*sheet.inputs, *sheet.worked):
            named: list[Text] = [sheet.worksheet.name, sheet.letter(column), column.figure.title, symbol_of(column)]
            if column in sheet.inputs:
                yield [*named, AS_INPUT, ""], True
            else:
                yield [*named, _in_symbols(book, column), articles_of(column, periods.columns[column])], False
    for (condition, subject), holds in periods.constants.items():
        state = label("Input: true in every period") if holds else label("Input: not true in any period")
        yield [subject.name, "", condition.title, "", state, ""], True


def _in_symbols(book: Book, column: Column) -> Text:
    """A formula can change within the span, with the rulebook or an interpretation."""
    periods = book.papers.periods
    assert column.figure.formula
    forms = (
        Symbols(periods.decide).write(column.figure.formula, day.place(column)).text for day in periods.columns[column]
    )
    return joined(dict.fromkeys(forms), " │ ")
