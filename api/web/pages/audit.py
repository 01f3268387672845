"""The audit, and a month's bundle."""

from fastapi import Response

from api.http import comparing, documents
from api.http.downloads import download
from api.http.guard import INSIDERS
from api.web.page import OnPage, page_routes
from domain.market_time import Span

routes = page_routes()


@routes.get("/audit", INSIDERS, long=True)
def audit(page: OnPage, month: str = "", again: bool = False) -> Response:
    whole = page.chosen_month(month)
    timed = (
        comparing.audit(page.caller, whole) if again else comparing.recent_audit(page.caller, whole, up_to_head=True)
    )
    return page.render("audit", month=whole, timed=timed, faults=page.leaf(timed.audit.faults))


@routes.get("/download/audit", INSIDERS, long=True)
def download_report(page: OnPage, month: str) -> Response:
    from api.documents.formats import render
    from api.reports.audit_report import audit_report

    found = comparing.recent_audit(page.caller, whole := Span.parse_month(month), up_to_head=True).audit
    report = audit_report(found, page.language.span(whole), page.language.code)
    return download(render(report, "pdf"), f"audit-{whole}.pdf", "pdf")


@routes.get("/download/bundle", INSIDERS, long=True)
def download_bundle(page: OnPage, month: str) -> Response:
    return documents.bundle(page.sight, Span.parse_month(month))
