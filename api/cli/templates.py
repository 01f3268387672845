"""`vwem template`."""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import say
from api.writers.templates import WORKBOOK, write_templates

commands = typer.Typer()


@commands.command()
def template(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")]) -> None:
    """Write blank input tables, each with an example row: CSV files, and one workbook with notes."""
    written = write_templates(folder)
    say(f"Wrote {len(written) - 1} tables to {folder}, as CSV files and as the sheets of {WORKBOOK}.")
    say("Fill in the ones you need and delete the example rows. Then run `vwem import` on those files.")
