"""What was recorded, or would be."""

from collections.abc import Iterator

from api.layouts.view import Block, Cell, Lines, Notices, Table
from domain.messages import Action, Message, Option, label
from ledger.recording.importing import Receipt

CORRECTIONS_SHOWN = 20


def show_receipt(receipt: Receipt, dry_run: bool = False) -> Iterator[Block]:
    yield Notices(receipt.notices)
    counts = receipt.new, receipt.corrected, receipt.unchanged
    if tables := list(dict.fromkeys(table for count in counts for table in count)):
        rows: list[list[Cell]] = [[table, *(count.get(table, 0) for count in counts)] for table in tables]
        yield Table([label("Table"), label("New rows"), label("Corrected"), label("Already on record")], rows)
    shown = list(receipt.corrections if dry_run else receipt.corrections[:CORRECTIONS_SHOWN])
    if shown:
        yield Lines(shown)
    if more := len(receipt.corrections) - len(shown):
        yield label(
            "… and {count:,} more. {log} lists them all, as a dry run does before an import.",
            count=more,
            log=Action("log"),
        )
    if receipt.skipped:
        title = label("Rows skipped, since they would change what is on record: {count:,}", count=len(receipt.skipped))
        yield Lines(receipt.skipped, title)
    yield _outcome(receipt, dry_run, bool(tables or receipt.skipped)).filled(
        first=receipt.before + 1, position=receipt.position
    )


def _outcome(receipt: Receipt, dry_run: bool, has_rows: bool) -> Message:
    if dry_run:
        return Message("import.dry_run", "A dry run: nothing was recorded. The ledger is at position {position}.")
    if not has_rows:
        return Message(
            "import.no_rows", "These files hold no rows to record. The ledger is still at position {position}."
        )
    if receipt.position == receipt.before:
        return Message("import.nothing_new", "Nothing new to record. The ledger is still at position {position}.")
    return Message("import.recorded", "Recorded at positions {first} to {position}.")


def how_to_approve(position: int) -> Message:
    advice = Message("approve.with_seen", "To approve only what is shown here, add {option} {position}.")
    return advice.filled(option=Option("seen"), position=position)
