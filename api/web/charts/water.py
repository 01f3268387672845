"""A reservoir's level and water value, week by week."""

from collections.abc import Sequence
from decimal import Decimal

from markupsafe import Markup

from api.web.charts.plot import Plot
from api.web.page import Page
from domain.messages import Message, joined, label
from projections.water.simulated import ReservoirWeek


def level_chart(page: Page, weeks: Sequence[tuple[ReservoirWeek, Decimal | None]]) -> Markup | None:
    """Each week comes with its limit level. A level is drawn at its week's end."""
    rows = [row for row, _ in weeks]
    levels = [float(row.optimal_level_m) for row in rows if row.optimal_level_m is not None]
    if not levels:
        return None
    limits = [None if limit_m is None else float(limit_m) for _, limit_m in weeks]
    drawn = levels + [limit for limit in limits if limit is not None]
    plot = _frame(page, rows, label("Optimal level (m)"), (min(drawn), max(drawn)), "m")
    plot.steps(limits, 1, "line marker")
    plot.line(enumerate(levels, 1), "line region0")
    for end, level in enumerate(levels, 1):
        plot.dot((end, level), "bar region0")
    return _with_tips(page, plot, rows, [row.optimal_level_m for row in rows])


def value_chart(page: Page, rows: Sequence[ReservoirWeek]) -> Markup | None:
    values = [None if row.water_value is None else float(row.water_value) for row in rows]
    own = [None if row.own_value is None else float(row.own_value) for row in rows]
    if not (drawn := [value for value in values + own if value is not None]):
        return None
    plot = _frame(page, rows, label("Water value (đ/kWh)"), (0, max(drawn)), "đ/kWh")
    plot.steps(values, 1, "line region1")
    plot.steps(own, 1, "line marker")
    return _with_tips(page, plot, rows, [row.water_value for row in rows])


def _frame(page: Page, rows: Sequence[ReservoirWeek], title: Message, y_range: tuple[float, float], unit: str) -> Plot:
    plot = Plot(page.language(title), 210, (0, len(rows)), y_range)
    plot.y_axis(page.language, unit)
    plot.x_axis([(at, page.language(joined([row.week]))) for at, row in enumerate(rows)][:: -(-len(rows) // 8)])
    return plot


def _with_tips(page: Page, plot: Plot, rows: Sequence[ReservoirWeek], figures: list[Decimal | None]) -> Markup:
    for at, (row, figure) in enumerate(zip(rows, figures, strict=True)):
        plot.column((at, at + 1), "hover", page.language(joined([row.week, figure], ": ")))
    return plot.svg()
