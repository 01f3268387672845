"""The market's prices through a span."""

from collections.abc import Sequence

from markupsafe import Markup

from api.web.charts.plot import Plot
from api.web.page import Page
from domain.exact import ABSENT, MICRO
from domain.market_time import INTERVALS
from projections.settlement.tables import DayTable


def price_chart(page: Page, days: Sequence[DayTable]) -> Markup:
    _ = page.language
    highest = max(int(day.columns[name].max()) for day in days for name in ("smp", "can"))
    plot = Plot(_("Market prices"), 230, (0, len(days)), (0, max(highest, 0) / MICRO))
    plot.y_axis(_, "đ/kWh")
    hours = [(hour / 24, f"{hour:02}:00") for hour in range(0, 24, 3)]
    plot.x_axis(hours if len(days) == 1 else ((at + 0.5, str(day.day.day)) for at, day in enumerate(days)))
    for name in ("can", "smp"):
        prices = (day.columns[name][0] for day in days)
        half_hours = (price for own in prices for price in own.repeat(INTERVALS // len(own)).tolist())
        plot.steps([None if price == ABSENT else price / MICRO for price in half_hours], 1 / INTERVALS, f"line {name}")
    for at, day in enumerate(days):
        smp = day.columns["smp"][0]
        tip = _("{day}: highest SMP {price} đ/kWh", day=_.when(day.day), price=_.number(int(smp.max()), MICRO))
        plot.column((at, at + 1), "hover", tip, page.url("/merit-order", date=day.day, period=int(smp.argmax()) + 1))
    return plot.svg()
