"""One period's bids, from the cheapest up."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from markupsafe import Markup

from api.web.charts.plot import Plot, ticks
from api.web.page import Page
from domain.exact import ABSENT, MICRO, MILLI

DRAWN_APART = 300  # with more bands than this, each is too thin to point at


class Band(NamedTuple):
    price: int
    unit: str
    technology: str
    kw: int
    reached_kw: int  # with all the cheaper bands
    scheduled_kw: int  # of the whole unit


def merit_chart(page: Page, bands: Sequence[Band], smp: int, load_kw: int | None) -> Markup:
    _ = page.language
    widest, highest = max(bands[-1].reached_kw, load_kw or 0) / MILLI, max(bands[-1].price, smp) / MICRO
    plot = Plot(_("Merit order"), 340, (0, widest * 1.01), (0, highest))
    plot.y_axis(_, "đ/kWh")
    plot.x_axis((float(mw), f"{_.number(mw)} MW") for mw in ticks(0, widest, 8) if mw <= widest * 0.98)
    few, least = len(bands) <= DRAWN_APART, highest / 80  # a bid at the floor would have no height
    runs = ([*run] for _key, run in groupby(bands, lambda band: band if few else (band.technology, band.price)))
    for first, last in ((run[0], run[-1]) for run in runs):
        x = (first.reached_kw - first.kw) / MILLI, last.reached_kw / MILLI
        kind = f"bar {first.technology}{' unused' if load_kw is not None and x[0] * MILLI >= load_kw else ''}"
        tip = f"{first.unit}: {_.number(first.kw, MILLI)} MW, {_.number(first.price, MICRO)} đ/kWh" if few else ""
        plot.box(x, (0, max(first.price / MICRO, least)), kind, tip, gap=0.5 if few else 0)
    if smp != ABSENT:
        plot.line([(0, smp / MICRO), (widest * 1.01, smp / MICRO)], "line marker")
        plot.note((widest * 0.005, smp / MICRO), f"SMP {_.number(smp, MICRO)} đ/kWh")
    if load_kw is not None:
        plot.upright(load_kw / MILLI, "line marker", _("Load {mw} MW", mw=_.number(load_kw, MILLI)))
    return plot.svg()
