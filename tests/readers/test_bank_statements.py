"""Made-up statements, in the layouts that Vietnamese banks use. Each has 1,500,000 đ in and then 200,000 đ out."""

import io
from datetime import date, datetime

import pytest
import xlsxwriter

from api.readers.bank.statement import read_statement
from domain.errors import Refusal

EXPECTED = [(date(2026, 7, 20), 1_500_000, "A1", "TT HD GEN 000004"), (date(2026, 7, 21), -200_000, "B2", "CONG TY X")]
PLAIN = """Ngày GD;Mã GD;Ghi nợ;Ghi có;Số dư;Diễn giải
Số dư đầu kỳ;;;;1,000,000;
20/07/2026;A1;;1,500,000;2,500,000;TT HD GEN 000004
21/07/2026;B2;200,000;;2,300,000;CONG TY X
Tổng cộng;;200,000;1,500,000;;
Số dư cuối kỳ;;;;2,300,000;"""
LAYOUTS = {
    "plain": PLAIN,
    "date and reference in one cell": """SAO KÊ TÀI KHOẢN
Loại tiền/ Currency:,VND
Số dư đầu kỳ/ Opening balance:,"1.000.000"
STT,"Ngày1/ TNX Date/
Số CT/ Doc No",Ngày hiệu lực2/ Effective date,"Số tiền ghi nợ/
Debit",Số tiền ghi có/ Credit,Số dư/ Balance,Nội dung chi tiết/ Transactions in detail
1,"20/07/2026
A1",22/07/2026,,1.500.000,2.500.000,"TT HD GEN
000004"
2,21/07/2026 / B2,22/07/2026,200.000,0,2.300.000,CONG TY X
Tổng số,,,200.000,1.500.000,,
,,,Kế toán trưởng,,,""",
    "negative debits and fees apart": """Ngày giao dịch\tSố bút toán\tDiễn giải\tNợ/Debit\tCó/Credit\tPhí - Lãi\tSố dư
20/07/2026 09:15:00\tA1\tTT HD GEN\t\t1,500,000.00\t\t2,500,000.00
\t\t000004\t\t\t\t
21/07/2026 16:00:00\tB2\tCONG TY X\t-200,000.00\t\t-1,100\t2,298,900.00""",
    "headings on two rows": """Ngày hiệu lực,Số tham chiếu,Số tiền,,Mô tả
,,Ghi nợ,Ghi có,
2026-07-20,A1,,1500000,TT HD GEN 000004
2026-07-21,B2,200000,,CONG TY X""",
    "one amount and its sign": """Ngày giao dịch,Số tham chiếu,Thay đổi,Số tiền,Mô tả,Remarks
20-07-2026,A1,+,1.500000E+06,TT HD GEN 000004,not GEN 000005
21-07-2026,B2,-,200000 VND,CONG TY X""",
}


def read(content):
    lines = read_statement("sao ke", content if isinstance(content, bytes) else content.encode()).lines
    return [(line.on, line.amount, line.reference, line.description) for line in lines]


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_gives_the_same_lines(name):
    assert read(LAYOUTS[name]) == EXPECTED


def test_a_line_with_no_amount_is_not_dropped_in_silence():
    statement = read_statement("sao ke", b"date,debit,credit,description\n2026-07-20,,,GEN000004")
    assert (statement.lines, str(statement.notices[0])[-15:]) == ([], "passed over: 2.")


def test_a_workbook_with_the_newest_line_first():
    with xlsxwriter.Workbook(content := io.BytesIO(), {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 1, ["Số dư cuối kỳ (Closing balance)", ": 2,300,000 VND"])
        sheet.write_row(2, 1, ["date", "reference", "debit", "credit", "balance", "description"])
        sheet.write_row(3, 1, [datetime(2026, 7, 21, 8), "B2", 200_000, None, 2_300_000, "CONG TY X"])
        sheet.write_row(4, 1, [date(2026, 7, 20), "A1", None, 1_500_000, 2_500_000, "TT HD GEN 000004"])
    assert read(content.getvalue()) == EXPECTED[::-1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (";200,000;;2,300,000", ";20,000;;2,300,000", "row 4: the balance is given as 2,300,000 đ"),
        ("21/07/2026;B2;200,000;;2,300,000;CONG TY X\n", "", "row 5: the balance is given as 2,300,000 đ"),
        (";;1,500,000;2", ";;1,500.25;2", "row 3, column Ghi có: '1,500.25' is not a whole number"),
        ("21/07/2026", "", "row 4: this row has an amount and no date"),
        ("21/07/2026", "07/21/2026", "has the month first"),
        ("Ngày GD", "Loại tiền: USD\nNgày GD", "the account is in USD"),
        ("Ghi nợ", "Khác", "no table of transactions"),
    ],
)
def test_a_statement_that_cannot_be_trusted_is_refused(old, new, cause):
    with pytest.raises(Refusal) as refused:
        read(PLAIN.replace(old, new))
    assert cause in refused.value.problems[0]
