"""The arguments that many tasks take."""

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Annotated, Literal

from api.tasks.arguments import Argument, iso, parse_dong
from api.tasks.files import FOLDER, Writes
from domain.market_time import Span
from domain.messages import label, terms

if TYPE_CHECKING:
    from ledger.files.destination import FileKind

DecimalMarks = Literal["point", "comma"]
_NAMES = terms(DecimalMarks)


def parse_span(text: str) -> Span:
    return Span.parse(iso(text))


def parse_month(text: str) -> Span:
    return Span.parse_month(iso(text))


SPAN = Argument(
    label("Day or month"),
    label("2026-10, 2026-10-05 or 2026-10-05..2026-10-09."),
    "SPAN",
    positional=True,
    parse=parse_span,
    widget="span",
)
MONTH = Argument(label("Month"), label("Such as 2026-10."), "MONTH", positional=True, parse=parse_month, widget="month")
InSpan = Annotated[Span, SPAN]
InMonth = Annotated[Span, MONTH]
AnyMonth = Annotated[Span | None, MONTH]
InvoiceNumber = Annotated[
    str, Argument(label("Invoice number"), label("The invoice's number."), "NUMBER", positional=True, widget="invoice")
]
Amount = Annotated[int, Argument(label("Amount"), label("In whole đồng."), "AMOUNT", positional=True, parse=parse_dong)]
StepDate = Annotated[date | None, Argument(label("Date"), label("The step's date. Today by default."), "DATE")]
ReportDate = Annotated[date | None, Argument(label("Date"), label("The day to report on. Today by default."), "DATE")]
PARTY = Argument(label("Party"), label("A participant or a plant."), "ID", flags=("--for",), widget="party")
ForParty = Annotated[str, PARTY]
AnyParty = Annotated[str | None, PARTY]
By = Annotated[str, Argument(label("Taken by"), label("The party that takes the step."), "ID", widget="party")]
Reason = Annotated[str, Argument(label("Reason"), label("Why, for the record."), "TEXT", widget="long")]
DryRun = Annotated[bool, Argument(label("Preview"), label("Show what would change, and record nothing."))]
Seen = Annotated[
    int | None,
    Argument(
        label("Position seen"),
        label("Refuse if what you approve has changed since this position."),
        "POSITION",
        widget="hidden",
    ),
]
DecimalMark = Annotated[
    DecimalMarks | None, Argument(label("Decimal mark"), label("The decimal mark, where a file leaves it in doubt."))
]
Encoding = Annotated[str | None, Argument(label("Encoding"), label("The files' encoding, such as windows-1258."))]


def writes(*endings: str, kind: Callable[[str], "FileKind"] | None = None) -> Argument:
    """For `out: Annotated[Output, writes("xlsx", "pdf")]`. See `Writes` for `kind`."""
    meaning = label("The file to write. Its name ends in {endings}.", endings=[f".{ending}" for ending in endings])
    return Argument(label("Format"), meaning, "FILE", writes=Writes(endings, kind))


def writes_folder(kind: Callable[[str], "FileKind"] | None = None) -> Argument:
    return Argument(label("Format"), label("The folder to write to."), "DIR", writes=Writes((FOLDER,), kind, True))
