"""Statements and invoices as finished files, for the command line and for HTTP alike."""

import re
from dataclasses import replace
from typing import NamedTuple

from api.writers.documents.einvoice import einvoice, einvoice_notices
from api.writers.documents.formats import MEDIA_TYPES, PRINTED, format_of, language, render
from api.writers.documents.model import Document, Lang
from api.writers.documents.registration import Registration
from api.writers.forms.agreement import agreement_document
from api.writers.forms.events import events_document, events_documents
from api.writers.forms.invoice import invoice_document, invoice_notices
from api.writers.forms.notices import statement_notices
from api.writers.forms.request import request_document
from api.writers.forms.schedule import schedule_document
from api.writers.forms.statement import statement_document
from domain.errors import Refusal
from domain.market_time import Span
from ledger import Ledger
from ledger.context import AsOf
from projections.access.statements import statement_seen
from projections.statements.invoice_papers import InvoicePapers

UNREGISTERED = Registration()
INVOICE_FORMS = ("invoice", "schedule", "agreement", "request")


class File(NamedTuple):
    content: bytes
    name: str  # safe in a header and on any file system
    media_type: str
    notices: list[str]  # in English


def _file(content: bytes, stem: str, ending: str, notices: list[str]) -> File:
    return File(content, f"{re.sub(r'[^A-Za-z0-9_.-]+', '_', stem)[:150]}.{ending}", MEDIA_TYPES[ending], notices)


def _one_of(form: str, *known: str) -> None:
    if form not in known:
        raise Refusal(f"{form[:40]!r} is not a form here. Choose {' or '.join(known)}.")


def statement_file(
    ledger: Ledger,
    span: str | Span,
    party: str,
    ending: str,
    lang: str = "vi",
    as_of: AsOf = None,
    form: str = "statement",
    engine: int | None = None,
    seen_by: str | None = None,
) -> File:
    """`form` is `statement` or `events`. A generator's monthly statement ends with its events, if it had any."""
    _one_of(form, "statement", "events")
    ending, span, position = format_of(ending), Span.parse(span), ledger.position(as_of)
    stem, chosen = f"{form}-{party}-{span}", language(lang)
    if form == "events":
        events = ledger.confirmed_events(span, party, position, engine)
        return _file(render(events_document(events, chosen), ending), stem, ending, events.notices.lines())
    statement = ledger.statement(span, party, position, engine)
    if seen_by:
        statement = statement_seen(statement, ledger.visibility(seen_by))
    document = statement_document(statement, chosen)
    if span.is_month and statement.topics("plant"):
        events = ledger.confirmed_events(span, party, position, statement.registry.engine.number)
        forms = events_documents(events, chosen).values()
        document = replace(document, annexes=[*document.annexes, *(form for form in forms if form.tables)])
    return _file(render(document, ending), stem, ending, statement_notices(statement, "en"))


def invoice_file(
    ledger: Ledger,
    number: str,
    ending: str,
    lang: str = "vi",
    form: str = "invoice",
    registration: Registration = UNREGISTERED,
    seen_by: str | None = None,
) -> File:
    """`form` is one of INVOICE_FORMS. With `seen_by`, causes name only what that participant may see."""
    _one_of(form, *INVOICE_FORMS)
    ending, chosen = format_of(ending, (*PRINTED, "xml") if form == "invoice" else PRINTED), language(lang)
    papers = ledger.invoice_papers(number)
    registration.check_years(papers.invoice, papers.original)
    if seen_by:
        papers = replace(papers, invoice=ledger.invoice_seen_by(papers.invoice, ledger.visibility(seen_by)))
    else:  # this copy goes to both parties
        papers = replace(papers, invoice=ledger.invoice_for_its_parties(papers.invoice))
    if ending == "xml":
        draft = einvoice(papers, ledger.invoice_schedule(number), registration)
        return _file(draft, f"{form}-{number}", ending, einvoice_notices(papers, registration))
    document = _invoice(ledger, papers, form, registration, chosen)
    return _file(render(document, ending), f"{form}-{number}", ending, invoice_notices(papers, registration, "en"))


def _invoice(ledger: Ledger, papers: InvoicePapers, form: str, registration: Registration, lang: Lang) -> Document:
    if form == "agreement":
        return agreement_document(papers, lang)
    if form == "request":
        position = ledger.position()
        return request_document(papers, ledger.payment_request(papers.invoice.number, position), position, lang)
    groups = ledger.invoice_schedule(papers.invoice.number)
    schedule = schedule_document(papers, groups, registration, lang)
    if form == "schedule":
        return schedule
    annexes = [schedule, agreement_document(papers, lang)] if papers.original else [schedule]
    return replace(invoice_document(papers, groups, registration, lang), annexes=annexes)
