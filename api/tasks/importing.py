"""Recording the facts in files."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field

from api.layouts.view import Block, Notices
from api.readers.importing import batch_of_files, batch_of_uploads
from api.readers.options import ReadOptions
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.changes import show_effect
from api.tasks.charges import Charge
from api.tasks.common_arguments import DecimalMark, DryRun, Encoding, Seen
from api.tasks.files import SentFile
from api.tasks.receipts import how_to_approve, show_receipt
from api.tasks.roles import IMPORTERS
from api.tasks.task import task
from domain.facts.fact import Batch
from domain.messages import Message, Option, label, verbatim
from ledger.recording import importing
from ledger.settling import comparing
from projections.differences.effect import Effect

CORRECTIONS_LISTED = 1_000
_FILES = Argument(label("Files"), label("Files, folders and zip files, in any order."), "PATH…", positional=True)
_REASON = Argument(label("Reason"), label("Why. Needed when a row changes a recorded value."), "TEXT", widget="long")
_MEASURE = Argument(label("Unit of measure"), label("The unit of numbers whose file states none, such as MWh."), "UNIT")
_SUBJECT = Argument(label("Whose values"), label("The meter, plant or contract, where a file does not say."), "ID")
_DATE = Argument(label("Date"), label("The day of the first value, where a file does not say."), "DATE")
_SERIES = Argument(label("Series"), label("Which column the values are, such as smp, where a file does not say."))
_MINUTES = Argument(label("Minutes"), label("How long each row of a bare column of numbers lasts."), "N")
_STAMPS = Argument(label("Time stamps"), label("start or end: which end of its interval a time marks."))
_ONLY_NEW = Argument(label("Only new rows"), label("Skip and list the rows that would correct something."))
_EXPECTED = Argument(label("Expected position"), label("Refuse unless the ledger is at this position."), "POSITION")
_STRICT = Argument(label("Strict"), label("Refuse a column that is not known."))


def read_batch(caller: Caller, files: Sequence[SentFile], options: ReadOptions) -> Batch:
    if paths := [file.source for file in files if isinstance(file.source, Path)]:
        return batch_of_files(paths, caller.context, options, caller.progress)
    return batch_of_uploads(((file.name, file.read()) for file in files), caller.context, options)


@dataclass(frozen=True)
class Imported:
    receipt: importing.Receipt
    dry_run: bool
    effect: Effect | None  # of a dry run
    has_reason: bool


@dataclass(frozen=True)
class Terms:
    """On what terms a batch is recorded."""

    reason: str = ""
    dry_run: bool = False
    seen: int | None = None
    only_new: bool = False
    expected_position: int | None = None


def record_batch(caller: Caller, batch: Batch, terms: Terms) -> Imported:
    """A feed never corrects a fact, and is told nothing of what the facts are worth."""
    is_feed = caller.holder.role == "feed"
    batch = replace(batch, only_new=terms.only_new or is_feed)
    caller.progress(label("comparing with the record"))
    receipt = importing.record(caller.context, batch, **vars(terms))
    if is_feed:
        receipt = replace(receipt, notices=list(batch.notices))
    effect = None
    if terms.dry_run and not is_feed:
        caller.progress(label("working out the effect"))
        effect = comparing.effect(caller.context, batch, receipt.before)
    return Imported(receipt, terms.dry_run, effect, bool(terms.reason.strip()))


@task(
    "import",
    label("Import"),
    label("Record the facts in files and folders: all of them, or none."),
    "facts",
    IMPORTERS,
    records=True,
    creates=True,
    route="POST /imports",
    page="/import",
)
def import_files(
    caller: Caller,
    files: Annotated[list[SentFile], _FILES],
    reason: Annotated[str, _REASON] = "",
    dry_run: DryRun = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    measure: Annotated[str | None, _MEASURE] = None,
    subject: Annotated[str | None, _SUBJECT] = None,
    date: Annotated[dt.date | None, _DATE] = None,
    series: Annotated[str | None, _SERIES] = None,
    minutes: Annotated[int | None, _MINUTES] = None,
    stamps: Annotated[str | None, _STAMPS] = None,
    strict: Annotated[bool, _STRICT] = False,
    only_new: Annotated[bool, _ONLY_NEW] = False,
    expected_position: Annotated[int | None, _EXPECTED] = None,
    seen: Seen = None,
) -> Imported:
    options = ReadOptions(decimal, encoding or None, measure or None, subject, date, series, minutes, stamps, strict)
    return record_batch(
        caller, read_batch(caller, files, options), Terms(reason, dry_run, seen, only_new, expected_position)
    )


class Receipt(BaseModel):
    """The three counts are of rows, by table."""

    dry_run: bool
    before: int = Field(description="The ledger's position before the import. Send it as `seen` to approve a dry run.")
    position: int
    new: dict[str, int]
    corrected: dict[str, int]
    unchanged: dict[str, int]
    corrections: list[Message] = Field(description=f"Old against new: the first {CORRECTIONS_LISTED:,}.")
    skipped: list[Message] = Field(
        description=f"With `only_new`, what was not taken: the first {CORRECTIONS_LISTED:,}."
    )
    skipped_count: int
    notices: list[Message]
    effect: list[Charge] | None = Field(description="Of a dry run: the change in each line of the charges.")
    vat_effect: list[Charge] | None = Field(description="Of a dry run: the change in each invoice's VAT.")


@import_files.sends
def send_receipt(done: Imported) -> Receipt:
    receipt = done.receipt
    effect = done.effect
    worded = {
        "corrections": [*map(verbatim, receipt.corrections[:CORRECTIONS_LISTED])],
        "skipped": [*map(verbatim, receipt.skipped[:CORRECTIONS_LISTED])],
        "skipped_count": len(receipt.skipped),
        "notices": [*map(verbatim, [*receipt.notices, *(effect.notices if effect else ())])],
    }
    worth = {"effect": effect and Charge.changes(effect.lines), "vat_effect": effect and Charge.vat_changes(effect.vat)}
    return Receipt.model_validate(vars(receipt) | worded | worth | {"dry_run": done.dry_run})


@import_files.shows
def show_import(done: Imported) -> Iterator[Block]:
    receipt = done.receipt
    yield from show_receipt(receipt, done.dry_run)
    if not (done.effect and (receipt.new or receipt.corrected)):
        return
    yield from show_effect(done.effect)
    if receipt.corrections and not done.has_reason:
        needed = Message(
            "import.will_need_reason", "These rows change what is on record, so the import will need {option}."
        )
        yield Notices([needed.filled(option=Option("reason"))])
    yield how_to_approve(receipt.position)
