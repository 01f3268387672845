"""Recording the facts in files."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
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
from api.tasks.roles import OPERATOR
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


def record_batch(caller: Caller, batch: Batch, reason: str, dry_run: bool, seen: int | None) -> Imported:
    caller.progress(label("comparing with the record"))
    receipt = importing.record(caller.context, batch, reason, dry_run, seen)
    effect = None
    if dry_run:
        caller.progress(label("working out the effect"))
        effect = comparing.effect(caller.context, batch, receipt.before)
    return Imported(receipt, dry_run, effect, bool(reason.strip()))


@task(
    "import",
    label("Import"),
    label("Record the facts in files and folders: all of them, or none."),
    "facts",
    OPERATOR,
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
    seen: Seen = None,
) -> Imported:
    options = ReadOptions(decimal, encoding or None, measure or None, subject, date, series, minutes, stamps, strict)
    return record_batch(caller, read_batch(caller, files, options), reason, dry_run, seen)


class Receipt(BaseModel):
    """The three counts are of rows, by table."""

    dry_run: bool
    before: int = Field(description="The ledger's position before the import. Send it as `seen` to approve a dry run.")
    position: int
    new: dict[str, int]
    corrected: dict[str, int]
    unchanged: dict[str, int]
    corrections: list[Message] = Field(description=f"Old against new: the first {CORRECTIONS_LISTED:,}.")
    notices: list[Message]
    effect: list[Charge] | None = Field(description="Of a dry run: the change in each line of the charges.")
    vat_effect: list[Charge] | None = Field(description="Of a dry run: the change in each invoice's VAT.")


@import_files.sends
def send_receipt(done: Imported) -> Receipt:
    receipt = done.receipt
    effect = done.effect
    worded = {
        "corrections": [*map(verbatim, receipt.corrections[:CORRECTIONS_LISTED])],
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
