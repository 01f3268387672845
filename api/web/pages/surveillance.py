"""A month's suspect periods, each of which opens its merit order."""

from fastapi import Response

from api.tasks.oversight.monitor import as_table, monitor
from api.tasks.roles import INSIDERS
from api.web.page import OnPage, page_routes
from domain.errors import MissingFacts
from domain.market_time import Span
from projections.oversight import indicator_tables
from projections.oversight.surveillance import NO_PROOF

routes = page_routes()


@routes.get("/surveillance", INSIDERS, long=True)
def surveillance(page: OnPage, month: str = "") -> Response:
    chosen = page.chosen_month(month)
    read = [day for day in page.trading_days() if day in chosen]
    span = Span(read[0], read[-1]) if read else chosen  # a month that is still running has its days so far
    shared = {"month": chosen, "span": span, "no_proof": NO_PROOF}
    try:
        found = monitor(page.viewpoint, span)
    except MissingFacts as missing:
        return page.render("surveillance", found=None, missing=missing.details, **shared)
    return page.render(
        "surveillance",
        found=found,
        summary=indicator_tables.summary(found),
        suspects=page.leaf(found.suspect_periods()),
        tables=[as_table(indicator_tables.sellers(found)), as_table(indicator_tables.units(found))],
        **shared,
    )
