"""The audit, and a month's bundle."""

from fastapi import Response

from api.serving.downloads import download
from api.tasks.auditing.audit import TimedAudit, recent_audit, timed_audit
from api.tasks.roles import INSIDERS
from api.web.page import OnPage, Page, page_routes
from domain.market_time import Span

routes = page_routes()


@routes.get("/audit", INSIDERS, long=True)
def audit(page: OnPage, month: str = "", again: bool = False) -> Response:
    whole = page.chosen_month(month)
    timed = timed_audit(page.caller, whole, _position(page)) if again else _recent(page, whole)
    return page.render(
        "audit", month=whole, timed=timed, faults=page.leaf([fault.with_position() for fault in timed.audit.faults])
    )


@routes.get("/download/audit", INSIDERS, long=True)
def download_report(page: OnPage, month: str) -> Response:
    from api.writers.documents.formats import render
    from api.writers.reports.audit_report import audit_report

    whole = Span.parse_month(month)
    found = _recent(page, whole).audit
    report = audit_report(found, page.language.span(whole), page.language.code)
    return download(render(report, "pdf"), f"audit-{whole}-at-{found.head.position}.pdf", "pdf")


def _position(page: Page) -> int | None:
    return page.viewpoint.position if page.as_of else None


def _recent(page: Page, month: Span) -> TimedAudit:
    return recent_audit(page.caller, month, up_to_head=True, position=_position(page))
