"""A month's statements: downloading, publishing and answering them."""

from collections.abc import Sequence
from typing import Annotated, Literal, get_args

from fastapi import Form, Response

from api.serving.downloads import downloaded
from api.tasks.arguments import iso
from api.tasks.caller import parse_span
from api.tasks.invoicing.documents import StatementForm, get_statement_file
from api.tasks.parties import party_meant
from api.tasks.procedure.statements import accept_statement, list_statements, object_to_statement, publish_statements
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.web.page import OnPage, Page, SeenField, matches, page_routes
from domain.market_time import Span
from domain.messages import Text

routes = page_routes()
Field = Annotated[str, Form()]


@routes.get("/statements", EVERY_ROLE, long=True)
def statements(page: OnPage, month: str = "", search: str = "") -> Response:
    whole = page.chosen_month(month)
    names = page.viewpoint.participants()
    lives = list_statements(page.viewpoint, whole).lives
    wanted = [life for life in lives if matches(search, (life.participant, names.get(life.participant, "")))]
    wanted.sort(key=lambda life: (life.status in ("accepted", "final"), life.span.last, life.span.is_month))
    is_issued = any(life.span.is_month and life.status == "final" for life in lives)
    return page.render(
        "statements",
        month=whole,
        search=search,
        names=names,
        is_issued=is_issued,
        forms=get_args(StatementForm),
        rows=page.leaf(wanted),
    )


@routes.post("/statements", OPERATOR)
def publish(page: OnPage, span: Field, final: Annotated[bool, Form()] = False, seen: SeenField = None) -> Response:
    days = parse_span(iso(span))
    # The page shows no figure that has yet to be published, so only making them final approves what it showed.
    published = publish_statements(page.caller, days, final=final, seen=seen if final else None)
    message = page.language("Statements published: {count}.", count=len(published.lives))
    return _back_to(page, days, message, published.notices)


@routes.post("/statements/answer", PARTIES)
def answer(
    page: OnPage,
    span: Field,
    by: Field,
    step: Annotated[Literal["accept", "object"], Form()],
    reason: Field = "",
    seen: SeenField = None,
) -> Response:
    days = parse_span(iso(span))
    if step == "accept":
        accept_statement(page.caller, days, by, seen=seen)
    else:
        object_to_statement(page.caller, days, reason, by, seen=seen)
    return _back_to(page, days, page.language("The step is recorded."))


def _back_to(page: Page, days: Span, message: str, notices: Sequence[Text] = ()) -> Response:
    return page.done(page.url("/statements", month=Span.month_of(days.last)), message, notices=notices)


@routes.get("/download/statement", EVERY_ROLE, long=True)
def download_statement(
    page: OnPage, span: str, format: Literal["xlsx", "pdf"], party: str = "", form: StatementForm = "statement"
) -> Response:
    viewpoint = page.viewpoint
    whose = party_meant(viewpoint, party) if party.strip() else None
    days = parse_span(iso(span))
    return downloaded(get_statement_file, viewpoint, format, page.language.code, span=days, party=whose, form=form)
