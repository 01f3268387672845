"""A month's operating events, and the steps that confirm them."""

from typing import Annotated, get_args

from fastapi import Form, Response
from pydantic import ConfigDict

from api.http import confirming
from api.http.guard import EVERY_ROLE, PARTIES
from api.web.page import OnPage, page_routes
from domain.facts.operations import EventKind

routes = page_routes()


class Step(confirming.EventStep):
    model_config = ConfigDict(extra="ignore")


@routes.get("/confirmations", EVERY_ROLE, long=True)
def confirmations(page: OnPage, month: str = "", event: str = "") -> Response:
    whole = page.chosen_month(month)
    found = sorted(confirming.standings(page.sight, whole), key=lambda each: (not each.deadline, each.latest.start))
    chosen = next((each.latest for each in found if each.latest.event == event), None)
    return page.render("confirmations", month=whole, rows=page.leaf(found), chosen=chosen, kinds=get_args(EventKind))


@routes.post("/confirmations", PARTIES)
def take_step(page: OnPage, sent: Annotated[Step, Form()]) -> Response:
    month = f"{confirming.move(page.caller, sent).latest.start:%Y-%m}"
    return page.done(page.url("/confirmations", month=month), page.language("The step is recorded."))
