"""Finds a statement's columns. Banks head them in Vietnamese, in English or in both, on one row or on two."""

import re
from dataclasses import dataclass
from itertools import zip_longest

from api.readers.cells.words import fold, text_of
from api.readers.grid import Cell, Row

_HEADINGS = {
    "date": "Ngày giao dịch|Ngày GD|Thời gian giao dịch|Ngày giờ giao dịch|Transaction date|TNX date|Trans date",
    "posting_date": "Ngày hạch toán|Ngày HT|Accounting date|Posting date|Booking date",
    "value_date": "Ngày hiệu lực|Ngày giá trị|Effective date|Value date",
    "any_date": "Ngày|Date",
    "reference": "Số tham chiếu|Mã tham chiếu|Mã giao dịch|Mã GD|Số giao dịch|Số GD|Số bút toán|Bút toán|Số CT"
    "|Số chứng từ|Reference|Reference no|Reference number|Ref no|Doc no|Transaction no|Transaction number",
    "debit": "Số tiền ghi nợ|Ghi nợ|Nợ|Phát sinh nợ|Số phát sinh nợ|Số tiền rút|Số tiền rút ra|Tiền ra|Debit"
    "|Debit amount|Withdrawal|Paid out",
    "credit": "Số tiền ghi có|Ghi có|Có|Phát sinh có|Số phát sinh có|Số tiền gửi|Số tiền gửi vào|Tiền vào|Credit"
    "|Credit amount|Deposit|Paid in",
    "amount": "Số tiền|Số tiền giao dịch|Amount",
    "sign": "Thay đổi|DR/CR|CR/DR",
    "fee": "Phí|Phí giao dịch|Phí - Lãi|Thuế|Fee|Fee - Interest|Tax|VAT|Transaction VAT",
    "balance": "Số dư|Số dư cuối|Số dư sau GD|Số dư sau giao dịch|Số dư tài khoản|Balance|Running balance",
    "description": "Mô tả|Mô tả giao dịch|Nội dung|Nội dung giao dịch|Nội dung chi tiết|Diễn giải|Chi tiết giao dịch"
    "|Description|Transaction description|Transactions in detail|Details|Narrative|Remark|Remarks",
}
_ROLE_OF = {fold(name): role for role, names in _HEADINGS.items() for name in names.split("|")}
_NAME = re.compile("|".join(sorted(_ROLE_OF, key=len, reverse=True)))
_UNIT = re.compile(r"[0-9]|vnd|(dong|d)$")  # a digit is a footnote's mark
_DATES = ("date", "any_date", "posting_date", "value_date")
_LONGEST = 120


@dataclass(frozen=True)
class Columns:
    roles: list[set[str]]
    headings: list[str]

    def all_of(self, role: str) -> list[int]:
        return [at for at, roles in enumerate(self.roles) if role in roles]

    def of(self, role: str) -> int | None:
        return next(iter(self.all_of(role)), None)

    @property
    def date(self) -> int | None:
        return next((at for role in _DATES for at in self.all_of(role)), None)

    @property
    def has_two_sides(self) -> bool:
        return bool(self.all_of("debit") and self.all_of("credit"))

    @property
    def is_complete(self) -> bool:
        has_amounts = self.has_two_sides or self.all_of("amount")
        return bool(self.date is not None and has_amounts and self.all_of("description"))


def roles_of(cell: Cell) -> set[str]:
    """Two, where the date and the reference share a column. A translation that is not known is passed over."""
    text = text_of(cell)[:_LONGEST]
    for part in (text, re.split(r"[/(\n]", text)[0]):
        letters = fold(part)
        for heading in (letters, _UNIT.sub("", letters)):
            names = _NAME.findall(heading)
            if names and "".join(names) == heading:
                roles = {_ROLE_OF[name] for name in names}
                return {"sign"} if {"debit", "credit"} <= roles else roles
    return set()


def columns_in(row: Row, below: Row) -> Columns | None:
    """`Ghi nợ` and `Ghi có` may stand under one `Số tiền`."""
    upper = [*map(roles_of, row)]
    if sum(map(bool, upper)) < 2:
        return None
    pairs = list(zip_longest(row, below, fillvalue=""))
    lower = [roles_of(under) & {"debit", "credit"} for _, under in pairs]
    both = [under or over for over, under in zip_longest(upper, lower, fillvalue=set[str]())]
    candidates = (
        Columns(roles, [" ".join(text_of(over or under).split()) for over, under in pairs]) for roles in (upper, both)
    )
    complete = [columns for columns in candidates if columns.is_complete]
    return max(complete, key=lambda columns: columns.has_two_sides, default=None)


def is_heading(row: Row) -> bool:
    """Such as the headings in English, or those of the next page."""
    return sum(bool(roles_of(cell)) for cell in row if isinstance(cell, str)) >= 2
