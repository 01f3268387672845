"""The lines of the charges, and the shares and monthly amounts that some of them are worked from."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from api.language.names import COLUMNS, name_of
from api.writers.working_papers.periods import AS_FORMULA, AS_INPUT, IN_LEDGER
from api.writers.working_papers.sheets import (
    FIRST_ROW,
    HEADING,
    INPUT,
    LEDGER,
    WRAPPED,
    Book,
    in_cell,
    number_format,
    within_limit,
)
from domain.invoices import Account
from domain.messages import Message, Text, joined, label
from projections.formulas.articles import article
from projections.formulas.expression import Figure, Place
from projections.formulas.notation import Symbols
from projections.formulas.spreadsheet import CellFormula
from projections.papers.charges import Entry, Total

_MONEY = {"num_format": "#,##0"}
_CELL = {"valign": "top", "bottom": 1, "bottom_color": "#D9D9D9"}
_STRONG = {"bold": True, "bottom": 1}
_TEXT_WIDTHS = 20, 36, 22, 27
_WORKED = 4
_LEDGER = 5
_DIFFERENCE = 6
_INVOICED = 7


class ChargeTables:
    """Columns E, F and G hold the value, the ledger's and the difference."""

    def __init__(self, book: Book, front: Any, workings: Any) -> None:
        self._book = book
        self._charges = book.papers.charges
        self._front = front
        self._workings = workings
        self._rows = {entry.figure: row for row, entry in enumerate(self._charges.workings, 3)}

    def write_lines(self, row: int) -> int:
        """Gives the first row that is left free."""
        invoiced = self._book.papers.invoiced
        self._headings(self._front, row, [] if invoiced is None else [label("Invoiced so far")])
        for account, lines in groupby(self._charges.lines, key=lambda entry: entry.account):
            own = list(lines)
            for at, entry in enumerate(own, row + 1):
                self._entry(self._front, at, entry, joined([name_of(entry.line), f"({entry.line})"]))
                if invoiced is not None:
                    self._front.write_number(at, _INVOICED, invoiced[account, entry.line], self._style(LEDGER, _MONEY))
            row += len(own) + 1
            self._net(row, account, own)
        return row + 1

    def write_workings(self) -> None:
        self._headings(self._workings, 2, [])
        for entry in self._charges.workings:
            title = joined([entry.figure.symbol, joined([entry.line, entry.figure.title], ": ")])
            self._entry(self._workings, self._rows[entry.figure], entry, title)

    def _style(self, *looks: dict[str, Any]) -> Any:
        return self._book.style(_CELL, *looks)

    def _headings(self, worksheet: Any, row: int, more: Sequence[Text]) -> None:
        texts = label("Seller → buyer, plant"), label("Payment"), AS_FORMULA, Message("papers.article", "Article")
        figures = label("Worked here"), IN_LEDGER, label("Difference"), *more
        worksheet.set_row(row, 32)
        self._book.put(worksheet, row, texts, HEADING)
        self._book.put(worksheet, row, figures, HEADING | {"align": "right"}, _WORKED)
        for at, width in enumerate([*_TEXT_WIDTHS, 18, 18, 11, 18]):
            worksheet.set_column(at, at, width)

    def _entry(self, worksheet: Any, row: int, entry: Entry, title: Text) -> None:
        figure = entry.figure
        numbers = self._charges.numbers
        look = number_format(figure)
        if figure.formula is None:
            self._texts(worksheet, row, [_parties(entry.account), title, AS_INPUT, ""])
            worksheet.write_number(row, _WORKED, in_cell(entry.ledger), self._style(INPUT, look))
            return
        source = article(figure.topic, numbers.rules.book.name)
        self._texts(
            worksheet, row, [_parties(entry.account), title, Symbols().write(figure.formula, numbers).text, source]
        )
        value = numbers.value(figure)
        formula = within_limit(CellFormula(result=figure, address=self._address).text(numbers))
        worksheet.write_formula(row, _WORKED, formula, self._style(look), in_cell(value))
        worksheet.write_number(row, _LEDGER, in_cell(entry.ledger), self._style(LEDGER, look))
        worksheet.write_formula(
            row, _DIFFERENCE, f"=E{row + 1}-F{row + 1}", self._style(look), in_cell(value - entry.ledger)
        )
        self._book.mark_if(worksheet, f"G{row + 1}", f"=G{row + 1}<>0")

    def _texts(self, worksheet: Any, row: int, texts: Sequence[Text]) -> None:
        self._book.put(worksheet, row, texts, _CELL | WRAPPED)
        lines = max(
            len(self._book.words(text)) // (width - 3) + 1 for text, width in zip(texts, _TEXT_WIDTHS, strict=True)
        )
        worksheet.set_row(row, 15 * lines)

    def _net(self, row: int, account: Account, lines: Sequence[Entry]) -> None:
        invoiced = self._book.papers.invoiced
        self._book.put(self._front, row, [_parties(account), COLUMNS["net"], "", ""], _STRONG)
        worked = sum(self._charges.numbers.value(entry.figure) for entry in lines)
        ledger = sum(entry.ledger for entry in lines)
        sums = [worked, ledger, worked - ledger]
        sums += [] if invoiced is None else [sum(invoiced[account, entry.line] for entry in lines)]
        for letter, value in zip("EFGH", sums, strict=False):
            formula = f"=SUM({letter}{row + 1 - len(lines)}:{letter}{row})"
            self._front.write_formula(f"{letter}{row + 1}", formula, self._book.style(_STRONG, _MONEY), in_cell(value))

    def _address(self, figure: Figure, place: Place) -> str:
        if figure in self._rows:
            return f"'{self._workings.name}'!E{self._rows[figure] + 1}"
        return self._sum_of(self._charges.totals[figure])

    def _sum_of(self, total: Total) -> str:
        sheet = self._book.sheet_of[total.column]
        letter = sheet.letter(total.column)
        runs: list[range] = []
        for day in total.days:
            follows = runs and runs[-1].stop == day.rows.start
            runs.append(range(runs.pop().start, day.rows.stop) if follows else day.rows)
        cells = (f"{sheet.prefix}{letter}{FIRST_ROW + run.start}:{letter}{FIRST_ROW + run.stop - 1}" for run in runs)
        return f"SUM({','.join(cells)})"


def _parties(account: Account) -> Text:
    return joined([joined([account.seller, account.buyer], " → "), account.plant], ", ")
