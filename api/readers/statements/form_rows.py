"""What the tables of a form share in how they are read: their figures, and their totals."""

from collections.abc import Sequence
from decimal import Decimal

from api.layouts.forms.monthly import IN_THE_TOTAL_ALONE
from api.readers.cells.words import Unreadable, text_of
from api.readers.grid import Row
from api.readers.statements.columns import Columns, FigureColumn
from api.readers.statements.sheet import FormTable, Sheet, cell_at
from api.readers.statements.words import is_total
from domain.messages import Message
from projections.reconcile.theirs import Part, TheirRow
from projections.statements.summaries import ENERGY_LINES

_ADDS_UP = {
    ("plant_periods", "energy_payment"): ENERGY_LINES,
    ("plant_periods", "settled_kwh"): ("qsmp", "qbp", "qcon", "surplus_kwh", "qout"),
    ("customer_periods", "amount"): ("cdn", "cdppa", "ccl", "cbl"),
    ("purchases", "amount"): (*ENERGY_LINES, "rcan", "rdt", "rspn", "rsyn", "rc", "rout"),
    ("summary", "grand_total"): ("energy_payment", "rcan", "reserves", "other_payments", "contracts"),
    ("invoices", "total"): ("net", "vat"),
}
"""The columns that are the sum of others in their own row."""
_PRICE_IN_A_TOTAL = Message("statement.price_in_total", "the total row has a price, and prices do not add up.")


class FormRows:
    """Reads a table's body, down to its total. Each kind of table says what one of its rows stands for."""

    def __init__(self, sheet: Sheet, table: FormTable, columns: Columns, names: dict[str, str]) -> None:
        self.sheet = sheet
        self.table = table
        self.columns = columns
        self.names = names
        self.seen: set[object] = set()

    def read(self) -> None:
        for at, row in self.sheet.body(self.belongs):
            ends = self.is_total(row)
            try:
                self.add_total(at, row) if ends else self.add(at, row)
            except Unreadable as fault:
                self.sheet.refuse_row(at, row, fault.cause)
            else:
                self.sheet.beyond(at, row, self.columns.placed, id(self.table))
            if ends:
                return

    def is_total(self, row: Row) -> bool:
        return any(map(is_total, [next(filter(text_of, row)), *(self.key(row, name) for name in self.columns.keys)]))

    def belongs(self, row: Row) -> bool:
        """Whether a row of the table may have no number, as this one has none."""
        return False

    def key(self, row: Row, name: str) -> str:
        return text_of(cell_at(row, self.columns.keys.get(name)))

    def add(self, at: int, row: Row) -> None:
        raise NotImplementedError

    def add_total(self, at: int, row: Row) -> None:
        for figures in self.columns.by_unit.values():
            self.total(at, row, figures, self.table.rows).table = "sum"

    def figures(self, at: int, row: Row, figures: Sequence[FigureColumn], fills_blanks: bool = True) -> TheirRow:
        """A form leaves a cell empty where there is nothing, so an empty quantity or amount is a nought."""
        values: list[Decimal | None] = []
        unwritten = []
        for figure in figures:
            if text_of(cell := cell_at(row, figure.at)):
                values.append(self.sheet.number(at, cell, figure.measure))
            elif fills_blanks and not figure.is_price and figure.name not in IN_THE_TOTAL_ALONE:
                values.append(Decimal(0))
                unwritten.append(figure.name)
            else:
                values.append(None)
        table = self.table
        names = [figure.name for figure in figures]
        found = TheirRow(table.layout.table, None, table.day, None, names, values, self.sheet.place(at), table.heading)
        found.unwritten = unwritten
        adding = {name: _ADDS_UP.get((found.table, name), ()) for name in names}
        found.sums = {name: [Part([found], part) for part in parts] for name, parts in adding.items() if parts}
        return found

    def total(self, at: int, row: Row, figures: Sequence[FigureColumn], parts: Sequence[TheirRow]) -> TheirRow:
        summed = [figure for figure in figures if not figure.is_price or figure.name in IN_THE_TOTAL_ALONE]
        prices = sum(bool(text_of(cell_at(row, figure.at))) for figure in figures if figure not in summed)
        self.sheet.not_understood(at, _PRICE_IN_A_TOTAL, prices, at)
        found = self.figures(at, row, summed, fills_blanks=False)
        found.sums = {name: [Part(parts, name)] for name in found.columns if name not in IN_THE_TOTAL_ALONE}
        self.table.totals.append(found)
        return found
