"""The query parameter that chooses an engine version."""

from typing import Annotated

from fastapi import Depends, Query

from api.http.caller import Sight
from api.http.guard import Calling
from api.http.params import Seeing

EngineNumber = Annotated[
    int | None, Query(description="Work it out as this engine version did. The latest by default.", examples=[1])
]


def _sight_under(caller: Calling, sight: Seeing, engine: EngineNumber = None) -> Sight:
    return caller.at(sight.position, engine)


SeeingUnder = Annotated[Sight, Depends(_sight_under)]
