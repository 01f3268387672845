"""What a task shows, as a workbook."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from api.language.wording import PaperLanguage
from api.layouts import view
from api.writers.documents.formats import render
from api.writers.documents.model import Cell, Document, Table
from domain.messages import Message


def view_workbook(title: Message, blocks: Iterable[view.Block], language: PaperLanguage) -> bytes:
    def cell(shown: view.Cell) -> Cell:
        value = shown.text if isinstance(shown, view.Link) else shown
        return value if value is None or isinstance(value, int | Decimal | date) else language.value(value)

    tables: list[Table] = []
    facts: list[tuple[str, Cell]] = []
    words: list[str] = []
    notices: list[str] = []
    for block in blocks:
        match block:
            case view.Table():
                rows = [[cell(each) for each in row] for row in block.rows]
                headings = [language.value(column) for column in block.columns]
                tables.append(Table(language.value(block.title), headings, rows, [*map(cell, block.total)]))
            case view.Details():
                facts += [(language.value(name), cell(value)) for name, value in block.items]
            case view.Lines():
                words += filter(None, map(language.value, [block.title, *block.items]))
            case view.Notices():
                notices += map(language.value, block.items)
            case view.Verdict():
                words.append(language.value(block.text))
            case Message():
                words.append(language.value(block))
    document = Document(
        language.value(title), language.code, facts=facts, opening=words, tables=tables, notices=notices
    )
    return render(document, "xlsx")
