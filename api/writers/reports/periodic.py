"""A periodic report, in the form of an official letter."""

from api.language.wording import Lang
from api.writers.documents.model import Cell, Document, Fact, Signature, Table
from api.writers.forms import phrases
from domain.market_time import Span
from domain.messages import Message, Term, Text, joined, label
from domain.oversight.reports import ReportPublished, cover_of
from ledger.oversight.reports import Report
from projections.oversight import sections
from projections.oversight.reports.kinds import KINDS

_TO_FILL = label("To be written by the reporting party")
_BLANK = "…" * 40
_PARTIAL = Message(
    "report.partial", "This ledger does not hold the whole market, so the report covers only what is on record here."
)


def span_name(span: Span) -> Text:
    return str(span.first.year) if cover_of(span) == "year" else phrases.span_text(span)


def periodic_report(report: Report, lang: Lang, published: ReportPublished | None = None) -> Document:
    wanted = report.wanted
    kind = KINDS[wanted.kind]
    facts: list[Fact] = [(label("Reporting period"), span_name(wanted.span)), (label("Legal basis"), kind.article)]
    status: Text = label("Draft, not published")
    if published:
        status = label("Published on {on}, revision {revision}", on=published.on, revision=published.revision)
        status = joined([status, Term("final") if published.final else None], ", ")
    return Document(
        kind.title,
        lang,
        issuer=report.reporter,
        masthead=phrases.MASTHEAD,
        facts=[*facts, (label("Status"), status)],
        tables=[table_of(section) for section in report.sections],
        notices=[] if report.whole_market or wanted.party else [_PARTIAL],
        signatures=[Signature(label("HEAD OF THE REPORTING PARTY"), label("(Signature and seal)"))],
        provenance=[
            (label("Position"), str(report.head.position)),
            (label("Head hash"), report.head.hash),
            (label("Engine version"), str(report.engine_version)),
            (label("Digest of the figures"), report.digest),
        ],
        landscape=any(len(section.columns) > 8 for section in report.sections),
    )


def table_of(section: sections.Section) -> Table:
    if not section.columns:
        return Table(section.title, [_TO_FILL], [[_BLANK]])
    columns = [joined([column]) for column in section.columns]
    return Table(section.title, columns, [[*map(_cell, row)] for row in section.rows], note=section.note)


def _cell(cell: sections.Cell) -> Cell:
    return joined([cell]) if isinstance(cell, Term | Span) else cell
