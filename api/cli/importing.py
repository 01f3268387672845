"""`vwem import`."""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.approving import Seen, say_how_to_approve
from api.cli.common import DecimalMark, Encoding, notice, open_ledger, progress, say, show_table
from api.cli.diff import show_effect
from api.readers import ReadOptions, read_files
from ledger.recording.importing import Receipt

commands = typer.Typer()
CORRECTIONS_SHOWN = 20


@commands.command("import")
def import_files(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH…", help="Files, folders and zip files, in any order.")],
    reason: Annotated[str, typer.Option(help="Why. Needed when a row changes a recorded value.")] = "",
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change, and record nothing.")] = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    measure: Annotated[
        str | None, typer.Option(metavar="UNIT", help="The unit of numbers whose file states none, such as MWh.")
    ] = None,
    seen: Seen = None,
) -> None:
    """Record the facts in files and folders: all of them, or none."""
    with open_ledger(create=True) as ledger, progress("Importing") as step:
        batch = read_files(paths, ledger, ReadOptions(decimal=decimal, encoding=encoding, measure=measure), step)
        step("comparing with the record")
        receipt = ledger.record(batch, reason, dry_run, seen)
        step("working out the effect")
        effect = ledger.effect(batch, receipt.before) if dry_run and (receipt.new or receipt.corrected) else None
    show_receipt(receipt, dry_run)
    if effect:
        show_effect(effect)
    if dry_run and receipt.corrections and not reason.strip():
        notice("These rows change what is on record, so the import will need --reason.")
    if dry_run and (receipt.new or receipt.corrected):
        say_how_to_approve(receipt.position)


def show_receipt(receipt: Receipt, dry_run: bool = False) -> None:
    notice(*receipt.notices)
    counts = receipt.new, receipt.corrected, receipt.unchanged
    if tables := list(dict.fromkeys(table for count in counts for table in count)):
        rows = ([table, *(count.get(table, 0) for count in counts)] for table in tables)
        show_table(["Table", "New rows", "Corrected", "Already on record"], rows)
    shown = receipt.corrections if dry_run else receipt.corrections[:CORRECTIONS_SHOWN]
    for correction in shown:
        say(f"  {correction}")
    if more := len(receipt.corrections) - len(shown):
        say(f"  … and {more:,} more. `vwem log` lists them all, as --dry-run does before an import.")
    if dry_run:
        say(f"A dry run: nothing was recorded. The ledger is at position {receipt.position}.")
    elif not tables:
        say(f"These files hold no rows to record. The ledger is still at position {receipt.position}.")
    elif receipt.position == receipt.before:
        say(f"Nothing new to record. The ledger is still at position {receipt.position}.")
    else:
        say(f"Recorded at positions {receipt.before + 1} to {receipt.position}.")
