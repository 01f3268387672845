"""The difference between two positions."""

import re

from fastapi import Response

from api.tasks.arguments import iso
from api.tasks.auditing.differences import compare
from api.tasks.caller import parse_span
from api.tasks.roles import EVERY_ROLE
from api.web.page import OnPage, page_routes
from domain.errors import MissingFacts
from domain.market_time import Span

routes = page_routes()
PERIODS_SHOWN = 8


def _before(since: str) -> str:
    """An event, as the log writes it, is the first to be counted. A bare position is the last that is not."""
    event = re.fullmatch(r"#([1-9][0-9]{0,15})", since.strip())
    return str(int(event[1]) - 1) if event else iso(since)


@routes.get("/differences", EVERY_ROLE, long=True)
def differences(page: OnPage, month: str = "", span: str = "", since: str = "") -> Response:
    """With no `since`, from where the month was first invoiced."""
    days, viewpoint = parse_span(iso(span)) if span else page.chosen_month(month), page.viewpoint
    invoices = viewpoint.invoices(str(page.chosen_month(str(Span.month_of(days.first)))))
    issues = {invoice.position: invoice.issued_on for invoice in invoices if invoice.kind != "provisional"}
    chosen = _before(since) or str(min(issues, default=""))
    frame = {"span": days, "since": chosen, "issues": issues, "found": None, "missing": None}
    if not chosen:
        return page.render("differences", **frame)
    try:
        compared = compare(viewpoint, days, chosen)
    except MissingFacts as missing:
        return page.render("differences", **frame | {"missing": [] if viewpoint.party else missing.details})
    found = compared.difference
    shown = {"lines": page.leaf(found.lines), "periods": compared.periods(PERIODS_SHOWN)}
    return page.render("differences", **frame | {"found": found}, gains=compared.gains(), **shown)
