"""The debt confirmation (biên bản đối chiếu công nợ). No text prescribes it, so it follows common practice."""

from api.language.wording import Lang
from api.writers.documents.model import Cell, Document, Fact, Row, Table
from api.writers.forms import phrases
from api.writers.forms.invoice import amount_in_words
from domain.facts.registry import ParticipantRegistered
from domain.messages import Message, label
from projections.billing.debt_confirmation import DebtConfirmation

_SIGNS = Message(
    "confirmation.signs", "A balance is what party B owes party A, with VAT and interest. It is negative when A owes B."
)
_COPIES = Message("confirmation.copies", "This record is made in two copies of equal force, one for each party.")


def confirmation_document(confirmation: DebtConfirmation, lang: Lang) -> Document:
    return Document(
        label("DEBT CONFIRMATION"),
        lang,
        masthead=phrases.MASTHEAD,
        subtitle=label("From {first} to {last}", first=confirmation.span.first, last=confirmation.span.last),
        facts=[*_party(label("Party A"), confirmation.party), *_party(label("Party B"), confirmation.other)],
        tables=[_movements(confirmation)],
        closing=[confirmation.conclusion, amount_in_words(abs(confirmation.closing)), _COPIES],
        signatures=[
            phrases.signature(label("FOR PARTY A"), confirmation.party.name),
            phrases.signature(label("FOR PARTY B"), confirmation.other.name),
        ],
        provenance=[(label("Balances at position"), str(confirmation.position))],
    )


def _party(role: Message, party: ParticipantRegistered) -> list[Fact]:
    details = [(label("Tax code"), party.tax_code), (label("Address"), party.address)]
    return [(role, phrases.with_id(party.name, party.participant)), *(each for each in details if each[1])]


def _movements(confirmation: DebtConfirmation) -> Table:
    opening: list[Cell] = [confirmation.span.first, None, label("Opening balance"), None, None, confirmation.opening]
    rows = [Row(opening, "strong")]
    for each in confirmation.movements:
        increase = max(each.amount, 0) or None
        decrease = max(-each.amount, 0) or None
        rows.append(Row([each.date, each.invoice, each.description, increase, decrease, each.balance]))
    increases = sum(max(each.amount, 0) for each in confirmation.movements)
    decreases = sum(max(-each.amount, 0) for each in confirmation.movements)
    columns = [label("Date"), label("Invoice"), label("Particulars")]
    columns += [label("Increase (đồng)"), label("Decrease (đồng)"), label("Balance (đồng)")]
    closing: list[Cell] = [confirmation.span.last, None, label("Closing balance"), increases, decreases]
    return Table("", columns, rows, [*closing, confirmation.closing], _SIGNS)
