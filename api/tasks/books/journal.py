"""The double-entry journal, the accounts that it posts to, and closing it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.books.arguments import Bookholder, BookSpan, named, write_workbook
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import InMonth, Reason, writes
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE, PARTIES
from api.tasks.task import task
from api.writers.destinations.documents import document_kind
from api.writers.destinations.kinds import table_kind
from api.writers.tables.csv_text import csv_file
from domain.billing.bookkeeping import AccountMapped, StandardAccount
from domain.messages import Message, label
from ledger.billing import bookkeeping, own_records
from ledger.files.destination import FileKind
from projections.billing.journal import Journal
from projections.billing.postings import Posting
from projections.billing.revenue import unsettled_notice

_HEADINGS = {
    "date": label("Date"),
    "entry": label("Entry"),
    "account": label("Account number"),
    "account_name": label("Account name"),
    "debit": label("Debit"),
    "credit": label("Credit"),
    "counterparty": label("Counterparty"),
    "invoice": label("Invoice"),
    "description": label("Particulars"),
    "month": label("Trading month"),
    "plant": label("Plant"),
    "tax_code": label("Tax code"),
    "vat_rate": label("VAT rate"),
    "due_on": label("Due"),
    "einvoice_number": label("E-invoice number"),
    "prior_period": label("Prior period"),
}
_COLUMNS = tuple(_HEADINGS)
_FIRST_COLUMNS = _COLUMNS[: _COLUMNS.index("month")]  # all that the first release wrote
_BRIEF = ("date", "entry", "account", "debit", "credit", "counterparty", "description", "prior_period")


def _earlier_journal(ending: str) -> FileKind:
    return table_kind(label("a journal"), _COLUMNS, _FIRST_COLUMNS) if ending == "csv" else document_kind()


@dataclass(frozen=True)
class Shown:
    journal: Journal
    is_written: bool  # to a file, so its postings are not listed again


@task(
    "journal",
    label("Journal"),
    label("Show or write a participant's double-entry journal: invoices, payments and interest dated in a span."),
    "money",
    EVERY_ROLE,
)
def get_journal(
    viewpoint: Viewpoint,
    span: BookSpan,
    party: Bookholder = None,
    accruals: Annotated[
        bool, Argument(label("Accruals"), label("At each month's end, post what is not invoiced yet, and reverse it."))
    ] = False,
    out: Annotated[Output | None, writes("csv", "xlsx", kind=_earlier_journal)] = None,
) -> Shown:
    party = named(viewpoint.whose(party))
    found = bookkeeping.full_journal(viewpoint.context, party, span, viewpoint.position, accruals)
    name = f"journal-{party}-{span}"
    if out and out.ending == "csv":
        word = viewpoint.caller.wording
        rows = (_cells(each) | {"description": word(each.description)} for each in found.postings)
        out.write(f"{name}.csv", csv_file([_COLUMNS, *([row[column] for column in _COLUMNS] for row in rows)]))
    else:
        title = label("Journal of {party}, {span}", party=party, span=span)
        write_workbook(out, name, title, [_table(found, _COLUMNS), Notices(unsettled_notice(found.unsettled))])
    return Shown(found, is_written=bool(out))


def _cells(posting: Posting) -> dict[str, Cell]:
    return vars(posting) | {"date": posting.on, "prior_period": "yes" if posting.prior_period else ""}


def _table(journal: Journal, columns: tuple[str, ...]) -> Table:
    rows = (_cells(each) | {"prior_period": label("yes") if each.prior_period else ""} for each in journal.postings)
    return Table([_HEADINGS[column] for column in columns], [[row[column] for column in columns] for row in rows])


@dataclass(frozen=True)
class Postings:
    postings: list[Posting]
    closed_until: date | None
    notices: list[Message]


@get_journal.sends
def send_journal(shown: Shown) -> Postings:
    journal = shown.journal
    return Postings(journal.postings, journal.closed_until, unsettled_notice(journal.unsettled))


@get_journal.shows
def show_journal(shown: Shown) -> Iterator[Block]:
    journal = shown.journal
    yield Notices(unsettled_notice(journal.unsettled))
    if not shown.is_written:
        yield _table(journal, _BRIEF)
    yield Message(
        "journal.totals",
        "{count:posting|postings}: debits {debits:,} đ, credits {credits:,} đ.",
        count=len(journal.postings),
        debits=sum(posting.debit for posting in journal.postings),
        credits=sum(posting.credit for posting in journal.postings),
    )
    if journal.closed_until:
        yield label("The books are closed up to {day}.", day=journal.closed_until)


@dataclass(frozen=True)
class Closed:
    participant: str
    until: date


@task(
    "close",
    label("Close a month"),
    label("Fix a participant's journal up to a month's end. It cannot be undone."),
    "money",
    PARTIES,
    records=True,
)
def close_books(caller: Caller, month: InMonth, party: Bookholder = None) -> Closed:
    closing = bookkeeping.close_books(caller.context, named(caller.acting_for(party)), month)
    return Closed(closing.participant, month.last)


@close_books.shows
def show_closing(closed: Closed) -> Iterator[Block]:
    yield Message(
        "closing.recorded",
        "The journal of {party} is fixed up to {until}. "
        "Whatever is recorded later for those days is posted on the first open day, as of a prior period.",
        party=closed.participant,
        until=closed.until,
    )


@task(
    "map-account",
    label("Map an account"),
    label("Have the journal post to an account of the participant's own."),
    "money",
    PARTIES,
    records=True,
)
def map_account(
    caller: Caller,
    standard_account: Annotated[StandardAccount, Argument(label("The journal's account"), None, "ACCOUNT", True)],
    own_account: Annotated[str, Argument(label("The participant's own account"), None, "OWN", True)],
    party: Bookholder = None,
    name: Annotated[str, Argument(label("Account name"), None, "TEXT")] = "",
    reason: Reason = "",
) -> AccountMapped:
    row = {"participant": named(caller.acting_for(party)), "standard_account": standard_account}
    row |= {"own_account": own_account, "own_account_name": name}
    return own_records.record_row(caller.context, AccountMapped, row, reason)


@map_account.shows
def show_mapping(row: AccountMapped) -> Iterator[Block]:
    mapped = Message("account.mapped", "The journal of {participant} now has {own_account} for {standard_account}.")
    yield mapped.filled(**vars(row))
