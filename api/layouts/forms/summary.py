"""Table 1 of a generator's statement, for a day or a month (C16 App. VI, Forms 13-14; D13 App. 3-4)."""

from typing import NamedTuple

from api.language.names import LINES
from api.layouts.forms.fields import MONEY, Field, Key, Layout, key
from domain.messages import Message, label
from projections.statements.summaries import CONTRACT_LINES, ENERGY_LINES, OTHER_LINES

BEFORE_VAT = Words("Chưa bao gồm thuế giá trị gia tăng.", "Before VAT.")
_KEYS = Key("", ""), key("line")
_AMOUNT = (Field("amount", MONEY, Words("Thành tiền (VND)", "Amount (VND)", "form.summary_amount")),)

DAILY = Layout(
    "summary",
    Words("BẢNG TỔNG HỢP CÁC KHOẢN THANH TOÁN HÀNG NGÀY", "Summary of the day's payments"),
    _AMOUNT,
    _KEYS,
    note=BEFORE_VAT,
)
MONTHLY = Layout(
    "summary",
    Words("BẢNG TỔNG HỢP CÁC KHOẢN THANH TOÁN THÁNG", "Summary of the month's payments"),
    _AMOUNT,
    _KEYS,
    note=BEFORE_VAT,
)
BEYOND_THE_FORM = Layout(
    "summary",
    Words("Chi tiết thanh toán khác và thanh toán theo hợp đồng", "Other payments in detail, and those under contracts"),
    _AMOUNT,
    _KEYS,
)


class Line(NamedTuple):
    """A row of the summary."""

    numeral: str
    column: str
    name: Message
    adds: tuple[str, ...] = ()


SECONDARY_CONTROL = Words("Thanh toán dịch vụ điều khiển tần số thứ cấp", "Secondary frequency control")
ENERGY = Line(
    "I",
    "energy_payment",
    Words("Thanh toán điện năng thị trường (= 1 + 2 + 3 + 4)", "Market energy (= 1 + 2 + 3 + 4)"),
    ENERGY_LINES,
)
OF_ENERGY = tuple(Line(str(number), line, LINES[line]) for number, line in enumerate(ENERGY_LINES, 1))
CAPACITY = Line("II", "rcan", LINES["rcan"])
FREQUENCY_CONTROL = Line("III", "rdt", SECONDARY_CONTROL)
FREQUENCY_RESERVE = Line("III", "rdt", LINES["rdt"])
SPINNING_RESERVE = Line("III", "rspn", LINES["rspn"])
OTHERS = Line("IV", "other_payments", Words("Thanh toán khác", "Other payments"), OTHER_LINES)
MARKET_TOTAL = Line(
    "",
    "market_total",
    Words("Tổng cộng (= I + II + III + IV)", "Total (= I + II + III + IV)"),
    ("energy_payment", "rcan", "rdt", "rspn", "other_payments"),
)
OF_OTHERS = tuple(Line("", line, LINES[line]) for line in OTHER_LINES)
UNDER_CONTRACTS = tuple(Line("", line, LINES[line]) for line in CONTRACT_LINES)
GRAND_TOTAL = Line(
    "",
    "grand_total",
    Words("Tổng cộng, gồm cả thanh toán theo hợp đồng", "Total, with payments under contracts"),
    ("market_total", *CONTRACT_LINES),
)
EVERY_LINE = (
    *(ENERGY, *OF_ENERGY, CAPACITY, FREQUENCY_CONTROL, FREQUENCY_RESERVE, SPINNING_RESERVE, OTHERS, MARKET_TOTAL),
    *(*OF_OTHERS, *UNDER_CONTRACTS, GRAND_TOTAL),
)
