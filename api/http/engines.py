"""The query parameter that chooses an engine version."""

from typing import Annotated

from fastapi import Depends, Query

from api.serving.guard import Calling
from api.serving.params import Seeing
from api.tasks.caller import Viewpoint

EngineNumber = Annotated[
    int | None, Query(description="Work it out as this engine version did. The latest by default.", examples=[1])
]


def _viewpoint_under(caller: Calling, viewpoint: Seeing, engine: EngineNumber = None) -> Viewpoint:
    return caller.at(viewpoint.position, engine)


SeeingUnder = Annotated[Viewpoint, Depends(_viewpoint_under)]
