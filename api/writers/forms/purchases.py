"""The tables of those who buy: wholesale buyers (D13 App. 3-4, II), the single buyer, and customers (N57 Art. 16)."""

from collections.abc import Iterator

from api.writers.documents.labels import LINES, label
from api.writers.documents.model import Lang, Table, Words
from api.writers.forms.phrases import in_dong
from api.writers.forms.series import KWH, MONEY, PRICE, Field, Run, Series, Unit, amount, has_any
from projections.statements.figures import Topic
from projections.statements.statement import Statement
from projections.statements.summaries import spot_purchase

_ALLOCATED = Words(
    "Thanh toán thị trường điện giao ngay từ các nhà máy điện được phân bổ hợp đồng",
    "Spot purchases from the plants whose contracts are allocated",
)
_DIRECT = Words(
    "Thanh toán thị trường điện giao ngay từ nhà máy điện ký hợp đồng trực tiếp: {plant}",
    "Spot purchases from a plant under a direct contract: {plant}",
)
_SPOT_TOTALS = Words(
    "Tổng chi phí mua điện giao ngay từ các nhà máy điện ký hợp đồng trực tiếp",
    "The whole cost of spot purchases from plants under direct contracts",
)
_UPLIFT_PRICE = Words("Giá thanh toán khác Uplift", "Uplift per kWh")
_UPLIFT_NOTE = Words(
    "Uplift của nhà máy được chia theo Qm2 đến từng đồng; đơn giá được làm tròn đến sáu chữ số thập phân.",
    "A plant's uplift is shared by Qm2 to the đồng. Its price per kWh is rounded to six decimals.",
)
_UNPRICED = Words(
    "Sổ cái chưa có giá bán buôn, nên phần sản lượng này không được tính tiền.",
    "No bulk supply price is on record, so this energy is not charged.",
)
_PURCHASES = Words("Thanh toán cho các nhà máy điện", "Payments to the plants")
_CONSUMPTION = Words("Sản lượng điện", "Energy")
_CHARGES = Words("Chi phí thanh toán cho đơn vị cung cấp điện", "Charges from the supplier")
_KPP = Unit(Words("lần", "factor"), 6, False)
_FIRST_DAILY, _FIRST_MONTHLY = 8, 6  # the numbers that the official forms give a buyer's tables


def buyer_tables(statement: Statement, series: Series) -> Iterator[Table]:
    if not (days := statement.figures.get(Topic("buyer", statement.party))):
        return
    lang, series.count = series.lang, (_FIRST_DAILY if series.by_period else _FIRST_MONTHLY) - 1
    yield series.table(_ALLOCATED(lang), Run(days, _spot("1")))
    for at, topic in enumerate(statement.topics("direct")):
        fields = [*_spot("2"), Field("rc", MONEY)]
        yield series.table(_DIRECT(lang, plant=topic.plant), Run(statement.figures[topic], fields), continued=at > 0)
    series.count += not statement.topics("direct")
    taken = [Field(name, KWH) for name in ("q", "qm1", "qm2")] + [Field("qo", KWH, "qout"), Field("bulk_kwh", KWH)]
    priced = (
        [Field("price", PRICE), amount("bulk_supply")] if any(day.at("price", 1) is not None for day in days) else []
    )
    yield series.table(LINES["bulk_supply"](lang), Run(days, [*taken, *priced]), note="" if priced else _UNPRICED(lang))


def _spot(number: str) -> list[Field]:
    energy = Words(f"Sản lượng điện Qm{number}", f"Energy Qm{number}")
    cost = Words(f"Thành tiền Cm{number}", f"Amount Cm{number}")
    return [Field(f"qm{number}", KWH, energy), Field("cfmp", PRICE), Field(f"cm{number}", MONEY, cost)]


def uplift_table(statement: Statement, lang: Lang) -> Iterator[Table]:
    """The last row of App. 4, Table 7, for every plant."""
    if bought := [spot_purchase(statement, topic) for topic in statement.topics("direct")]:
        energy, _, cost = (field.titled(lang) for field in _spot("2"))
        price = Field("", PRICE, _UPLIFT_PRICE).titled(lang)
        columns = [label("plant", lang), energy, cost, price, in_dong("uplift", lang), in_dong("total", lang)]
        rows = [(p.plant, p.kwh, p.spot, PRICE.figure(p.uplift_price), p.uplift, p.total) for p in bought]
        kwh, spot, uplift, whole = (
            sum(getattr(p, name) for p in bought) for name in ("kwh", "spot", "uplift", "total")
        )
        total = [label("total", lang), kwh, spot, None, uplift, whole]
        yield Table(_SPOT_TOTALS(lang), columns, rows, total, _UPLIFT_NOTE(lang))


def single_buyer_tables(statement: Statement, series: Series) -> Iterator[Table]:
    if days := statement.figures.get(Topic("purchases", statement.party)):
        lines = [Field(line, MONEY, line.capitalize()) for line in LINES if line in days[0].columns]
        earned = [field for field in lines if has_any(days, field.column)]
        key = "; ".join(f"{field.heading}: {label(field.column, series.lang)}" for field in earned)
        fields = [Field("settled_kwh", KWH, "kwh"), *earned, Field("amount", MONEY, "total")]
        yield series.table(_PURCHASES(series.lang), Run(days, fields), note=key and f"{key}.")


def customer_tables(statement: Statement, series: Series) -> Iterator[Table]:
    if days := statement.figures.get(Topic("customer", statement.party)):
        energy = [Field(name, KWH) for name in ("qkh", "qm", "qkhhc", "retail_kwh")]
        prices = Field("cfmp", PRICE), Field("kpp", _KPP, "Kpp"), Field("retail_price", PRICE)
        yield series.table(_CONSUMPTION(series.lang), Run(days, [*energy, *prices]))
        charges = [*(Field(line, MONEY) for line in ("cdn", "cdppa", "ccl", "cbl")), Field("amount", MONEY, "total")]
        yield series.table(_CHARGES(series.lang), Run(days, charges))
