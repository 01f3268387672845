"""A statement as plain rows, to be changed as a careless or unusual operator might, and checked."""

import io
from datetime import date

import xlsxwriter
from python_calamine import CalamineWorkbook

from api.readers.statements.their_file import read_their_file
from api.writers.forms.files import statement_file
from domain.market_time import Span
from ledger.settling.comparing import reconcile


def written(ledger, span, party, lang="en", form="statement"):
    """Each sheet's rows."""
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(statement_file(ledger.context, span, party, "xlsx", lang, form=form).content)
    )
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, [cell.isoformat() if isinstance(cell, date) else cell for cell in row])
    return content.getvalue()


def saved(vwem, sheets):
    path = vwem.files() / "theirs.xlsx"
    path.write_bytes(workbook(sheets))
    return path


def checked(ledger, span, sheets, party=None):
    theirs = read_their_file(("theirs.xlsx", workbook(sheets)), Span.parse(span))
    return reconcile(ledger.context, span, theirs.figures, party=party)


def copied(sheets, *names):
    return {name: [list(row) for row in sheets[name]] for name in names or sheets}


def row_of(rows, label):
    """The row that has this period, or whose words begin so."""
    if isinstance(label, int):
        return next(row for row in rows if row[0] == label)
    return next(row for row in rows if any(str(cell).startswith(label) for cell in row))


def add(rows, label, amount):
    """To the last number of a row."""
    row = row_of(rows, label)
    row[max(at for at, cell in enumerate(row) if isinstance(cell, float))] += amount


def numbers(sheets):
    return [
        (name, at, column)
        for name, rows in sheets.items()
        for at, row in enumerate(rows)
        for column, cell in enumerate(row)
        if isinstance(cell, float)
    ]
