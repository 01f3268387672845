"""The tables of a generator's daily statement (D13 App. 3, I; before 2019, D23 App. 7)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from api.writers.documents.labels import LINES, label
from api.writers.documents.model import Row, Table, Words
from api.writers.forms.phrases import in_dong
from api.writers.forms.plant_summary import reserve_lines
from api.writers.forms.series import CAPACITY_PRICE, MW, MWH, PRICE, Field, Run, Series, amount, has_any
from projections.statements.figures import DayFigures, Topic, total_of
from projections.statements.statement import Statement

_WIDEST = 10  # columns of figures across a page
_WHOLE_PLANT = Words("Cả nhà máy", "Whole plant")
_BAND = Words("Dải công suất chào", "Band")
_TERMS = {
    "not_paid": Words("Trừ phần không thanh toán theo giá chào", "Less what is not paid as bid"),
    "rounding": Words("Làm tròn", "Rounding"),
}
_HALF_HOURS = Words(
    "Chu kỳ 30 phút: thành tiền = công suất × giá × 0,5.", "In half-hour periods, amount = capacity × price × 0.5."
)
_SHORTFALL = Words(
    "Sản lượng âm là phần phát thiếu, tính theo giá thanh toán cao nhất trừ giá điện năng thị trường.",
    "Negative energy is a shortfall, charged at the highest price paid less the market price.",
)
_CONSTRAINED_ON = Field("qcon", MWH, "kwh"), Field("pcon", PRICE, "price"), amount("rcon")
_DEVIATION = Field("qdu", MWH, "kwh"), Field("deviation_price", PRICE, "price"), amount("rdu")
_FREQUENCY = Field("qdt", MWH, "kwh"), Field("can", PRICE, "price"), amount("rdt")
_SPINNING = (
    Field("reserve_mw", MW),
    Field("smp", PRICE, "SMP"),
    Field("bid_price", PRICE, "Pb"),
    Field("opportunity_cost", PRICE),
    amount("rspn"),
)


def plant_day_tables(statement: Statement, plant: str, series: Series) -> Iterator[Table]:
    return _PlantDay(statement, plant, series).tables()


@dataclass(frozen=True)
class _PlantDay:
    statement: Statement
    plant: str
    series: Series

    @property
    def days(self) -> list[DayFigures]:
        return self.statement.figures[Topic("plant", self.plant, self.plant)]

    def tables(self) -> Iterator[Table]:
        """Tables 2 to 7. The form of 2012 has spinning reserve as Table 6, and no table of deviations."""
        at_market_price = Field("qsmp", MWH, "kwh"), Field("smp", PRICE), amount("rsmp")
        yield self.series.table(self._title("rsmp"), Run(self.days, at_market_price))
        yield self._as_bid()
        yield from self._by_unit(_CONSTRAINED_ON)
        yield self._capacity()
        before_2019 = reserve_lines(self.statement) == ["rspn"]
        for fields in (_SPINNING, _DEVIATION) if before_2019 else (_DEVIATION, _FREQUENCY):
            yield from self._by_unit(fields, _SHORTFALL(self.series.lang) if fields is _DEVIATION else "")

    def _title(self, line: str) -> str:
        return LINES[line](self.series.lang)

    def _capacity(self) -> Table:
        fields = Field("capacity_mw", MW), Field("can", CAPACITY_PRICE), amount("rcan")
        note = _HALF_HOURS(self.series.lang) if len(self.days[0].periods) > 24 else ""
        return self.series.table(self._title("rcan"), Run(self.days, fields), note=note)

    def _by_unit(self, fields: Sequence[Field], note: str = "") -> Iterator[Table]:
        """The units that have any figure stand side by side, and run on to another table when they are many."""
        line, figures = fields[-1].column, self.statement.figures
        units = (Run(figures[topic], fields, topic.name) for topic in self.statement.topics("unit", self.plant))
        runs = [run for run in units if has_any(run.days, fields[0].column, line)]
        across = _WIDEST // len(fields)
        whole = [Run(self.days, [amount(line)], _WHOLE_PLANT(self.series.lang))] if len(runs) > 1 else []
        for at in range(0, len(runs) or 1, across):
            shown = [*runs[at : at + across], *(whole if at + across >= len(runs) else [])]
            yield self.series.table(self._title(line), *shown, note=note, continued=at > 0)

    def _as_bid(self) -> Table:
        lang, estimated = self.series.lang, self.days[0].estimated_periods
        rows = [
            Row(
                [
                    row.period,
                    row.unit or _TERMS[row.term](lang),
                    MWH.figure(row.kwh),
                    PRICE.figure(row.price),
                    row.amount,
                ],
                "marked" if row.period in estimated else "plain" if row.unit else "minor",
            )
            for row in self.statement.bid_rows[self.plant]
        ]
        figures = Field("", MWH, _BAND).titled(lang), Field("bid_price", PRICE).titled(lang), in_dong("amount", lang)
        total = [label("total", lang), None, MWH.figure(total_of(self.days, "qbp")), None, total_of(self.days, "rbp")]
        title, sheet = self.series.caption(self._title("rbp"))
        return Table(
            title, [label("period", lang), label("unit", lang), *figures], rows, total if rows else [], sheet=sheet
        )
