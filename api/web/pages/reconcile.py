"""Someone else's figures against ours."""

from typing import Annotated

from fastapi import File, Response

from api.layouts.verdict import verdict
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import Name
from api.tasks import comparing
from api.tasks.arguments import iso
from api.tasks.caller import parse_span
from api.tasks.roles import EVERY_ROLE
from api.web.page import ROWS, OnPage, page_routes

routes = page_routes()


class Sent(comparing.TheirFile):
    span: Name


@routes.get("/reconcile", EVERY_ROLE)
def choose_file(page: OnPage, month: str = "") -> Response:
    return page.render("reconcile", span=page.chosen_month(month), found=None)


@routes.post("/reconcile", EVERY_ROLE, ATTACHMENT_BYTES, writes=False)
def reconcile(page: OnPage, sent: Annotated[Sent, File()]) -> Response:
    page.chosen_day((span := parse_span(iso(sent.span))).first, "")
    return page.render(
        "reconcile", span=span, found=comparing.reconcile(page.viewpoint, span, sent), most=ROWS, verdict=verdict
    )
