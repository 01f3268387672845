"""The debt confirmation that two parties sign."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from api.layouts.view import Block, Cell, Link, Table
from api.tasks.arguments import Argument
from api.tasks.books.arguments import Bookholder, BookSpan, named
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import writes
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.errors import NotFound
from domain.messages import Message, label
from ledger.billing import bookkeeping
from projections.billing.debt_confirmation import ConfirmedMovement, DebtConfirmation

Other = Annotated[
    str, Argument(label("Counterparty"), label("The other participant."), "ID", flags=("--with",), widget="party")
]


@task(
    "confirmation",
    label("Debt confirmation"),
    label("Show or write what two participants owed each other at each end of a span, and each movement between."),
    "money",
    EVERY_ROLE,
)
def get_debt_confirmation(
    viewpoint: Viewpoint,
    span: BookSpan,
    other: Other,
    party: Bookholder = None,
    out: Annotated[Output | None, writes("pdf", "xlsx")] = None,
) -> DebtConfirmation:
    party = named(viewpoint.whose(party))
    if viewpoint.party and other not in viewpoint.participants():  # the ledger's own hint could name a plant
        raise NotFound(
            Message("confirmation.no_party", "{party!r} is not a registered participant.", party=other[:100])
        )
    found = bookkeeping.debt_confirmation(viewpoint.context, party, other, span, viewpoint.position)
    if out:
        from api.writers.documents.formats import render
        from api.writers.forms.debt_confirmation import confirmation_document

        content = render(confirmation_document(found, out.lang), out.ending)
        out.write(f"confirmation-{party}-{other}-{span}.{out.ending}", content)
    return found


@dataclass(frozen=True)
class Confirmed:
    """Amounts are what `other` owes `party`, interest included."""

    party: str
    other: str
    first: date
    last: date
    opening: int
    movements: list[ConfirmedMovement]
    closing: int


@get_debt_confirmation.sends
def send_confirmation(found: DebtConfirmation) -> Confirmed:
    parties = found.party.participant, found.other.participant
    return Confirmed(*parties, found.span.first, found.span.last, found.opening, found.movements, found.closing)


@get_debt_confirmation.shows
def show_confirmation(found: DebtConfirmation) -> Iterator[Block]:
    rows: list[list[Cell]] = [[found.span.first, None, label("Opening balance"), None, found.opening]]
    for each in found.movements:
        invoice = Link(each.invoice, "balance", {"number": each.invoice})
        rows.append([each.date, invoice, each.description, each.amount, each.balance])
    yield Table(
        [label("Date"), label("Invoice"), label("Particulars"), label("Amount (đồng)"), label("Balance (đồng)")],
        rows,
        label("What {other} owes {party}", other=found.other.participant, party=found.party.participant),
        [found.span.last, None, label("Closing balance"), None, found.closing],
    )
    yield found.conclusion
