"""One sheet of a statement: the account's details, and a table with opening, closing and total rows in it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from api.readers.bank.balances import Moved, Section
from api.readers.bank.cells import dong_if_any, looks_dated, read_day, read_dong, read_reference
from api.readers.bank.headings import Columns, is_heading
from api.readers.cells.dates import Dates
from api.readers.cells.words import Unreadable, excerpt, filled, plain_words, text_of
from api.readers.grid import Cell, Grid, Row, at_place
from api.readers.limits import MOST_PROBLEMS
from domain.billing.bank import BankLine
from domain.errors import Refusal
from domain.messages import Message

MOST_LINES = 50_000
_LONGEST_DESCRIPTION = 2_000
_ENDS_A_LABEL = r"\s*($|[/:(]|[-0-9]|opening|closing|ending|total)"
_OPENING = re.compile(rf"(so du dau( ky| ngay| ki)?|(opening|beginning|previous) balance){_ENDS_A_LABEL}")
_CLOSING = re.compile(rf"(so du cuoi( ky| ngay| ki)?|(closing|ending) balance){_ENDS_A_LABEL}")
_TOTAL = re.compile(r"(tong|cong|doanh so|phat sinh|(grand |sub)?total)\b")
_CURRENCY = re.compile(r"(loai tien( te)?|tien te|currency)\W*(currency)?\W*\b(?P<code>[a-z]{3})\b")
_PAID_IN = ("+", "c", "cr", "co")
_PAID_OUT = ("-", "d", "dr", "no")
_NO_DATE = Message("bank.no_date", "this row has an amount and no date.")
_NO_SIGN = Message("bank.no_sign", "{cell!r} does not say whether the money was paid in or out.")
_UNSIGNED = Message(
    "bank.unsigned", "its amounts do not say which were paid in and which out. Export it with debit and credit columns."
)
_FOREIGN = Message("bank.foreign", "the account is in {currency}. Only an account in đồng can be read.")
_TOO_LONG = Message("bank.too_many_lines", "A statement holds at most {most:,} lines. Export a shorter period.")


class StatementSheet:
    def __init__(self, grid: Grid, columns: Columns, header_row: int, dates: Dates) -> None:
        self._grid = grid
        self._columns = columns
        self._header_row = header_row
        self._dates = dates
        self._above = Section()
        self._sections = [Section()]
        self._debits_are_negative = False
        self._in_a_line = False
        self.lines: list[BankLine] = []
        self.rows_without_amounts: list[int] = []
        self.problems: list[Message] = []

    def read(self) -> None:
        self._look_over_signs()
        for number, row in self._grid.numbered():
            try:
                if number < self._header_row:
                    self._read_details(number, row)
                elif number > self._header_row:
                    self._read_row(number, row)
            except Unreadable as fault:
                self.problems.append(at_place(self._grid.place(number, fault.column), fault.cause))
            if len(self.lines) > MOST_LINES:
                raise Refusal(_TOO_LONG.filled(most=MOST_LINES))
            if len(self.problems) >= MOST_PROBLEMS:
                return
        if not self.problems:
            self.problems += self._balance_problems()

    def _look_over_signs(self) -> None:
        """Some banks write every debit as negative. Where only a few are, they are reversals."""
        columns = self._columns
        at = columns.of("debit" if columns.has_two_sides else "amount")
        rows = (row for _, row in self._grid.numbered(self._header_row))
        cells = [_cell(row, at) for row in rows if self._is_dated(row)]
        amounts = [amount for cell in cells if (amount := dong_if_any(cell))]
        if columns.has_two_sides:
            self._debits_are_negative = bool(amounts) and max(amounts) < 0
        elif amounts and not columns.all_of("sign") and not any(text_of(cell)[:1] in "+-(" for cell in cells if cell):
            raise Refusal(at_place(self._grid.place(), _UNSIGNED))

    def _is_dated(self, row: Row) -> bool:
        """A date that cannot be read still makes its row a transaction, and is then refused."""
        return text_of(_cell(row, self._columns.date))[:1].isdigit()

    def _read_details(self, number: int, row: Row) -> None:
        currency = _CURRENCY.search(plain_words(" ".join(filled(row))))
        if currency and currency["code"] != "vnd":
            raise Unreadable(_FOREIGN.filled(currency=currency["code"].upper()))
        self._above.opening = _stated(_OPENING, number, row) or self._above.opening
        self._above.closing = _stated(_CLOSING, number, row) or self._above.closing

    def _read_row(self, number: int, row: Row) -> None:
        is_dated = self._is_dated(row)
        continues = self._in_a_line
        self._in_a_line = False
        if self._read_balance(number, row) or (not is_dated and (is_heading(row) or self._is_total(row))):
            return
        if not is_dated and not any(dong_if_any(_cell(row, at)) for at in self._amount_columns):
            if continues and (more := text_of(_cell(row, self._columns.of("description")))):
                self.lines[-1] = replace(self.lines[-1], description=_described(self.lines[-1].description, more))
                self._in_a_line = True
            return
        amount = self._amount(row)
        fee = sum(abs(self._dong(row, at) or 0) for at in self._columns.all_of("fee"))
        self._sections[-1].lines.append(Moved(number, amount, fee, self._dong(row, self._columns.of("balance"))))
        if amount:
            self.lines.append(self._line(number, row, amount))
            self._in_a_line = True
        elif not fee and text_of(_cell(row, self._columns.of("description"))):
            self.rows_without_amounts.append(number)

    def _line(self, number: int, row: Row, amount: int) -> BankLine:
        columns = self._columns
        if not text_of(dated := _cell(row, columns.date)):
            raise Unreadable(_NO_DATE)
        day, reference = read_day(dated, self._dates)
        for at in columns.all_of("reference")[:1]:
            if at != columns.date:
                shared = looks_dated(_cell(row, at))
                reference = read_day(row[at], self._dates)[1] if shared else read_reference(_cell(row, at))
        description = _described(text_of(_cell(row, columns.of("description"))))
        return BankLine(0, number, day, amount, reference, description)

    @property
    def _amount_columns(self) -> list[int]:
        roles = ("debit", "credit") if self._columns.has_two_sides else ("amount",)
        return [self._columns.all_of(role)[0] for role in roles]

    def _amount(self, row: Row) -> int:
        amounts = [self._dong(row, at) or 0 for at in self._amount_columns]
        if self._columns.has_two_sides:
            debit, credit = amounts
            return credit + debit if self._debits_are_negative else credit - debit
        if (at := self._columns.of("sign")) is None or not amounts[0]:
            return amounts[0]
        if (sign := plain_words(_cell(row, at))) not in (*_PAID_IN, *_PAID_OUT):
            raise Unreadable(_NO_SIGN.filled(cell=excerpt(_cell(row, at))), self._columns.headings[at])
        return abs(amounts[0]) if sign in _PAID_IN else -abs(amounts[0])

    def _dong(self, row: Row, at: int | None) -> int | None:
        try:
            return read_dong(_cell(row, at))
        except Unreadable as fault:
            raise Unreadable(fault.cause, self._columns.headings[at or 0]) from None

    def _is_total(self, row: Row) -> bool:
        """A payer's name may begin with the same word: Tổng công ty, or Công ty."""
        words = (plain_words(cell) for cell in row if isinstance(cell, str))
        return any(_TOTAL.match(each) and "cong ty" not in each for each in words)

    def _read_balance(self, number: int, row: Row) -> bool:
        words = [plain_words(cell) for cell in row if isinstance(cell, str)]
        labels = [label for label in (_OPENING, _CLOSING) if any(map(label.match, words))]
        in_its_column = dong_if_any(_cell(row, self._columns.of("balance"))) if len(labels) == 1 else None
        for label in labels:
            stated = _stated(label, number, row) if in_its_column is None else Moved(number, 0, 0, in_its_column)
            section = self._sections[-1]
            if label is _CLOSING:
                section.closing = stated or section.closing
            elif section.opening and section.lines:
                self._sections.append(Section(stated))
            else:
                section.opening = stated
        return bool(labels)

    def _balance_problems(self) -> Iterator[Message]:
        sections = self._sections
        if len(sections) == 1:
            whole = sections[0]
            sections = [
                Section(whole.opening or self._above.opening, whole.closing or self._above.closing, whole.lines)
            ]
        for section in sections:
            if fault := section.fault():
                yield at_place(self._grid.place(fault.row), fault.cause)


def _cell(row: Row, at: int | None) -> Cell:
    return row[at] if at is not None and at < len(row) else ""


def _described(*parts: str) -> str:
    return " ".join(" ".join(parts).split())[:_LONGEST_DESCRIPTION]


def _stated(label: re.Pattern[str], number: int, row: Row) -> Moved | None:
    """The amount after a label, in the same cell or in the next."""
    cells = filled(row)
    for at, cell in enumerate(cells):
        if label.match(plain_words(cell)):
            beside = (cell.partition(":")[2], *(other.lstrip(": ") for other in cells[at + 1 : at + 2]))
            amounts = [amount for text in beside if (amount := dong_if_any(text)) is not None]
            return Moved(number, 0, 0, amounts[0]) if amounts else None
    return None
