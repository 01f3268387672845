"""What the procedure's commands share."""

import re
from typing import Annotated

import typer

from domain.errors import Refusal

Number = Annotated[str, typer.Argument(metavar="NUMBER", help="The invoice's number.")]
Party = Annotated[str | None, typer.Option("--for", metavar="ID", help="Only this participant or plant.")]
Day = Annotated[str | None, typer.Option("--date", metavar="DATE", help="The day to report on. Today by default.")]
_WHOLE = re.compile(r"-?([0-9]{1,20}|[1-9][0-9]{0,2}([., _])[0-9]{3}(\2[0-9]{3}){0,5})")


def parse_money(text: str) -> int:
    """Đồng have no decimals, so a point or a comma before three digits can only group thousands."""
    if not _WHOLE.fullmatch(text.strip()):
        raise Refusal(f"{text[:60]!r} is not a whole number of đồng. Write 1250000 or 1.250.000.")
    return int(re.sub(r"[., _]", "", text.strip()))
