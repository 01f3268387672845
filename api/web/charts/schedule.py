"""A schedule's output by technology, its flows and its regional prices, period by period."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from api.web.charts.plot import Plot
from api.web.page import Page
from domain.exact import MILLI, Ints
from domain.messages import Term, joined, label
from projections.scheduling.recorded import Scheduled

STACKED = ("coal", "import", "biomass", "gas", "oil", "small_reservoir_hydro", "hydro", "storage", "wind", "solar")
REGION_COLOURS = 5
_PENALTY_FROM = 10_000  # đ/kWh: the least penalty, and far above any bid


def by_technology(found: Scheduled) -> dict[str, Ints]:
    technologies = np.array(found.problem.fleet.technologies)
    totals = {name: found.power_kw[technologies == name].sum(axis=0) for name in STACKED}
    totals["shed"] = found.given_way("shortage", found.problem.grid.regions).sum(axis=0)
    return {name: kw for name, kw in totals.items() if kw.any()}


def stack_chart(page: Page, found: Scheduled) -> Markup:
    _ = page.language
    layers = by_technology(found)
    load_kw = found.problem.grid.load_kw.sum(axis=0)
    highest_kw = max(load_kw.max(), np.max(sum(layers.values())))
    plot = _frame(page, found, _(label("Output against load")), 230, (0, highest_kw / MILLI), "MW")
    below = np.zeros(len(load_kw))
    for name, layer_kw in layers.items():
        for at in np.flatnonzero(layer_kw).tolist():
            called = label("Load shed") if name == "shed" else Term(name)
            tip = _(joined([called, f"{_.number(int(layer_kw[at]), MILLI)} MW"], ": "))
            plot.box((at, at + 1), (below[at], below[at] + layer_kw[at] / MILLI), f"bar {name}", tip, gap=0.4)
        below += layer_kw / MILLI
    plot.steps((load_kw / MILLI).tolist(), 1, "line meter")
    return plot.svg()


def flow_chart(page: Page, found: Scheduled, row: int) -> Markup:
    grid = found.problem.grid
    forward = grid.forward_kw[row] / MILLI
    reverse = -grid.reverse_kw[row] / MILLI
    plot = _frame(page, found, grid.lines[row].name, 150, (reverse.min(), forward.max()), "MW")
    for at, flow_kw in enumerate(found.flow_kw[row].tolist()):
        kind = "bar qcon" if flow_kw and flow_kw / MILLI in (forward[at], reverse[at]) else "bar q"
        plot.box((at, at + 1), (0, flow_kw / MILLI), kind, f"{page.language.number(flow_kw, MILLI)} MW", gap=0.4)
    for limit in (forward, reverse):
        plot.steps(limit.tolist(), 1, "line marker")
    return plot.svg()


def is_penalty(prices: Ints) -> Ints:
    return np.asarray(abs(prices) >= _PENALTY_FROM * MILLI * 0.9)  # less a line's losses


def price_chart(page: Page, found: Scheduled) -> Markup:
    """A penalty would flatten every other price, so its period is shaded and left off the scale."""
    _ = page.language
    regions = found.problem.grid.regions
    penalty = is_penalty(found.prices)
    usual = np.where(penalty, 0, found.prices) / MILLI
    plot = _frame(page, found, _(label("Regional prices (đ/kWh)")), 190, (min(usual.min(), 0), usual.max()), "đ/kWh")
    for at in np.flatnonzero(penalty.any(axis=0)).tolist():
        plot.column((at, at + 1), "penalty")
    for row in range(len(regions)):
        levels = [None if beyond else price for price, beyond in zip(usual[row], penalty[row], strict=True)]
        plot.steps(levels, 1, f"line region{row % REGION_COLOURS}")
    for at, prices in enumerate(found.prices.T.tolist()):
        tips = (f"{region}: {_.number(price, MILLI)}" for region, price in zip(regions, prices, strict=True))
        plot.column((at, at + 1), "hover", "; ".join(tips))
    return plot.svg()


def _frame(page: Page, found: Scheduled, title: str, height: int, y_range: Sequence[float], unit: str) -> Plot:
    problem = found.problem
    plot = Plot(title, height, (0, len(problem.periods)), (float(y_range[0]), float(y_range[1])))
    plot.y_axis(page.language, unit)
    starts = [(at, (period.number - 1) * problem.period_minutes) for at, period in enumerate(problem.periods)]
    plot.x_axis((at, f"{minute // 60:02}:{minute % 60:02}") for at, minute in starts[:: -(-len(starts) // 8)])
    return plot
