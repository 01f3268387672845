"""The query parameter that chooses an engine version."""

from typing import Annotated

from fastapi import Depends, Query

from api.serving.guard import Calling
from api.serving.params import Seeing
from api.tasks.caller import Sight

EngineNumber = Annotated[
    int | None, Query(description="Work it out as this engine version did. The latest by default.", examples=[1])
]


def _sight_under(caller: Calling, sight: Seeing, engine: EngineNumber = None) -> Sight:
    return caller.at(sight.position, engine)


SeeingUnder = Annotated[Sight, Depends(_sight_under)]
