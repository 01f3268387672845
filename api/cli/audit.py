"""`vwem audit`."""

from typing import Annotated

import typer

from api.cli.common import open_ledger, progress, say

commands = typer.Typer()


@commands.command()
def audit(month: Annotated[str | None, typer.Argument(metavar="[MONTH]")] = None) -> None:
    """Check the hash chain, then replay each issued document from its own position and compare."""
    with open_ledger() as ledger, progress("Auditing") as step:
        found = ledger.audit(month, on_step=step)
    for fault in found.faults:
        say(str(fault))
    say("Passed." if found.passed else "Failed.")
    raise typer.Exit(0 if found.passed else 1)
