"""The audit, and a month's bundle."""

from fastapi import Response

from api.http import comparing, documents
from api.http.guard import INSIDERS
from api.web.page import OnPage, page_routes
from domain.market_time import Span

routes = page_routes()


@routes.get("/audit", INSIDERS, long=True)
def audit(page: OnPage, month: str = "", again: bool = False) -> Response:
    whole = page.chosen_month(month)
    timed = comparing.audit(page.caller, whole) if again else comparing.recent_audit(page.caller, whole)
    return page.render("audit", month=whole, timed=timed, faults=page.leaf(timed.audit.faults))


@routes.get("/download/bundle", INSIDERS, long=True)
def download_bundle(page: OnPage, month: str) -> Response:
    return documents.bundle(page.sight, Span.parse_month(month))
