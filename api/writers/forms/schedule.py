"""The schedule that goes with each invoice, in place of a unit price on its lines (N254 Appendix, 5(a.3)-(a.4))."""

from collections.abc import Sequence
from dataclasses import replace

from api.language.names import name_of
from api.writers.documents.model import Cell, Document, Fact, Signature, Table
from api.writers.documents.registration import Registration, dated_in_words, percent
from api.writers.forms import phrases
from api.writers.forms.invoice import (
    DESCRIPTION,
    QUANTITY,
    TO_PAY,
    UNIT,
    framed,
    numbering_facts,
    party_facts,
    unit_of,
)
from domain.messages import Message, label
from projections.statements.billed import Entry
from projections.statements.invoice_papers import InvoicePapers
from projections.statements.invoice_schedule import RateGroup, unit_price

_TITLE = label("SCHEDULE TO THE INVOICE")
_SHEET = label("Schedule")
_NUMBER = label("Schedule number")
_RATE = label("VAT rate")
_AT_RATE = label("At {rate}")
_UNIT_PRICE = label("Unit price")
_WHOLE_MONTH = label("Whole month")
_AUTHOR = label("DRAWN UP BY")
_SIGN = label("(Signature and full name)")
_PRICES = Message("document.unit_price_amount", "A unit price is the amount over the quantity, to six decimals.")


def schedule_document(papers: InvoicePapers, groups: Sequence[RateGroup], registration: Registration) -> Document:
    invoice = papers.invoice
    number = papers.tax_number(invoice)
    totals: list[Fact] = [(phrases.in_dong("net"), invoice.net)]
    for group in groups:
        totals += [(_RATE, percent(group.vat_rate)), (phrases.in_dong("vat"), group.vat)]
    document = framed(
        papers,
        _TITLE,
        subtitle=f"Kèm theo hóa đơn số {number} {dated_in_words(invoice.issued_on)}",
        facts=[
            (_NUMBER, str(number)),
            *numbering_facts(papers, registration),
            *party_facts(papers),
            *totals,
            (phrases.in_dong(TO_PAY), invoice.total),
        ],
        tables=[_table(group, len(groups) > 1) for group in groups],
        closing=[_PRICES],
        sheet=_SHEET,
    )
    return replace(document, signatures=[Signature(_AUTHOR, _SIGN)])


def _table(group: RateGroup, is_titled: bool) -> Table:
    columns = [name_of("date"), DESCRIPTION, UNIT, QUANTITY]
    columns += [phrases.in_dong(_UNIT_PRICE), phrases.in_dong("amount")]
    title = _AT_RATE.filled(rate=percent(group.vat_rate)) if is_titled else ""
    total = [None, name_of("net"), None, None, None, group.net] if group.entries else []
    return Table(title, columns, [_row(entry) for entry in group.entries], total)


def _row(entry: Entry) -> list[Cell]:
    what = [entry.day or _WHOLE_MONTH, name_of(entry.line), unit_of(entry.line)]
    return [*what, entry.quantity, unit_price(entry), entry.amount]
