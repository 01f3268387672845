"""Statements, invoices and bundles as downloads."""

from contextlib import ExitStack
from tempfile import TemporaryFile

from fastapi import Response

from api.serving.downloads import download
from api.tasks.caller import Caller, Viewpoint
from api.tasks.denials import Forbidden
from domain.errors import Refusal
from domain.market_time import Span
from domain.statements import StatementLife


def invoice(caller: Caller, number: str, ending: str, lang: str, form: str) -> Response:
    from api.writers.documents.files import invoice_file

    found, seen_by = caller.at().invoice(number), caller.holder.participant or None
    with caller.at().heavy_work():  # its quantities come from replaying the month
        file = invoice_file(caller.ledger, found.number, ending, lang, form, seen_by=seen_by)
    return download(file.content, file.name, ending)


def statement(viewpoint: Viewpoint, span: Span, party: str | None, ending: str, lang: str, form: str) -> Response:
    """A participant has its own, and that of a plant which it owned or bought from on every day."""
    from api.writers.documents.files import statement_file

    if not (party := party or viewpoint.party):
        raise Refusal("Say whose statement it is: a plant's or a participant's.")
    for day in span if party != viewpoint.party else ():
        viewpoint.require_results(party, day, "plant")
    if viewpoint.party and party != viewpoint.party and party in viewpoint.participants():
        raise Forbidden(f"{party!r} also names a participant, so ask for the statement of {viewpoint.party}.")
    with viewpoint.heavy_work():
        file = statement_file(
            viewpoint.ledger, span, party, ending, lang, viewpoint.position, form, seen_by=viewpoint.party
        )
    return download(file.content, file.name, ending)


def statement_lives(viewpoint: Viewpoint, within: Span) -> list[StatementLife]:
    lives = viewpoint.ledger.statement_lives(
        within, viewpoint.view.party if viewpoint.view else None, viewpoint.position
    )
    return sorted(lives, key=lambda life: (life.span.last, life.span.is_month, life.participant))


def bundle(viewpoint: Viewpoint, month: Span) -> Response:
    with ExitStack() as unless_sent, viewpoint.heavy_work():
        file = unless_sent.enter_context(TemporaryFile())
        viewpoint.ledger.export(month, file, viewpoint.position)
        file.seek(0)
        unless_sent.pop_all()
    return download(file, f"bundle-{month}-at-{viewpoint.position}.zip", "zip")
