"""The merit order of one period. A participant is shown its own bids against the price, and not the stack."""

from itertools import accumulate
from typing import Annotated

from fastapi import Query, Response

from api.tasks.caller import Viewpoint
from api.tasks.roles import EVERY_ROLE
from api.web.charts.merit_order import Band, merit_chart
from api.web.page import ROWS, OnPage, page_routes
from domain.errors import MissingFacts
from domain.facts.values import Day
from projections.settlement.day import SettledDay

routes = page_routes()


@routes.get("/merit-order", EVERY_ROLE, long=True)
def merit_order(
    page: OnPage, date: Day | None = None, month: str = "", period: Annotated[int, Query(ge=0, le=48)] = 0
) -> Response:
    day, viewpoint = page.chosen_day(date, month), page.viewpoint
    try:
        settled = viewpoint.whole_day(day)
    except MissingFacts as missing:
        return page.render("merit_order", day=day, periods=0, missing=[] if viewpoint.party else missing.details)
    plan, periods = settled.price_schedule, settled.inputs.day.periods
    at = min(period, periods) - 1 if period else int(plan.smp.argmax())
    bands, smp = _bands(viewpoint, settled, at), int(plan.smp[at])
    load_kw = int(plan.stack.load_kw[at]) if plan.stack and not viewpoint.party else None
    margin = int(plan.stack.last_price[at]) if plan.stack and not viewpoint.party else None
    return page.render(
        "merit_order",
        day=day,
        period=at + 1,
        periods=periods,
        prices={"smp": smp, "can": int(plan.can[at]), "fmp": int(plan.fmp[at])},
        load_kw=load_kw,
        margin=margin,
        chart=merit_chart(page, bands, smp, load_kw) if bands else None,
        technologies=list(dict.fromkeys(band.technology for band in bands)),
        bands=page.leaf(bands, first=1 + sum(band.price < (margin or 0) for band in bands) // ROWS),
    )


def _bands(viewpoint: Viewpoint, settled: SettledDay, at: int) -> list[Band]:
    roster, offers, plan, day = settled.inputs.roster, settled.offers, settled.price_schedule, settled.inputs.day.day
    widths, prices = offers.widths_kw()[:, :, at].T.tolist(), offers.prices[:, :, at].T.tolist()
    offered = sorted(
        (price, unit, roster.plants[roster.plant_of[row]].technology, kw, int(plan.scheduled_kw[row, at]))
        for row, unit in enumerate(roster.unit_ids)
        if plan.offering[row, at] and viewpoint.holds("unit", unit, day)
        for kw, price in zip(widths[row], prices[row], strict=True)
        if kw
    )
    reached = accumulate(band[3] for band in offered)
    return [Band(*band[:4], total, band[4]) for band, total in zip(offered, reached, strict=True)]
