"""The tables that have a row for each payment, account or invoice."""

from api.language.names import LINES
from api.layouts.forms import summary
from api.layouts.forms.supplements import SUBTOTAL
from api.readers.cells.words import Unreadable, excerpt, fold, text_of
from api.readers.grid import Row
from api.readers.statements.columns import FigureColumn
from api.readers.statements.form_rows import FormRows
from api.readers.statements.sheet import twice
from api.readers.statements.titles import title_in
from api.readers.statements.words import is_total, spellings, stems
from api.readers.tables.headings import heading_of
from domain.messages import Message
from projections.reconcile.theirs import OWN, Part, TheirRow

_NO_SUCH_LINE = Message("statement.unknown_line", "{cell!r} is not a payment that is known here.")


def _line(text: str) -> str:
    for line, name in LINES.items():
        if fold(text) in spellings(name):
            return line
    raise Unreadable(_NO_SUCH_LINE.filled(cell=excerpt(text)))


class Summary(FormRows):
    """Table 1. Its sums are made once the whole statement is read."""

    def is_total(self, row: Row) -> bool:
        return False

    def belongs(self, row: Row) -> bool:
        return self._column(self._name(row)) is not None and not title_in(row)

    def _name(self, row: Row) -> str:
        return self.key(row, "line") or next((str(cell) for cell in row if is_total(cell)), "")

    def _column(self, name: str) -> str | None:
        return next((line.column for line in summary.EVERY_LINE if heading_of(name).stem in stems(line.name)), None)

    def add(self, at: int, row: Row) -> None:
        text = self._name(row)
        column = self._column(text)
        if column is None:
            raise Unreadable(_NO_SUCH_LINE.filled(cell=excerpt(text)))
        if column in self.seen:
            raise twice(text)
        self.seen.add(column)
        found = self.figures(at, row, [self.columns.by_unit[None][0]._replace(name=column)])
        found.sums = None
        self.table.rows.append(found)


class Listing(FormRows):
    """An owner's plants, a customer's contracts, the parts of the monthly lines, or invoices."""

    def add(self, at: int, row: Row) -> None:
        table = self.table.layout.table
        account = (
            (_line(self.key(row, "line")), self.key(row, "buyer"), self.key(row, "plant")) if table == "items" else ()
        )
        found = self.figures(at, row, self.columns.by_unit[None])
        found.account = account
        found.subject = self.key(row, "number") or self.key(row, "contract") or None
        if table == "summary":
            found.heading = self.table.heading._replace(plant=self.key(row, "plant"))
        self.table.rows.append(found)


class Accounts(FormRows):
    """Each column of amounts is named for the party's own side of its accounts."""

    def is_total(self, row: Row) -> bool:
        return is_total(next(filter(text_of, row)))  # and not a subtotal, which stands under `line`

    def add(self, at: int, row: Row) -> None:
        text = self.key(row, "line")
        line = "amount" if fold(text) in spellings(SUBTOTAL) else _line(text)
        for figure in self.columns.by_unit[None]:
            found = self.figures(at, row, [figure._replace(name=line)], fills_blanks=False)
            found.account = self._account(row, figure)
            if line == "amount":
                self._adding(found, [each for each in self.table.rows if each.account == found.account])
            else:
                self.table.rows.append(found)

    def add_total(self, at: int, row: Row) -> None:
        for figure in self.columns.by_unit[None]:
            found = self.figures(at, row, [figure._replace(name="amount")], fills_blanks=False)
            found.table = "sum"
            own_side = 0 if figure.name == "seller" else 1
            self._adding(found, [each for each in self.table.rows if each.account[own_side] == self._own()])

    def _adding(self, found: TheirRow, parts: list[TheirRow]) -> None:
        found.sums = {"amount": [Part([part], part.columns[0]) for part in parts]}
        self.table.totals.append(found)

    def _own(self) -> str | None:
        """A plant's account is known by the plant, whoever owns it."""
        return None if self.table.heading.plant else OWN

    def _account(self, row: Row, figure: FigureColumn) -> tuple[str | None, ...]:
        named = (self.key(row, name) if name in self.columns.keys else None for name in ("seller", "buyer", "plant"))
        seller, buyer, plant = named
        return (self._own(), buyer, plant) if figure.name == "seller" else (seller, self._own(), plant)
