"""The electronic invoice as an unsigned XML draft (format 2.1.1), for a provider to number, sign and send."""

from collections.abc import Sequence
from datetime import date
from xml.etree import ElementTree

from api.language.names import name_of
from api.writers.documents.amount_words import in_words
from api.writers.documents.cells import printable, shown
from api.writers.documents.registration import VAT_FORM, Registration, percent
from api.writers.forms.invoice import VAT_ONLY, invoice_notices, unit_of
from api.writers.forms.phrases import span_text
from domain.facts.registry import ParticipantRegistered
from domain.invoices import InvoiceIssued
from domain.messages import Message, Option
from projections.statements.invoice_papers import InvoicePapers
from projections.statements.invoice_schedule import RateGroup

Node = tuple[str, "str | int | date | Sequence[Node]"]
_DECREE_254_FROM = date(2026, 7, 1)  # an older original is of the kind that went before
_DRAFT = " Dự thảo chưa ký số. An unsigned draft: the e-invoice provider numbers, signs and sends it. "
_NEGATIVE = Message(
    "einvoice.negative_month",
    "This original invoice is negative. The invoicing rules that were read allow negative amounts only on an "
    "adjustment, so the parties must agree how to invoice it.",
)


def einvoice(papers: InvoicePapers, groups: Sequence[RateGroup], registration: Registration) -> bytes:
    invoice = papers.invoice
    parties = [("NBan", _party(papers.seller)), ("NMua", _party(papers.buyer))]
    content: list[Node] = [*parties, ("DSHHDVu", _goods(papers, groups)), ("TToan", _totals(invoice, groups))]
    root = _element(("HDon", [("DLHDon", [("TTChung", _general(papers, registration)), ("NDHDon", content)])]))
    root[0].set("Id", f"HD-{invoice.digest[:32]}")
    ElementTree.indent(root)
    body = ElementTree.tostring(root, encoding="unicode")
    notice = f"<!-- {shown(_NEGATIVE, 'vi')} {_NEGATIVE} -->\n" if invoice.is_negative_month else ""
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!--{_DRAFT}-->\n{notice}{body}\n'.encode()


def einvoice_notices(papers: InvoicePapers, registration: Registration) -> list[Message]:
    notices = invoice_notices(papers, registration)
    if papers.invoice.is_negative_month:
        notices.append(_NEGATIVE)
    if not registration.series:
        stand_in = Message("einvoice.stand_in", "The series {series} is a stand-in. Give yours with {option}.")
        notices.append(stand_in.filled(series=registration.series_of(papers.invoice), option=Option("series")))
    if not registration.provider_tax_code:
        empty = Message("einvoice.no_provider", "The provider's tax code is empty. Give it with {option}.")
        notices.append(empty.filled(option=Option("provider_tax_code")))
    return notices


def _element(node: Node) -> ElementTree.Element:
    element, content = ElementTree.Element(node[0]), node[1]
    if isinstance(content, str | int | date):
        element.text = printable(str(content))
    else:
        element.extend([_element(child) for child in content])
    return element


def _general(papers: InvoicePapers, registration: Registration) -> list[Node]:
    invoice = papers.invoice
    return [
        ("PBan", "2.1.1"),
        ("THDon", "Hóa đơn giá trị gia tăng"),
        ("KHMSHDon", VAT_FORM),
        ("KHHDon", registration.series_of(invoice)),
        ("SHDon", papers.tax_number(invoice)),
        ("NLap", invoice.issued_on),
        ("HDCTTChinh", 0),
        ("SBKe", papers.tax_number(invoice)),
        ("NBKe", invoice.issued_on),
        ("DVTTe", "VND"),
        ("HTTToan", "CK"),
        ("MSTTCGP", registration.provider_tax_code),
        *([("TTHDLQuan", _related(papers, papers.original, registration))] if papers.original else []),
    ]


def _related(papers: InvoicePapers, original: InvoiceIssued, registration: Registration) -> list[Node]:
    series, number = registration.naming(original, papers.tax_number(original))
    # A provisional invoice was not wrong: the market's price replaces the contract's, as sector law provides.
    repriced = registration.price_change or papers.earlier[-1].kind == "provisional"
    return [
        ("TCHDon", 2),
        ("LHDCLQuan", 1 if original.issued_on < _DECREE_254_FROM else 5),
        ("KHMSHDCLQuan", VAT_FORM),
        ("KHHDCLQuan", series),
        ("SHDCLQuan", number),
        ("NLHDCLQuan", original.issued_on),
        ("LDDCTThe", 1 if repriced else 13),
        ("GChu", registration.adjustment_wording(original, papers.tax_number(original))),
    ]


def _party(party: ParticipantRegistered) -> list[Node]:
    return [("Ten", party.name), ("MST", party.tax_code), ("DChi", party.address)]


def _goods(papers: InvoicePapers, groups: Sequence[RateGroup]) -> list[Node]:
    """A line has no unit price, since the schedule goes with the invoice."""
    invoice = papers.invoice
    plant = (papers.plant.name if papers.plant else "") or invoice.plant
    about = ", ".join(part for part in (plant, shown(span_text(invoice.market_days()), "vi").lower()) if part)
    lines: list[list[Node]] = [
        [
            ("THHDVu", f"{shown(name_of(entry.line), 'vi')} ({about})"),
            ("DVTinh", unit_of(entry.line)),
            ("SLuong", entry.quantity),
            ("ThTien", entry.amount),
            ("TSuat", percent(group.vat_rate)),
        ]
        for group in groups
        for entry in group.lines()
    ]
    vat_only: list[Node] = [
        ("THHDVu", f"{shown(VAT_ONLY, 'vi')} ({about})"),
        ("ThTien", 0),
        ("TSuat", percent(invoice.vat_rate)),
    ]
    return [("HHDVu", [("TChat", 1), ("STT", at), *line]) for at, line in enumerate(lines or [vat_only], 1)]


def _totals(invoice: InvoiceIssued, groups: Sequence[RateGroup]) -> list[Node]:
    by_rate: list[Node] = [
        ("LTSuat", [("TSuat", percent(group.vat_rate)), ("ThTien", group.net), ("TThue", group.vat)])
        for group in groups
    ]
    return [
        ("THTTLTSuat", by_rate),
        ("TgTCThue", invoice.net),
        ("TgTThue", invoice.vat),
        ("TgTTTBSo", invoice.total),
        ("TgTTTBChu", in_words(invoice.total)),
    ]
