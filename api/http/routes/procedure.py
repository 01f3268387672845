"""One route takes every step of an operating event's confirmation."""

from fastapi import Request, Response
from fastapi.responses import JSONResponse
from pydantic import Field

from api.http.bearer import api_routes
from api.http.wording import api_language
from api.serving.guard import Calling
from api.serving.params import Dated, Name, Seen, Words
from api.tasks import index
from api.tasks.procedure.event_steps import Step
from api.tasks.procedure.events import Confirmation
from api.tasks.roles import PARTIES
from domain.facts.operations import EventKind
from domain.facts.values import Amount, Moment

routes = api_routes("Procedure")


class EventStep(Dated):
    """What is left out is kept from the event's last version. A new event needs kind, subject and start."""

    event: Name = Field(description="The event's id.", min_length=1)
    step: Step
    reason: Words = ""
    kind: EventKind | None = None
    subject: Name | None = None
    start: Moment | None = None
    end: Moment | None = None
    price: Amount | None = None
    start_hours: Amount | None = None
    planned_start: Moment | None = None
    planned_end: Moment | None = None
    new: bool = Field(False, description="Refuse an id that is in use.")
    seen: Seen = None


@routes.post("/confirmations", PARTIES, response_model=Confirmation)
def move_event(request: Request, caller: Calling, sent: EventStep) -> Response:
    """Takes a step. A participant may declare, contest, and withdraw its own declaration."""
    step = index.load(f"event {sent.step}")
    return JSONResponse(step.sent(step.run(caller, dict(sent)), api_language(request)))
