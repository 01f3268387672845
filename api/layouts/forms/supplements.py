"""The tables that no official form has, but that a reader needs to reach every amount on a statement."""

from dataclasses import replace

from api.language.names import COLUMNS, LINES
from api.layouts.forms import daily
from api.layouts.forms.fields import (
    FACTOR,
    KWH,
    MONEY,
    MWH,
    PRICE,
    TOTAL,
    Field,
    Key,
    Layout,
    Unit,
    amount,
    field,
    key,
)
from api.layouts.forms.summary import BEFORE_VAT, OTHERS
from domain.messages import Message, label

_ENERGY = COLUMNS["kwh"]
_DIFFERENCE = field("contract_price", PRICE), field("fmp", PRICE), amount("rc")

ENERGY_SPLIT = Layout(
    "plant_periods",
    label("How the metered energy divides"),
    (
        *(field(name, MWH) for name in ("qsmp", "qbp", "qcon", "surplus_kwh", "qout")),
        field("settled_kwh", MWH, label("Energy settled")),
        field("imported_kwh", MWH),
    ),
    note=Message("document.energy_settled_sum", "The energy settled is the sum of the five columns before it."),
)
DEVIATION_BY_UNIT = Layout(
    "plant_periods",
    label("Each unit's deviation from dispatch"),
    daily.DEVIATION.fields,
    by_unit=True,
)
OUTSIDE_THE_MARKET = Layout(
    "plant_periods",
    label("Payment for energy outside the market"),
    (field("qout", MWH, _ENERGY), amount("rout")),
)
CONDENSER = Layout("plant_periods", LINES["rsyn"], (field("qsyn", MWH, _ENERGY), amount("rsyn")))
CONTRACT = Layout("plant_periods", LINES["rc"], (field("qc_planned", MWH), field("qc", MWH), *_DIFFERENCE))


def forward(energy: Unit = KWH) -> Layout:
    title = label("Forward contract {name}, plant {plant}")
    return Layout("forward", title, (field("qc", energy), *_DIFFERENCE))


def private_wire(energy: Unit = KWH) -> Layout:
    title = label("Private wire {name}, plant {plant}")
    price = field("price", PRICE)._replace(daily=True)
    return Layout("wire_periods", title, (field("kwh", energy), price, amount("private_wire")))


BUYERS_CONTRACT = Layout(
    "direct",
    label("Contract difference with the plant {plant}"),
    (amount("rc"),),
)
BULK_SUPPLY = Layout(
    "buyer_periods",
    LINES["bulk_supply"],
    (
        *(field(name, KWH) for name in ("q", "qm1", "qm2")),
        field("qo", KWH, COLUMNS["qout"]),
        field("bulk_kwh", KWH),
        field("price", PRICE),
        amount("bulk_supply"),
    ),
)
PLANT_PAYMENTS = ("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "rc", "rout")
PURCHASES = Layout(
    "purchases",
    label("Payments to the plants"),
    (
        field("settled_kwh", KWH, _ENERGY),
        *(field(line, MONEY, line.capitalize()) for line in PLANT_PAYMENTS),
        field("amount", MONEY, TOTAL),
    ),
)
CONSUMPTION = Layout(
    "customer_periods",
    Message("form.consumption", "Energy"),
    (
        *(field(name, KWH) for name in ("qkh", "qm", "qkhhc", "retail_kwh")),
        field("cfmp", PRICE),
        field("kpp", FACTOR, "Kpp"),
        field("retail_price", PRICE),
    ),
)
SUPPLIERS_CHARGES = Layout(
    "customer_periods",
    label("Charges from the supplier"),
    (*(field(line, MONEY) for line in ("cdn", "cdppa", "ccl", "cbl")), field("amount", MONEY, TOTAL)),
)

# These have no row for a day or a period.
BY_PLANT = Layout(
    "summary",
    label("Summary of payments by plant (VND)"),
    (
        Field("energy_payment", MONEY, label("Market energy")),
        Field("rcan", MONEY, Message("form.capacity_payment", "Capacity")),
        Field("reserves", MONEY, Message("form.reserve_payment", "Reserve")),
        Field("other_payments", MONEY, OTHERS.name),
        Field("contracts", MONEY, label("Under contracts")),
        Field("grand_total", MONEY, TOTAL),
    ),
    (key("plant"),),
    note=BEFORE_VAT,
)
SIDES = {"buyer": label("Payable"), "seller": label("Receivable")}
"""By the party's own part in the account."""
BY_LINE = Layout(
    "charges",
    label("Summary of payments"),
    tuple(field(side, MONEY, name) for side, name in SIDES.items()),
    (key("line"),),
    note=BEFORE_VAT,
)
SUPPLIERS_BILL = replace(BY_LINE, title=label("Owed to the supplier"))
_CONTRACT = Key("contract", label("Contract")), Key("", label("Owed to")), Key("", COLUMNS["plant"])
_EACH_APART = Message(
    "document.each_contract_apart",
    "Before VAT. These are no part of the supplier's bill. A negative amount is owed to the customer.",
)
BY_FORWARD = Layout("forward", label("Owed under each forward contract"), (amount("rc"),), _CONTRACT, note=_EACH_APART)
BY_WIRE = Layout(
    "wire_periods", label("Owed for each private wire"), (amount("private_wire"),), _CONTRACT, note=BEFORE_VAT
)
SUBTOTAL = label("Subtotal")
MONTH_SUBTOTAL = label("Subtotal for {month}")
_ACCOUNT = Key("", Message("form.party_name", "Name")), key("plant"), key("line")
ACCOUNTS = {
    "buyer": Layout(
        "charges",
        label("Payable, by seller and plant"),
        (amount("buyer"),),
        (key("seller"), *_ACCOUNT),
        note=BEFORE_VAT,
    ),
    "seller": Layout(
        "charges",
        label("Receivable, by buyer and plant"),
        (amount("seller"),),
        (key("buyer"), *_ACCOUNT),
        note=BEFORE_VAT,
    ),
}
MONTHLY_ITEMS = Layout(
    "items",
    label("Amounts that exist only for the whole month"),
    (field("amount", MONEY, Message("form.part", "Part")),),
    (key("line"), key("plant"), key("buyer"), Key("", label("Working"))),
)
_INVOICED = tuple(field(name, MONEY) for name in ("net", "vat", "total"))
_INVOICE = key("number"), Key("", COLUMNS["issued_on"]), Key("", COLUMNS["kind"])
INVOICES = {
    "buyer": Layout(
        "invoices",
        label("Invoices issued: payable"),
        _INVOICED,
        (*_INVOICE, key("seller"), key("plant")),
    ),
    "seller": Layout(
        "invoices",
        label("Invoices issued: receivable"),
        _INVOICED,
        (*_INVOICE, key("buyer"), key("plant")),
    ),
}
