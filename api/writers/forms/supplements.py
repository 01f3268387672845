"""The tables that no official form has, but that a reader needs to reach every line of the summary."""

from collections.abc import Iterator, Sequence

from api.writers.documents.labels import LINES, label
from api.writers.documents.model import Table, Words
from api.writers.forms.series import KWH, MONEY, MWH, PRICE, Field, Run, Series, amount, has_any
from projections.settlement.monthly import Item
from projections.statements.figures import Topic
from projections.statements.statement import Statement

_SPLIT = Words("Phân chia sản lượng đo đếm", "How the metered energy divides")
_SETTLED = Words("Sản lượng thanh toán", "Energy settled")
_SUM_OF_PARTS = Words(
    "Sản lượng thanh toán bằng tổng năm cột đứng trước nó.",
    "The energy settled is the sum of the five columns before it.",
)
_MONTHLY = Words("Các khoản tính cho cả tháng", "Amounts that exist only for the whole month")
_WORKING = Words("Cách tính", "Working")
_PART = Field("", MONEY, Words("Phần tiền", "Part"))  # not `amount`, which `reconcile` takes for a whole line
_FORWARD = Words("Hợp đồng kỳ hạn {name}, nhà máy {plant}", "Forward contract {name}, plant {plant}")
_WIRE = Words("Lưới điện kết nối riêng {name}, nhà máy {plant}", "Private wire {name}, plant {plant}")
_DIFFERENCE = Field("contract_price", PRICE), Field("fmp", PRICE), amount("rc")


def plant_supplements(statement: Statement, plant: str, series: Series) -> Iterator[Table]:
    days, lang = statement.figures[Topic("plant", plant, plant)], series.lang
    parts = [Field(name, MWH) for name in ("qsmp", "qbp", "qcon", "surplus_kwh", "qout")]
    parts += [Field("settled_kwh", MWH, _SETTLED), *([Field("imported_kwh", MWH)] * has_any(days, "imported_kwh"))]
    yield series.table(_SPLIT(lang), Run(days, parts), note=_SUM_OF_PARTS(lang))
    if series.by_period and has_any(days, "qout"):
        yield series.table(LINES["rout"](lang), Run(days, [Field("qout", MWH, "kwh"), amount("rout")]))
    if has_any(days, "qsyn"):
        yield series.table(LINES["rsyn"](lang), Run(days, [Field("qsyn", MWH, "kwh"), amount("rsyn")]))
    if has_any(days, "qc", "qc_planned"):
        yield series.table(LINES["rc"](lang), Run(days, [Field("qc_planned", MWH), Field("qc", MWH), *_DIFFERENCE]))


def direct_purchases(statement: Statement, series: Series, plant: str | None = None) -> Iterator[Table]:
    """Forward contracts and private wires, which both the plant and the customer see."""
    energy = MWH if plant else KWH  # as in the statement's other tables
    forward = Field("qc", energy), *_DIFFERENCE
    wired = Field("kwh", energy), Field("price", PRICE, daily=True), amount("private_wire")
    for kind, title, fields in (("forward", _FORWARD, forward), ("wire", _WIRE, wired)):
        for topic in statement.topics(kind, plant):
            heading = title(series.lang, name=topic.name, plant=topic.plant)
            yield series.table(heading, Run(statement.figures[topic], fields))


def monthly_items(items: Sequence[Item], series: Series) -> Iterator[Table]:
    if items:
        lang, (title, sheet) = series.lang, series.caption(_MONTHLY(series.lang))
        columns = [label("line", lang), label("plant", lang), label("buyer", lang), _WORKING(lang)]
        rows = [(label(item.line, lang), item.plant, item.buyer, item.working, item.amount) for item in items]
        total = [label("total", lang), None, None, None, sum(item.amount for item in items)]
        yield Table(title, [*columns, _PART.titled(lang)], rows, total, sheet=sheet)
