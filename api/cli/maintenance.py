"""`vwem copy` and `vwem reindex`."""

from typing import Annotated

import typer

from api.cli.common import open_ledger, progress, say

commands = typer.Typer()


@commands.command()
def copy(
    target: Annotated[str, typer.Argument(help="A file or a PostgreSQL URL: empty, or an earlier copy.")],
) -> None:
    """Copy the ledger, with the same hashes: to back it up, restore it, or move it to another database."""
    with open_ledger() as ledger, progress("Copying"):
        copied = ledger.copy_to(target)
    say(f"Copied {copied.events:,} events to {copied.target}.")
    say(f"It is at position {copied.head.position}, with hash {copied.head.hash}.")


@commands.command()
def reindex() -> None:
    """Rebuild the index from the events, which stay as they are."""
    with open_ledger() as ledger, progress("Rebuilding the index"):
        head = ledger.reindex()
    say(f"Rebuilt the index up to position {head.position}.")
