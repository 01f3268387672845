"""A statement or an invoice as a file."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from api.layouts.view import Block, Notices
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import AnyParty, InSpan, InvoiceNumber, writes
from api.tasks.denials import Forbidden
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers import document_kind
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option, label, terms, verbatim
from ledger.auditing import event_log

if TYPE_CHECKING:
    from api.writers.forms.files import File

StatementForm = Literal["statement", "events", "difference", "outages"]
InvoiceForm = Literal["invoice", "schedule", "agreement", "request"]
terms(StatementForm, InvoiceForm)

_STATEMENT_FORM = Argument(
    label("Form"), label("Or the confirmed events, the contract difference or the outages (Forms 15 to 17).")
)
_BUYERS_COPY = Argument(
    label("Copy for"), label("Of a plant's statement: the copy that this buyer may see."), "ID", widget="party"
)
_INVOICE_FORM = Argument(
    label("Form"), label("Or alone: its schedule, an adjustment's draft agreement, or the payment request.")
)
_OWN_COPY = Argument(
    label("Copy for"),
    label("Name only the causes that this participant may see."),
    "ID",
    flags=("--for",),
    widget="party",
)
_SERIES = Argument(label("Invoice series"), label("The seller's e-invoice series, such as C26TAA."))
_PROVIDER = Argument(label("Provider's tax code"), label("The e-invoice provider's tax code."))
_ORIGINAL_SERIES = Argument(label("The original's series"), label("The series under which the original was sent."))
_ORIGINAL_NUMBER = Argument(label("The original's number"), label("The number that the provider gave the original."))
_PRICE_CHANGE = Argument(label("A change of price"), label("The adjustment is for a price changed under sector law."))


@dataclass(frozen=True)
class Written:
    name: str
    notices: list[Message]


def _written(file: "File", out: Output) -> Written:
    out.write(file.name, file.content)
    return Written(file.name, [*map(verbatim, file.notices)])


@task(
    "statement",
    label("Download a statement"),
    label("Write a party's statement in the official form, as Excel or PDF."),
    "settlement",
    EVERY_ROLE,
    engines=True,
    route="GET /statements/{span}/file",
)
def get_statement_file(
    viewpoint: Viewpoint,
    span: InSpan,
    out: Annotated[Output, writes("xlsx", "pdf", kind=lambda _: document_kind("statement"))],
    party: AnyParty = None,
    form: Annotated[StatementForm, _STATEMENT_FORM] = "statement",
    copy_for: Annotated[str | None, _BUYERS_COPY] = None,
) -> Written:
    from api.writers.forms.files import statement_file

    if not (party := party or viewpoint.party):
        whose = Message("statement.whose", "Say whose statement it is, in {party}: a plant's or a participant's.")
        raise Refusal(whose.filled(party=Option("for") if viewpoint.caller.is_local else Option("party")))
    reader = viewpoint.caller.acting_for(copy_for)
    if reader and reader != party:
        _require_reader(viewpoint, reader, party, span)
    engine = viewpoint.engine if viewpoint.names_engine else None
    with viewpoint.heavy_work():
        file = statement_file(
            viewpoint.context, span, party, out.ending, out.lang, viewpoint.position, form, engine, reader
        )
    return _written(file, out)


def _require_reader(viewpoint: Viewpoint, reader: str, plant: str, span: Span) -> None:
    """A participant has the statement of a plant which it owned or bought from on every day."""
    for day in span:
        viewpoint.require_results(plant, day, "plant")
    view = viewpoint.view or event_log.visibility(viewpoint.context, reader)
    if not all(view.follows("plant", plant, day) for day in span):
        stranger = Message(
            "statement.no_copy", "{plant!r} is not a plant that {party} owned or bought from on every day of {span}."
        )
        raise Refusal(stranger.filled(plant=plant[:100], party=reader, span=span))
    if plant in viewpoint.participants():
        twin = Message("statement.twin", "{plant!r} also names a participant, so ask for the statement of {party}.")
        raise Forbidden(twin.filled(plant=plant, party=reader))


@task(
    "invoice",
    label("Download an invoice"),
    label("Write an issued invoice as PDF, Excel or the e-invoice XML draft."),
    "settlement",
    EVERY_ROLE,
    route="GET /invoices/{number:path}/file",
    page="/invoice",
)
def get_invoice_file(
    caller: Caller,
    number: InvoiceNumber,
    out: Annotated[Output, writes("pdf", "xlsx", "xml", kind=lambda _: document_kind("invoice"))],
    form: Annotated[InvoiceForm, _INVOICE_FORM] = "invoice",
    party: Annotated[str | None, _OWN_COPY] = None,
    series: Annotated[str, _SERIES] = "",
    provider_tax_code: Annotated[str, _PROVIDER] = "",
    original_series: Annotated[str, _ORIGINAL_SERIES] = "",
    original_number: Annotated[str, _ORIGINAL_NUMBER] = "",
    price_change: Annotated[bool, _PRICE_CHANGE] = False,
) -> Written:
    from api.writers.documents.registration import Registration
    from api.writers.forms.files import invoice_file

    registration = Registration(series, provider_tax_code, original_series, original_number, price_change)
    viewpoint = caller.at()
    number = viewpoint.invoice(number).number
    reader = caller.acting_for(party)
    with viewpoint.heavy_work():  # its quantities come from replaying the month
        file = invoice_file(caller.context, number, out.ending, out.lang, form, registration, reader)
    return _written(file, out)


@get_statement_file.shows
@get_invoice_file.shows
def show_written(written: Written) -> Iterator[Block]:
    yield Notices(written.notices)
