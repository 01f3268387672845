"""Statements and invoices as finished files, for the command line and for HTTP alike."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from api.writers.documents.formats import MEDIA_TYPES, PRINTED, either, format_of, language, render
from api.writers.documents.model import Document
from api.writers.documents.registration import Registration
from api.writers.forms.agreement import agreement_document
from api.writers.forms.difference import difference_document
from api.writers.forms.einvoice import einvoice, einvoice_notices
from api.writers.forms.events import events_document, outages_document, plant_events
from api.writers.forms.invoice import invoice_document, invoice_notices
from api.writers.forms.request import request_document
from api.writers.forms.schedule import schedule_document
from api.writers.forms.statement import statement_document
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Text
from ledger.auditing import event_log
from ledger.billing import paying
from ledger.context import AsOf, Context
from ledger.issuing import statements
from projections.access.cause_words import cause_facts
from projections.access.statements import statement_seen
from projections.statements.invoice_papers import InvoicePapers

UNREGISTERED = Registration()
STATEMENT_FORMS = ("statement", "events", "difference", "outages")
INVOICE_FORMS = ("invoice", "schedule", "agreement", "request")


class File(NamedTuple):
    content: bytes
    name: str  # safe in a header and on any file system
    media_type: str
    notices: Sequence[Text]


def _file(content: bytes, stem: str, ending: str, notices: Sequence[Text]) -> File:
    return File(content, f"{re.sub(r'[^A-Za-z0-9_.-]+', '_', stem)[:150]}.{ending}", MEDIA_TYPES[ending], notices)


def _one_of(form: str, *known: str) -> None:
    if form not in known:
        raise Refusal(
            Message(
                "document.not_form_here",
                "{form!r} is not a form here. Choose {known}.",
                form=form[:40],
                known=either(known),
            )
        )


def statement_file(
    context: Context,
    span: str | Span,
    party: str,
    ending: str,
    lang: str = "vi",
    as_of: AsOf = None,
    form: str = "statement",
    engine: int | None = None,
    seen_by: str | None = None,
) -> File:
    """`form` is one of STATEMENT_FORMS. A generator's monthly statement ends with its events, if it had any."""
    _one_of(form, *STATEMENT_FORMS)
    ending, span, position = format_of(ending), Span.parse(span), context.position(as_of)
    stem, chosen = f"{form}-{party}-{span}", language(lang)
    if form in ("events", "outages"):
        events = statements.confirmed_events(context, span, party, position, engine)
        document = (events_document if form == "events" else outages_document)(events, chosen)
        return _file(render(document, ending), stem, ending, document.notices)
    statement = statements.statement(context, span, party, position, engine)
    if seen_by:
        statement = statement_seen(statement, event_log.visibility(context, seen_by))
    document = (difference_document if form == "difference" else statement_document)(statement, chosen)
    if form == "statement" and span.is_month and statement.topics("plant"):
        events = statements.confirmed_events(context, span, party, position, statement.registry.engine.number)
        annexes = [plant_events(events, plant) for plant, found in events.by_plant.items() if found]
        document = replace(document, annexes=[*document.annexes, *annexes])
    return _file(render(document, ending), stem, ending, document.notices)


def invoice_file(
    context: Context,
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
    papers = statements.invoice_papers(context, number)
    registration.check_years(papers.invoice, papers.original)
    if seen_by:
        papers = replace(
            papers, invoice=event_log.invoice_seen_by(context, papers.invoice, event_log.visibility(context, seen_by))
        )
    else:  # this copy goes to both parties
        papers = replace(papers, invoice=event_log.invoice_for_its_parties(context, papers.invoice))
    papers = replace(papers, cause_facts=[cause_facts(cause, context.source) for cause in papers.invoice.causes])
    if ending == "xml":
        draft = einvoice(papers, statements.invoice_schedule(context, number), registration)
        return _file(draft, f"{form}-{number}", ending, einvoice_notices(papers, registration))
    document = replace(_invoice(context, papers, form, registration), lang=chosen)
    return _file(render(document, ending), f"{form}-{number}", ending, invoice_notices(papers, registration))


def _invoice(context: Context, papers: InvoicePapers, form: str, registration: Registration) -> Document:
    if form == "agreement":
        return agreement_document(papers)
    if form == "request":
        position = context.position()
        return request_document(papers, paying.payment_request(context, papers.invoice.number, position), position)
    groups = statements.invoice_schedule(context, papers.invoice.number)
    schedule = schedule_document(papers, groups, registration)
    if form == "schedule":
        return schedule
    annexes = [schedule, agreement_document(papers)] if papers.original else [schedule]
    return replace(invoice_document(papers, groups, registration), annexes=annexes)
