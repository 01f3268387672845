"""The audit, a month's story, and opening a bundle."""

from typing import Annotated

from fastapi import Form, Response, UploadFile

from api.serving import limits
from api.serving.downloads import Downloaded
from api.tasks.auditing.audit import TimedAudit, recent_audit, timed_audit, write_report
from api.tasks.auditing.audit import audit as audit_task
from api.tasks.auditing.bundles import open_file
from api.tasks.auditing.story import get_story
from api.tasks.files import SentFile
from api.tasks.roles import INSIDERS
from api.web.bundles import bundles_of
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
    whole = Span.parse_month(month)
    report = Downloaded(audit_task, "pdf", page.language.code)
    write_report(_recent(page, whole).audit, page.caller.context, whole, report)
    return report.response()


@routes.get("/story", INSIDERS, long=True)
def story(page: OnPage, month: str = "") -> Response:
    whole = page.chosen_month(month)
    found = get_story(page.viewpoint, whole)
    return page.render("story", month=whole, story=found, looks=page.leaf(found.looks))


@routes.get("/open", INSIDERS)
def bundle_form(page: OnPage) -> Response:
    return page.render("open")


@routes.post("/open", INSIDERS, limits.IMPORT_BYTES, writes=False)
def open_dropped(page: OnPage, file: UploadFile, expect: Annotated[str, Form()] = "") -> Response:
    assert page.session
    heads = [expect] if expect.strip() else []
    opened = open_file(page.caller, SentFile(file.filename or "", file.file), expect=heads)
    bundles_of(page.request).keep(page.session, file.file, opened.context)
    return page.done(page.url("/audit", month=opened.month, as_of=""))


@routes.post("/open/close", INSIDERS, writes=False)
def close_bundle(page: OnPage) -> Response:
    assert page.session
    bundles_of(page.request).close(page.session)
    return page.done("/")


def _position(page: Page) -> int | None:
    return page.viewpoint.position if page.as_of else None


def _recent(page: Page, month: Span) -> TimedAudit:
    return recent_audit(page.caller, month, up_to_head=True, position=_position(page))
