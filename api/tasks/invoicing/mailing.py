"""All of a month's documents, in a folder for each party. A folder holds only what its party may see."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import AnyParty, InMonth, writes_folder
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.errors import NotFound
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import Span
from domain.messages import Message, label, terms, verbatim
from ledger.auditing import event_log
from ledger.issuing import statements
from projections.invoices import issued

if TYPE_CHECKING:
    from api.writers.forms.files import File

Documents = Literal["statements", "invoices"]
terms(Documents, "xlsx", "pdf")
_ONLY = Argument(label("Only"), label("Both statements and invoices by default."))
_FILE_TYPE = Argument(label("File type"))
_KEPT_BY_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]", re.IGNORECASE)


@dataclass(frozen=True)
class Mailing:
    files: dict[str, list[str]]  # by party
    notices: list[Message]


@task(
    "documents",
    label("Every party's documents"),
    label("Write a month's statements and invoices as last issued, in a folder for each party."),
    "settlement",
    EVERY_ROLE,
)
def get_documents(
    viewpoint: Viewpoint,
    month: InMonth,
    out: Annotated[Output, writes_folder()],
    only: Annotated[Documents | None, _ONLY] = None,
    file_type: Annotated[Literal["xlsx", "pdf"], _FILE_TYPE] = "xlsx",
    party: AnyParty = None,
) -> Mailing:
    invoices = viewpoint.invoices(str(month))
    readers = _readers(viewpoint, month, viewpoint.whose(party), invoices)
    issues = issued(viewpoint.context.facts(viewpoint.position), MonthIssued, month)
    copier = _Copier(viewpoint, month, invoices, file_type, out)
    names = _Names()
    mailing = Mailing({}, [])
    for reader in readers:
        folder = names.of(reader)
        own = _Names()
        files = [
            *(copier.statements(reader) if issues and only != "invoices" else ()),
            *(copier.invoices(reader) if only != "statements" else ()),
        ]
        for file in files:
            path = f"{folder}/{own.of(file.name.removesuffix(f'.{file_type}'))}.{file_type}"
            out.write(path, file.content)
            mailing.files.setdefault(reader, []).append(path)
            mailing.notices.extend(notice for notice in map(verbatim, file.notices) if notice not in mailing.notices)
    if not mailing.files:
        raise NotFound(Message("documents.none", "No such document has been issued for {month}.", month=month))
    out.name_folder(f"{only or 'documents'}-{month}")
    return mailing


def _readers(viewpoint: Viewpoint, month: Span, party: str | None, invoices: list[InvoiceIssued]) -> list[str]:
    """A plant stands for its owner."""
    if party:
        return [statements.statement_life(viewpoint.context, month, party, viewpoint.position).participant]
    return sorted({side for invoice in invoices for side in (invoice.seller, invoice.buyer)})


@dataclass(frozen=True)
class _Copier:
    viewpoint: Viewpoint
    month: Span
    issued: list[InvoiceIssued]
    file_type: str
    out: Output

    def statements(self, reader: str) -> Iterator["File"]:
        """Its own, and a buyer's copy of the statement of each plant that invoiced it."""
        from api.writers.forms.files import statement_file

        context = self.viewpoint.context
        life = statements.statement_life(context, self.month, reader, self.viewpoint.position)
        position = life.editions[-1].recorded_at
        for party in [reader, *self._plants_bought_from(reader)]:
            self.viewpoint.caller.progress(party)
            with self.viewpoint.heavy_work():
                file = statement_file(
                    context, self.month, party, self.file_type, self.out.lang, position, seen_by=reader
                )
            yield file

    def _plants_bought_from(self, reader: str) -> list[str]:
        view = event_log.visibility(self.viewpoint.context, reader)
        plants = {invoice.plant for invoice in self.issued if invoice.plant and invoice.buyer == reader}
        plants -= self.viewpoint.participants().keys()
        return sorted(plant for plant in plants if all(view.follows("plant", plant, day) for day in self.month))

    def invoices(self, reader: str) -> Iterator["File"]:
        from api.writers.forms.files import invoice_file

        for invoice in (each for each in self.issued if reader in (each.seller, each.buyer)):
            self.viewpoint.caller.progress(invoice.number)
            with self.viewpoint.heavy_work():
                file = invoice_file(
                    self.viewpoint.context, invoice.number, self.file_type, self.out.lang, seen_by=reader
                )
            yield file


class _Names:
    """Ids as names that any file system takes, and that stay apart even where letter case does not count."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def of(self, text: str) -> str:
        name = re.sub(r"[^\w-]", "_", text)
        if _KEPT_BY_WINDOWS.fullmatch(name):
            name += "_"
        while name.casefold() in self._taken:
            name += "_"
        self._taken.add(name.casefold())
        return name


@get_documents.shows
def show_documents(mailing: Mailing) -> Iterator[Block]:
    yield Notices(mailing.notices)
    rows: list[list[Cell]] = [[party, len(files)] for party, files in mailing.files.items()]
    yield Table([label("Party"), label("Files")], rows)
