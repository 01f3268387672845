"""The periodic reports: writing one, publishing it, and listing what was published."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks.arguments import Argument, iso
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import SPAN, AnyParty, StepDate, writes
from api.tasks.denials import Forbidden
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from api.writers import document_kind
from domain.errors import NotFound
from domain.market_time import ALWAYS, Span
from domain.messages import Message, Term, joined, label
from domain.oversight.reports import ReportKind, ReportPublished, parse_span_or_year
from ledger.oversight import reports
from ledger.oversight.reports import Publication, Report, Wanted
from projections.oversight.reports.kinds import KINDS

_COVERED = replace(
    SPAN,
    title=label("Reporting period"),
    help=label("A day, a week from Monday to Sunday, a month, or a year such as 2026."),
    parse=lambda text: parse_span_or_year(iso(text)),
    widget="",
)
Kind = Annotated[ReportKind, Argument(label("Report"), label("The kind of report."), "KIND", positional=True)]
Covered = Annotated[Span, _COVERED]
_PUBLISHED = Argument(label("As published"), label("Give the last edition that was published, and not a fresh draft."))
_FINAL = Argument(label("Final"), label("The final edition of a day's readings or prices."))


@task(
    "report",
    label("Write a report"),
    label("Write one of the reports that the regulations ask for. Nothing is recorded."),
    "oversight",
    EVERY_ROLE,
)
def write_report(
    viewpoint: Viewpoint,
    kind: Kind,
    span: Covered,
    out: Annotated[Output, writes("xlsx", "pdf", kind=lambda _: document_kind("report"))],
    party: AnyParty = None,
    published: Annotated[bool, _PUBLISHED] = False,
) -> None:
    readers = KINDS[kind].readers
    whose = viewpoint.whose(party) if readers == "party" else party
    wanted = Wanted(kind, span, whose or "")
    if not _may_read(viewpoint, wanted):
        raise Forbidden(Message("report.not_yours", "This report is for the regulator. No participant sees it."))
    context = viewpoint.context
    if published or (viewpoint.party and readers == "public"):  # until then it holds other parties' own figures
        event = last_edition(reports.editions(context.facts(viewpoint.position), wanted), wanted)
        found = viewpoint.remembered(event, lambda: reports.as_published(context, event), heavy=True)
        write(found, out, event)
        return
    with viewpoint.heavy_work():
        write(reports.report(context, wanted, viewpoint.position), out)


def _may_read(viewpoint: Viewpoint, wanted: Wanted) -> bool:
    readers = KINDS[wanted.kind].readers
    return not viewpoint.party or readers in ("public", "members") or wanted.party == viewpoint.party


def last_edition(editions: list[ReportPublished], wanted: Wanted) -> ReportPublished:
    if not editions:
        raise NotFound(Message("report.unpublished", "This has not been published: {report}.", report=wanted.name))
    return editions[-1]


def write(found: Report, out: Output, published: ReportPublished | None = None) -> None:
    from api.writers.documents.formats import render
    from api.writers.reports.periodic import periodic_report

    stem = "-".join(filter(None, (found.wanted.kind, found.wanted.party, str(found.wanted.span))))
    content = render(periodic_report(found, out.lang, published), out.ending)
    out.write(f"{re.sub(r'[^A-Za-z0-9_.-]+', '_', stem)}.{out.ending}", content)


@dataclass(frozen=True)
class PublishedReport:
    kind: str
    span: str
    party: str | None
    revision: int
    final: bool
    date: dt.date
    due_on: dt.date | None
    due_at: str
    late: bool
    position: int
    digest: str

    @classmethod
    def of(cls, found: Publication) -> "PublishedReport":
        event = found.event
        return cls(
            kind=event.report,
            span=event.span,
            party=event.party or None,
            revision=event.revision,
            final=event.final,
            date=event.on,
            due_on=found.due.on if found.due else None,
            due_at=found.due.hour if found.due else "",
            late=found.is_late,
            position=event.position,
            digest=event.digest,
        )


@task(
    "publish",
    label("Publish a report"),
    label("Record a report's position and digest, from which an audit replays it."),
    "oversight",
    OPERATOR,
    records=True,
)
def publish(
    caller: Caller,
    kind: Kind,
    span: Covered,
    party: AnyParty = None,
    date: StepDate = None,
    final: Annotated[bool, _FINAL] = False,
) -> Publication:
    with caller.cache.heavy:
        return reports.publish(caller.context, Wanted(kind, span, party or ""), date, final)


@publish.sends
def send_publication(found: Publication) -> PublishedReport:
    return PublishedReport.of(found)


@publish.shows
def show_publication(found: Publication) -> Iterator[Block]:
    if not found.is_new:
        yield Message("report.unchanged", "It was published before with the same figures, so nothing was recorded.")
    elif found.is_late and found.due:
        late = Message("report.late", "It is late: it was due by {due}.", due=joined([found.due.on, found.due.hour]))
        yield Notices([late])
    yield from show_reports([PublishedReport.of(found)])


@task(
    "reports",
    label("Published reports"),
    label("List the reports that were published, and whether each was in time."),
    "oversight",
    EVERY_ROLE,
)
def list_reports(viewpoint: Viewpoint, span: Annotated[Span | None, _COVERED] = None) -> list[PublishedReport]:
    facts = viewpoint.context.facts(viewpoint.position)
    found = reports.publications(facts, span or ALWAYS, lambda event: _may_read(viewpoint, Wanted.of(event)))
    return [PublishedReport.of(each) for each in reversed(found)]


@list_reports.shows
def show_reports(found: list[PublishedReport]) -> Iterator[Block]:
    columns = [label("Report"), label("Reporting period"), label("Party"), label("Revision"), label("Date")]
    if found:
        yield Table([*columns, label("Due"), label("Position")], [*map(_row, found)])
    else:
        yield label("No report has been published.")
    yield Link(label("Write a report"), "report")
    yield Link(label("Publish a report"), "publish")


def _row(each: PublishedReport) -> list[Cell]:
    asked = {"kind": each.kind, "span": each.span, "party": each.party, "published": "yes"}
    revision = joined([str(each.revision), Term("final") if each.final else None], ", ")
    due = joined([joined([each.due_on, each.due_at]), Term("late") if each.late else None], ", ")
    name = Link(KINDS[each.kind].title, "report", asked)
    return [name, Span.parse(each.span), each.party, revision, each.date, due, str(each.position)]
