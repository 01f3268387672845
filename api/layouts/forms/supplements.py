"""The tables that no official form has, but that a reader needs to reach every amount on a statement."""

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
    Words("Phân chia sản lượng đo đếm", "How the metered energy divides"),
    (
        *(field(name, MWH) for name in ("qsmp", "qbp", "qcon", "surplus_kwh", "qout")),
        field("settled_kwh", MWH, Words("Sản lượng thanh toán", "Energy settled")),
        field("imported_kwh", MWH),
    ),
    note=Words(
        "Sản lượng thanh toán bằng tổng năm cột đứng trước nó.",
        "The energy settled is the sum of the five columns before it.",
    ),
)
DEVIATION_BY_UNIT = Layout(
    "plant_periods",
    Words("Phát sai lệnh điều độ của từng tổ máy", "Each unit's deviation from dispatch"),
    daily.DEVIATION.fields,
    by_unit=True,
)
OUTSIDE_THE_MARKET = Layout(
    "plant_periods",
    Words("Thanh toán cho sản lượng ngoài thị trường", "Payment for energy outside the market"),
    (field("qout", MWH, _ENERGY), amount("rout")),
)
CONDENSER = Layout("plant_periods", LINES["rsyn"], (field("qsyn", MWH, _ENERGY), amount("rsyn")))
CONTRACT = Layout("plant_periods", LINES["rc"], (field("qc_planned", MWH), field("qc", MWH), *_DIFFERENCE))


def forward(energy: Unit = KWH) -> Layout:
    title = Words("Hợp đồng kỳ hạn {name}, nhà máy {plant}", "Forward contract {name}, plant {plant}")
    return Layout("forward", title, (field("qc", energy), *_DIFFERENCE))


def private_wire(energy: Unit = KWH) -> Layout:
    title = Words("Lưới điện kết nối riêng {name}, nhà máy {plant}", "Private wire {name}, plant {plant}")
    price = field("price", PRICE)._replace(daily=True)
    return Layout("wire_periods", title, (field("kwh", energy), price, amount("private_wire")))


BUYERS_CONTRACT = Layout(
    "direct",
    Words("Thanh toán sai khác theo hợp đồng với nhà máy {plant}", "Contract difference with the plant {plant}"),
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
    Words("Thanh toán cho các nhà máy điện", "Payments to the plants"),
    (
        field("settled_kwh", KWH, _ENERGY),
        *(field(line, MONEY, line.capitalize()) for line in PLANT_PAYMENTS),
        field("amount", MONEY, TOTAL),
    ),
)
CONSUMPTION = Layout(
    "customer_periods",
    Words("Sản lượng điện", "Energy", "form.consumption"),
    (
        *(field(name, KWH) for name in ("qkh", "qm", "qkhhc", "retail_kwh")),
        field("cfmp", PRICE),
        field("kpp", FACTOR, "Kpp"),
        field("retail_price", PRICE),
    ),
)
SUPPLIERS_CHARGES = Layout(
    "customer_periods",
    Words("Chi phí thanh toán cho đơn vị cung cấp điện", "Charges from the supplier"),
    (*(field(line, MONEY) for line in ("cdn", "cdppa", "ccl", "cbl")), field("amount", MONEY, TOTAL)),
)

# These have no row for a day or a period.
BY_PLANT = Layout(
    "summary",
    Words("Bảng tổng hợp các khoản thanh toán theo nhà máy điện (VNĐ)", "Summary of payments by plant (VND)"),
    (
        Field("energy_payment", MONEY, Words("Thanh toán điện năng thị trường", "Market energy")),
        Field("rcan", MONEY, Words("Thanh toán công suất", "Capacity", "form.capacity_payment")),
        Field("reserves", MONEY, Words("Thanh toán dịch vụ dự phòng", "Reserve", "form.reserve_payment")),
        Field("other_payments", MONEY, OTHERS.name),
        Field("contracts", MONEY, Words("Thanh toán theo hợp đồng", "Under contracts")),
        Field("grand_total", MONEY, TOTAL),
    ),
    (key("plant"),),
    note=BEFORE_VAT,
)
SIDES = {"buyer": Words("Phải trả", "Payable"), "seller": Words("Phải thu", "Receivable")}
"""By the party's own part in the account."""
BY_LINE = Layout(
    "charges",
    Words("Bảng tổng hợp các khoản thanh toán", "Summary of payments"),
    tuple(field(side, MONEY, name) for side, name in SIDES.items()),
    (key("line"),),
    note=BEFORE_VAT,
)
SUBTOTAL = Words("Cộng", "Subtotal")
_ACCOUNT = Key("", Words("Tên đơn vị", "Name", "form.party_name")), key("plant"), key("line")
ACCOUNTS = {
    "buyer": Layout(
        "charges",
        Words("Phải trả, theo bên bán và nhà máy điện", "Payable, by seller and plant"),
        (amount("buyer"),),
        (key("seller"), *_ACCOUNT),
        note=BEFORE_VAT,
    ),
    "seller": Layout(
        "charges",
        Words("Phải thu, theo bên mua và nhà máy điện", "Receivable, by buyer and plant"),
        (amount("seller"),),
        (key("buyer"), *_ACCOUNT),
        note=BEFORE_VAT,
    ),
}
MONTHLY_ITEMS = Layout(
    "items",
    Words("Các khoản tính cho cả tháng", "Amounts that exist only for the whole month"),
    (field("amount", MONEY, Words("Phần tiền", "Part", "form.part")),),
    (key("line"), key("plant"), key("buyer"), Key("", Words("Cách tính", "Working"))),
)
_INVOICED = tuple(field(name, MONEY) for name in ("net", "vat", "total"))
_INVOICE = key("number"), Key("", COLUMNS["issued_on"]), Key("", COLUMNS["kind"])
INVOICES = {
    "buyer": Layout(
        "invoices",
        Words("Hóa đơn đã lập: phải trả", "Invoices issued: payable"),
        _INVOICED,
        (*_INVOICE, key("seller"), key("plant")),
    ),
    "seller": Layout(
        "invoices",
        Words("Hóa đơn đã lập: phải thu", "Invoices issued: receivable"),
        _INVOICED,
        (*_INVOICE, key("buyer"), key("plant")),
    ),
}
