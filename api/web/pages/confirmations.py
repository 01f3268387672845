"""A month's operating events, and the steps that confirm them."""

import re
from decimal import Decimal
from typing import Annotated, get_args

from fastapi import Form, Response
from pydantic import ConfigDict

from api.serving.params import Name
from api.tasks import confirming
from api.tasks.roles import EVERY_ROLE, PARTIES
from api.web.page import OnPage, Page, page_routes
from domain.errors import Refusal
from domain.facts.operations import EventKind

routes = page_routes()


class Step(confirming.EventStep):
    model_config = ConfigDict(extra="ignore")

    price: Name | None = None  # type: ignore[assignment]  # as it is typed in the page's language
    start_hours: Name | None = None  # type: ignore[assignment]


@routes.get("/confirmations", EVERY_ROLE, long=True)
def confirmations(page: OnPage, month: str = "", event: str = "") -> Response:
    whole = page.chosen_month(month)
    found = sorted(confirming.standings(page.viewpoint, whole), key=lambda each: (not each.deadline, each.latest.start))
    chosen = next((each.latest for each in found if each.latest.event == event), None)
    return page.render("confirmations", month=whole, rows=page.leaf(found), chosen=chosen, kinds=get_args(EventKind))


@routes.post("/confirmations", PARTIES)
def take_step(page: OnPage, sent: Annotated[Step, Form()]) -> Response:
    numbers = {"price": _number(page, sent.price), "start_hours": _number(page, sent.start_hours)}
    moved = confirming.move(page.caller, confirming.EventStep.model_construct(**vars(sent) | numbers))
    address = page.url("/confirmations", month=f"{moved.latest.start:%Y-%m}")
    return page.done(address, page.language("The step is recorded."), notices=[*moved.warnings, *moved.notices])


def _number(page: Page, text: str | None) -> Decimal | None:
    """The other language's marks would make it a thousand times too small or too large, so they are refused."""
    if not (text := (text or "").strip()):
        return None
    group, point = (".", ",") if page.language.code == "vi" else (",", ".")
    if not re.fullmatch(
        rf"([0-9]{{1,15}}|[1-9][0-9]{{0,2}}([{group}][0-9]{{3}}){{1,4}})([{point}][0-9]{{1,2}})?", text
    ):
        example = page.language.number(Decimal("1250.5"))
        raise Refusal(page.language("Write a plain number, such as {example}.", example=example))
    return Decimal(text.replace(group, "").replace(point, "."))
