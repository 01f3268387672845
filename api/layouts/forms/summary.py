"""Table 1 of a generator's statement, for a day or a month (C16 App. VI, Forms 13-14; D13 App. 3-4)."""

from typing import NamedTuple

from api.language.names import LINES
from api.layouts.forms.fields import MONEY, Field, Key, Layout, key
from domain.messages import Message, label
from projections.statements.summaries import CONTRACT_LINES, ENERGY_LINES, OTHER_LINES

BEFORE_VAT = label("Before VAT.")
_KEYS = Key("", ""), key("line")
_AMOUNT = (Field("amount", MONEY, Message("form.summary_amount", "Amount (VND)")),)

DAILY = Layout(
    "summary",
    label("Summary of the day's payments"),
    _AMOUNT,
    _KEYS,
    note=BEFORE_VAT,
)
MONTHLY = Layout(
    "summary",
    label("Summary of the month's payments"),
    _AMOUNT,
    _KEYS,
    note=BEFORE_VAT,
)
BEYOND_THE_FORM = Layout(
    "summary",
    label("Other payments in detail, and those under contracts"),
    _AMOUNT,
    _KEYS,
)


class Line(NamedTuple):
    """A row of the summary."""

    numeral: str
    column: str
    name: Message
    adds: tuple[str, ...] = ()


SECONDARY_CONTROL = label("Secondary frequency control")
ENERGY = Line(
    "I",
    "energy_payment",
    label("Market energy (= 1 + 2 + 3 + 4)"),
    ENERGY_LINES,
)
OF_ENERGY = tuple(Line(str(number), line, LINES[line]) for number, line in enumerate(ENERGY_LINES, 1))
CAPACITY = Line("II", "rcan", LINES["rcan"])
FREQUENCY_CONTROL = Line("III", "rdt", SECONDARY_CONTROL)
FREQUENCY_RESERVE = Line("III", "rdt", LINES["rdt"])
SPINNING_RESERVE = Line("III", "rspn", LINES["rspn"])
OTHERS = Line("IV", "other_payments", label("Other payments"), OTHER_LINES)
MARKET_TOTAL = Line(
    "",
    "market_total",
    label("Total (= I + II + III + IV)"),
    ("energy_payment", "rcan", "rdt", "rspn", "other_payments"),
)
OF_OTHERS = tuple(Line("", line, LINES[line]) for line in OTHER_LINES)
UNDER_CONTRACTS = tuple(Line("", line, LINES[line]) for line in CONTRACT_LINES)
GRAND_TOTAL = Line(
    "",
    "grand_total",
    label("Total, with payments under contracts"),
    ("market_total", *CONTRACT_LINES),
)
EVERY_LINE = (
    *(ENERGY, *OF_ENERGY, CAPACITY, FREQUENCY_CONTROL, FREQUENCY_RESERVE, SPINNING_RESERVE, OTHERS, MARKET_TOTAL),
    *(*OF_OTHERS, *UNDER_CONTRACTS, GRAND_TOTAL),
)
