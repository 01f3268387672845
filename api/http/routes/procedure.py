"""The confirmation of operating events, and what is due from whom."""

import datetime as dt
from typing import Self

from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.serving.guard import Calling
from api.serving.params import Dated, InMonth, InSpan, Name, Seeing
from api.tasks import confirming
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from domain.facts.operations import OperatingEventLogged
from domain.facts.values import Day
from projections.billing.confirmations import EventStanding
from projections.billing.duties import Duty

routes = api_routes("Procedure")


class Confirmation(BaseModel):
    latest: OperatingEventLogged
    counted: OperatingEventLogged | None = Field(description="The version that settlement uses.")
    standing: str
    deadline: dt.date | None = Field(description="The last day for the next step.")
    warnings: list[str]
    notices: list[str] = Field([], description="Of the step that was just taken.")

    @classmethod
    def of(cls, standing: EventStanding) -> Self:
        return cls.model_validate(vars(standing))


class ReviewStep(Dated):
    plant: Name
    close: bool = False


class Review(BaseModel):
    plant: str
    month: str
    closed: bool
    deadline: dt.date | None


@routes.get("/confirmations/{span}", EVERY_ROLE, long=True)
def list_confirmations(viewpoint: Seeing, span: InSpan) -> list[Confirmation]:
    """The operating events that touch a span, and where each stands."""
    return [Confirmation.of(standing) for standing in confirming.standings(viewpoint, span)]


@routes.post("/confirmations", PARTIES)
def move_event(caller: Calling, sent: confirming.EventStep) -> Confirmation:
    """Takes a step. A participant may declare, contest, and withdraw its own declaration."""
    return Confirmation.of(confirming.move(caller, sent))


@routes.post("/reviews/{month}", OPERATOR)
def review_events(caller: Calling, month: InMonth, sent: ReviewStep) -> Review:
    """Opens or closes the monthly review of a plant's events."""
    review = caller.ledger.review_events(month, sent.plant, sent.date, sent.close)
    return Review(plant=review.plant, month=str(review.month), closed=review.closed, deadline=review.deadline)


@routes.get("/duties", EVERY_ROLE, long=True)
def list_duties(viewpoint: Seeing, date: Day | None = None) -> list[Duty]:
    """What is still due on a day, today by default, the earliest first."""
    return viewpoint.ledger.duties(viewpoint.view.party if viewpoint.view else None, date, viewpoint.position)
