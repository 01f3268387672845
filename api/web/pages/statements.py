"""A month's statements: downloading, publishing and answering them."""

from collections.abc import Sequence
from typing import Annotated, Literal

from fastapi import Form, Response

from api.serving import documents
from api.tasks.arguments import iso
from api.tasks.caller import parse_span
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.web.page import OnPage, Page, SeenField, page_routes
from domain.market_time import Span

routes = page_routes()
Field = Annotated[str, Form()]


@routes.get("/statements", EVERY_ROLE, long=True)
def statements(page: OnPage, month: str = "") -> Response:
    whole = page.chosen_month(month)
    lives = sorted(
        documents.statement_lives(page.viewpoint, whole), key=lambda life: life.status in ("accepted", "final")
    )
    return page.render("statements", month=whole, rows=page.leaf(lives))


@routes.post("/statements", OPERATOR)
def publish(page: OnPage, span: Field, final: Annotated[bool, Form()] = False, seen: SeenField = None) -> Response:
    ledger = page.caller.ledger
    days = parse_span(iso(span))
    # The page shows no figure that has yet to be published, so only making them final approves what it showed.
    published = ledger.publish_statements(days, final=final, seen=seen if final else None)
    message = page.language("Statements published: {count}.", count=len(published))
    return _back_to(page, days, message, ledger.passed_over(published))


@routes.post("/statements/answer", PARTIES)
def answer(
    page: OnPage,
    span: Field,
    by: Field,
    step: Annotated[Literal["accept", "object"], Form()],
    reason: Field = "",
    seen: SeenField = None,
) -> Response:
    ledger, days, by = page.caller.ledger, parse_span(iso(span)), page.caller.acting_for(by)
    if step == "accept":
        ledger.accept_statement(days, by, seen=seen)
    else:
        ledger.object_to_statement(days, by, reason, seen=seen)
    return _back_to(page, days, page.language("The step is recorded."))


def _back_to(page: Page, days: Span, message: str, notices: Sequence[str] = ()) -> Response:
    return page.done(page.url("/statements", month=Span.month_of(days.last)), message, notices=notices)


@routes.get("/download/statement", EVERY_ROLE, long=True)
def download_statement(page: OnPage, span: str, format: Literal["xlsx", "pdf"], party: str = "") -> Response:
    return documents.statement(page.viewpoint, parse_span(iso(span)), party, format, page.language.code, "statement")
