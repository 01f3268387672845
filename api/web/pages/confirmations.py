"""A month's operating events, and the steps that confirm them."""

import re
from decimal import Decimal
from typing import Annotated, get_args

from fastapi import Form, Response
from pydantic import BaseModel

from api.serving.params import Name, Seen, Words
from api.tasks.procedure.event_steps import Step, taking
from api.tasks.procedure.events import get_confirmation, list_confirmations
from api.tasks.roles import EVERY_ROLE, PARTIES
from api.web.page import OnPage, Page, page_routes
from domain.errors import Refusal
from domain.facts.operations import EventKind
from domain.facts.values import Day, Moment

routes = page_routes()


class StepForm(BaseModel):
    event: Name
    step: Step
    reason: Words = ""
    kind: EventKind | None = None
    subject: Name | None = None
    start: Moment | None = None
    end: Moment | None = None
    price: Name | None = None  # as it is typed in the page's language
    start_hours: Name | None = None
    planned_start: Moment | None = None
    planned_end: Moment | None = None
    date: Day | None = None
    new: bool = False
    seen: Seen = None


@routes.get("/confirmations", EVERY_ROLE, long=True)
def confirmations(page: OnPage, month: str = "", event: str = "") -> Response:
    chosen = get_confirmation(page.viewpoint, event) if event else None
    whole = page.chosen_month(f"{chosen.standing.latest.start:%Y-%m}" if chosen and not month else month)
    found = sorted(list_confirmations(page.viewpoint, whole), key=lambda each: (not each.deadline, each.latest.start))
    return page.render(
        "confirmations",
        month=whole,
        rows=page.leaf(found),
        chosen=chosen.standing.latest if chosen else None,
        story=get_confirmation.shown(chosen) if chosen else [],
        kinds=get_args(EventKind),
    )


@routes.post("/confirmations", PARTIES)
def take_step(page: OnPage, sent: Annotated[StepForm, Form()]) -> Response:
    numbers = {"price": _number(page, sent.price), "start_hours": _number(page, sent.start_hours)}
    moved = taking(sent.step)(page.caller, **sent.model_dump(exclude={"step"}) | numbers)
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
