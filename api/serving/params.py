"""The parameters and bodies that several routes take."""

from typing import Annotated

from fastapi import Depends, Path, Query
from pydantic import BaseModel, ConfigDict, Field

from api.serving.guard import Calling
from api.tasks.caller import Viewpoint, parse_span
from domain.facts.values import MOST_LETTERS, Day
from domain.market_time import Span

MOST_POSITION = 2**53


def _viewpoint(
    caller: Calling,
    as_of: Annotated[str | None, Query(description="A position, or a time. The head by default.")] = None,
) -> Viewpoint:
    return caller.at(as_of)


async def _span(
    span: Annotated[str, Path(description="2026-10, 2026-10-05 or 2026-10-05..2026-10-09.", examples=["2026-10"])],
) -> Span:
    return parse_span(span)


async def _month(month: Annotated[str, Path(description="Such as 2026-10.", examples=["2026-10"])]) -> Span:
    return Span.parse_month(month)


Seeing = Annotated[Viewpoint, Depends(_viewpoint)]
InSpan = Annotated[Span, Depends(_span)]
InMonth = Annotated[Span, Depends(_month)]
AnyMonth = Annotated[str | None, Query(description="Such as 2026-10. Every month by default.", examples=["2026-10"])]
Name = Annotated[str, Field(max_length=200)]
Words = Annotated[str, Field(max_length=MOST_LETTERS)]


Seen = Annotated[
    int | None,
    Field(ge=0, le=MOST_POSITION, description="Refuse if what this approves has changed since that position."),
]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Dated(Body):
    date: Day | None = Field(None, description="The step's date. Today by default.")
