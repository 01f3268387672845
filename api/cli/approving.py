"""What the commands that approve something share."""

from typing import Annotated

import typer

from api.cli.common import say
from api.tasks.approving import how_to_approve

Seen = Annotated[
    int | None,
    typer.Option("--seen", metavar="POSITION", help="Refuse if what you approve has changed since this position."),
]


def say_how_to_approve(position: int) -> None:
    say(how_to_approve(position))
