"""The tables of a generator's statement for a month, or any other run of days (D13 App. 4, I; D23 App. 8)."""

from collections.abc import Iterator, Sequence

from api.writers.documents.labels import LINES, label
from api.writers.documents.model import Column, Row, Table, Words
from api.writers.forms.plant_summary import reserve_lines
from api.writers.forms.series import MONEY, MWH, Field, Run, Series, has_any
from projections.findings import ranges
from projections.statements.figures import DayFigures, Topic, total_of
from projections.statements.statement import Statement
from projections.statements.summaries import ENERGY_LINES

_ENERGY = Words("Thanh toán điện năng thị trường", "Market energy")
_OF_UNIT = Words("Sản lượng của tổ máy", "The unit's energy")
_PERIODS = Words("Các chu kỳ được cộng", "Periods summed")  # a range under `period` would mean a value for each


def plant_span_tables(statement: Statement, plant: str, series: Series) -> Iterator[Table]:
    days, lang = statement.figures[Topic("plant", plant, plant)], series.lang
    energy = [*(Field(line, MONEY) for line in ENERGY_LINES), Field("energy_payment", MONEY, "total")]
    others = "rcan", *reserve_lines(statement)
    in_market = has_any(days, "qsmp", *ENERGY_LINES, *others)  # or else these would be three pages of zeros
    for title, fields in ((_ENERGY, energy), *((LINES[line], [Field(line, MONEY)]) for line in others)):
        runs = [Run(days, fields)] if in_market else []
        yield series.table(title(lang), *runs)
    if "rdt" in reserve_lines(statement) or has_any(days, "qout"):
        units = {topic.name: statement.figures[topic] for topic in statement.topics("unit", plant)}
        yield _outside_market(days, {unit: own for unit, own in units.items() if has_any(own, "qout")}, series)


def _outside_market(days: Sequence[DayFigures], units: dict[str, list[DayFigures]], series: Series) -> Table:
    """Table 5 has a row for each period. A plant that is never in the market has one for each day."""
    lang, by_day = series.lang, [{day.day: day for day in own} for own in (*units.values(), days)]
    always_out = not has_any(days, "qsmp", "qbp", "qcon", "surplus_kwh")
    rows = []
    for day in days:
        out = day.periods_with("qout")
        for periods in [out] if always_out and out else [[period] for period in out]:
            kwh = [_sum(own.get(day.day), "qout", periods) for own in by_day]
            cells = [day.day, ranges(periods) if always_out else periods[0], *map(MWH.figure, kwh)]
            marked = set(periods) & set(day.estimated_periods)
            rows.append(Row([*cells, _sum(day, "rout", periods)], "marked" if marked else "plain"))
    energy = Field("kwh", MWH).titled(lang)
    when = label("date", lang), _PERIODS(lang) if always_out else label("period", lang)
    columns = [*map(Column, when), *(Column(Field("", MWH, _OF_UNIT).titled(lang), unit) for unit in units)]
    columns += [Column(heading, label("plant", lang)) for heading in (energy, Field("amount", MONEY).titled(lang))]
    sums = [MWH.figure(total_of(own, "qout")) for own in (*units.values(), days)]
    total = [label("total", lang), None, *sums, total_of(days, "rout")] if rows else []
    title, sheet = series.caption(LINES["rout"](lang))
    return Table(title, columns, rows, total, sheet=sheet)


def _sum(day: DayFigures | None, column: str, periods: list[int]) -> int:
    """A unit that is not registered on a day has no energy on it."""
    return sum(day.at(column, period) or 0 for period in periods) if day else 0
