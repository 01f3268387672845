"""A plant's day: each unit against its dispatch curve, its energy against Qc, and its outages."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from api.web.charts.plot import Plot, Point
from api.web.page import Page
from domain.exact import MILLI, round_half_away
from domain.market_time import DAY_S, HOUR_S, NEVER_S, TradingDay, moment_at
from domain.rules.dispatch import LEVELS_PER_KW, Leg
from domain.rules.outages import Outage
from projections.settlement.day import SettledDay
from projections.settlement.tables import DayTable

KINDS = ("qsmp", "qcon", "qbp", "qdu", "qout")
_HOURS = [(hour, f"{hour:02}:00") for hour in range(0, 24, 3)]


def _corners(legs: Sequence[Leg], day: TradingDay) -> Iterator[Point]:
    for leg, end_s in zip(legs, [*(later.second for later in legs[1:]), day.start_s + DAY_S], strict=True):
        reached_s = min(leg.second - (-abs(leg.target - leg.level) // leg.rate), end_s)
        for second in (leg.second, reached_s, end_s):
            yield (second - day.start_s) / HOUR_S, leg.level_at(second) / LEVELS_PER_KW / MILLI


def dispatch_chart(page: Page, settled: SettledDay, row: int) -> Markup:
    """The tolerance is on a period's energy, so the band and the meter are drawn as each period's mean power."""
    _, day, unit = page.language, settled.inputs.day, settled.inputs.roster.unit_ids[row]
    tolerance = settled.deviation.measured.tolerance
    hours = 1 / day.per_hour
    ordered_kwh = [round_half_away(tolerance.ordered.at(row, at)) for at in range(day.periods)]
    actual_kwh = tolerance.actual[row].tolist()
    ordered = [kwh / hours / MILLI for kwh in ordered_kwh]
    actual = [kwh / hours / MILLI for kwh in actual_kwh]
    leeway = [tolerance.limit.at(row, at) / hours / MILLI for at in range(day.periods)]
    curve = list(_corners(settled.dispatch.legs[row], day))
    bands = [(max(mw - spare, 0), mw + spare) for mw, spare in zip(ordered, leeway, strict=True)]
    levels = [*actual, *(mw for _hour, mw in curve), *(mw for band in bands for mw in band)]
    if not any(ordered):  # or an idle unit's allowance would fill the picture
        levels.append(int(settled.inputs.roster.installed_kw[row, 0]) / MILLI)
    plot = Plot(_("Dispatch of {unit}", unit=unit), 240, (0, 24), (min(levels), max(levels)))
    plot.y_axis(_, "MW")
    plot.x_axis(_HOURS)
    for at, band in enumerate(bands):
        plot.box((at * hours, (at + 1) * hours), band, "tolerance")
    plot.line(curve, "line dispatch")
    for at, qdu in enumerate(settled.deviation.qdu[row].tolist()):
        plot.dot(((at + 0.5) * hours, actual[at]), "qdu" if qdu else "meter")
        kwh = {"a": _.number(ordered_kwh[at]), "b": _.number(actual_kwh[at])}
        tip = _("Period {period}: ordered {a} kWh, metered {b}, Qdu {qdu}", period=at + 1, qdu=_.number(qdu), **kwh)
        link = page.url("/explain", subject=unit, date=day.day, period=at + 1, figure="qdu")
        plot.column((at * hours, (at + 1) * hours), "hover", tip, link)
    return plot.svg()


def energy_chart(page: Page, table: DayTable, kinds: Sequence[str], against: str | None) -> Markup:
    """Of a table with one subject. What is negative hangs below the axis."""
    _, values = page.language, {name: column[0].tolist() for name, column in table.columns.items()}
    cells = list(zip(*(values[kind] for kind in kinds), strict=True))
    tops = [*(sum(kwh for kwh in cell if kwh > 0) for cell in cells), *(values[against] if against else ())]
    lowest, hours = min(sum(kwh for kwh in cell if kwh < 0) for cell in cells), 24 / len(cells)
    plot = Plot(_("Energy by period"), 260, (0, 24), (lowest, max(tops)))
    plot.y_axis(_, "kWh")
    plot.x_axis(_HOURS)
    for at, cell in enumerate(cells):
        reached = {True: 0, False: 0}
        for kind, kwh in ((kind, kwh) for kind, kwh in zip(kinds, cell, strict=True) if kwh):
            base, reached[kwh > 0] = reached[kwh > 0], reached[kwh > 0] + kwh
            tip = f"{_('Period')} {at + 1} · {_.label(kind)}: {_.number(kwh)} kWh"
            link = page.url("/explain", subject=table.subjects[0], date=table.day, period=at + 1, figure=kind)
            plot.box((at * hours, (at + 1) * hours), (base, base + kwh), f"bar {kind}", tip, link, gap=1.5)
    if against:
        plot.steps(values[against], hours, "line qc")
    return plot.svg()


def outage_chart(page: Page, day: TradingDay, outage: Outage, cut_from_s: int) -> Markup:
    _, day_end_s = page.language, day.start_s + DAY_S
    last_s = max(second for second in (day_end_s, outage.end_s, cut_from_s) if second != NEVER_S)
    first_s, last_s = outage.start_s // DAY_S * DAY_S, (last_s + HOUR_S) // DAY_S * DAY_S + DAY_S
    plot, end_s = Plot(_("Outages"), 104, (first_s, last_s)), min(outage.end_s, last_s)
    plot.column((day.start_s, day_end_s), "this-day")
    midnights = range(first_s, last_s, DAY_S * -(-(last_s - first_s) // DAY_S // 9))
    for midnight in midnights:
        plot.line([(midnight, 0), (midnight, 1)], "grid")
    plot.x_axis((midnight + DAY_S / 2, _.when(moment_at(midnight).date())) for midnight in midnights)
    plot.box((outage.start_s, end_s), (0.3, 0.7), "outage")
    if cut_from_s < end_s:
        plot.box((cut_from_s, end_s), (0.3, 0.7), "outage-cut")
    if cut_from_s != NEVER_S:
        mark = _("Planned end") if outage.kind == "planned_repair" else _("72 hours")
        mark = _("From its start") if cut_from_s == outage.start_s else mark
        plot.upright(cut_from_s, "line marker", f"{mark} · {_.when(moment_at(cut_from_s))}")
    return plot.svg()
