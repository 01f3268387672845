"""Checking someone else's statement."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated

from api.layouts import interpretations
from api.layouts import verdict as words
from api.layouts.view import Block, Details, Lines, Notices, Table, Verdict
from api.readers.options import ReadOptions
from api.readers.statements.their_file import TheirFile, read_their_file
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import AnyParty, DecimalMark, Encoding, InSpan, writes
from api.tasks.denials import about_own_input
from api.tasks.files import Output, SentFile
from api.tasks.reconciling_sent import SentVerdict
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers.destinations.documents import document_kind
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option, label
from ledger.settling import comparing, interpreting
from projections.reconcile import Reconciliation, Tolerance

ROWS_SHOWN = 20


def parse_tolerance(text: str) -> Decimal:
    """1.000 is a thousand to some and one to others, so three decimals are refused."""
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,9})?", text) or re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text):
        unclear = Message(
            "reconcile.unclear_tolerance", "{text!r} is not a clear tolerance. Write it like 1000 or 0.5."
        )
        raise Refusal(unclear.filled(text=text[:40]))
    return Decimal(text)


def _limit(title: Message, meaning: Message) -> Argument:
    return Argument(title, meaning, "N", parse=parse_tolerance)


Theirs = Annotated[
    SentFile,
    Argument(
        Message("reconcile.file", "Statement"),
        Message("document.their_statement_or", "Their statement or result tables: a file, a workbook or a folder."),
        "FILE",
        positional=True,
    ),
]
AnyTolerance = Annotated[
    Decimal, _limit(label("Tolerance"), Message("document.how_many_ng", "How many đồng or kWh a figure may be out."))
]
EnergyTolerance = Annotated[
    Decimal | None,
    _limit(label("Tolerance for energy"), Message("document.another_tolerance_for", "Another tolerance for energy.")),
]
PriceTolerance = Annotated[
    Decimal,
    _limit(label("Tolerance for prices"), Message("document.how_many_kwh", "How many đ/kWh a price may be out.")),
]
Report = Annotated[Output | None, writes("xlsx", "pdf", kind=lambda _: document_kind("reconciliation"))]


def read_sent(file: SentFile, span: Span | None, options: ReadOptions) -> TheirFile:
    """With no span, the result's own says which days the file is about."""
    with about_own_input():
        return read_their_file(
            file.source if isinstance(file.source, Path) else (file.name, file.read()), span, options
        )


def check(
    viewpoint: Viewpoint, span: Span, theirs: TheirFile, tolerance: Tolerance, party: str | None = None
) -> Reconciliation:
    """A participant's file is held only to what it may see."""
    whose = viewpoint.whose(party)
    with viewpoint.heavy_work():
        found = comparing.reconcile(
            viewpoint.context, span, theirs.figures, tolerance, viewpoint.position, whose, viewpoint.engine
        )
        found = interpreting.explained(viewpoint.context, found, theirs.figures, whose, viewpoint.engine)
    return replace(found, notices=[*theirs.notices, *found.notices])


@task(
    "reconcile",
    label("Check a statement"),
    label("Check every number of someone else's statement, and say where each difference starts."),
    "audit",
    EVERY_ROLE,
    creates=True,
    engines=True,
    route="by hand",
    page="/reconcile",
)
def reconcile(
    viewpoint: Viewpoint,
    span: InSpan,
    file: Theirs,
    tolerance: AnyTolerance = Decimal(0),
    tolerance_kwh: EnergyTolerance = None,
    tolerance_price: PriceTolerance = Decimal(0),
    party: AnyParty = None,
    out: Report = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> Reconciliation:
    limits = Tolerance(tolerance, tolerance if tolerance_kwh is None else tolerance_kwh, tolerance_price)
    found = check(viewpoint, span, read_sent(file, span, ReadOptions(decimal, encoding)), limits, party)
    if out:
        from api.writers.documents.formats import render
        from api.writers.reports.reconciliation import reconciliation_report

        out.write(
            f"reconciliation-{span}.{out.ending}", render(reconciliation_report(found, file.name, out.lang), out.ending)
        )
    return found


@reconcile.sends
def sent(found: Reconciliation) -> SentVerdict:
    return SentVerdict.of(found)


@reconcile.shows
def show_verdict(found: Reconciliation) -> Iterator[Block]:
    yield Notices(found.notices)
    yield Verdict(found.agrees, words.verdict(found))
    yield Details(words.counts(found))
    if errors := found.errors:
        yield Table(words.DIFFERENCE_COLUMNS, [words.difference_row(each) for each in errors[:ROWS_SHOWN]])
        if len(errors) > ROWS_SHOWN:
            more = Message("reconcile.more", "… and {count:,} smaller. {option} lists them all.")
            yield more.filled(count=len(errors) - ROWS_SHOWN, option=Option("out"))
        yield Lines([words.grounds(each) for each in errors[: words.WORKINGS_SHOWN]], words.WORKING)
    if found.explanations:
        yield Lines([interpretations.explains(each, found) for each in found.explanations], interpretations.TITLE)
        yield interpretations.parameter_rows(found.explanations[0], found)
    if found.not_understood:
        yield Lines([words.unread(each) for each in found.not_understood[:ROWS_SHOWN]], words.NOT_UNDERSTOOD)
    if found.missing:
        yield Lines(found.missing[:ROWS_SHOWN], words.MISSING)
    if advice := words.advice(found):
        yield advice
