"""Checking meter data, and estimating the readings that are missing."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import BaseModel

from api.layouts.view import Block, Cell, Lines, Link, Notices, Table, Verdict
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import DryRun, InSpan, writes
from api.tasks.files import Output
from api.tasks.receipts import show_receipt
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from api.writers import document_kind
from domain.errors import Refusal
from domain.exact import MILLI, unscaled
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span
from domain.messages import Message, Option, Term, label, terms, verbatim
from ledger.recording import metering
from ledger.recording.importing import Receipt
from projections.findings import Findings

ROWS_SHOWN = 50
terms("backup", "agreed", "node_balance", "scada", "dispatch_log", "quadratic", "linear")
_METERS = Argument(label("Meter"), label("Only these meters."))
_REPORT = replace(writes("xlsx", "pdf", kind=lambda _: document_kind("estimates")), flags=("--report", "--out"))
_RETRACT = Argument(label("Withdraw"), label("Withdraw the span's estimates instead."))
_INTERVAL = Argument(label("Interval"), label("When withdrawing: only this interval, or range of them."))
_REASON = Argument(label("Reason"), label("When withdrawing: why."))


@dataclass(frozen=True)
class Checked:
    span: Span
    position: int
    findings: Findings
    notices: Findings


@task(
    "check",
    label("Check meter data"),
    label("Report gaps and doubtful meter data."),
    "facts",
    EVERY_ROLE,
    route="GET /checks/{span}",
)
def check(viewpoint: Viewpoint, span: InSpan) -> Checked:
    def work() -> Any:
        return metering.check(viewpoint.context, span, viewpoint.position)

    whole = viewpoint.remembered(("check", span), work, heavy=True)
    findings = viewpoint.own_findings(whole.findings)
    return Checked(span, viewpoint.position, findings, viewpoint.own_findings(whole.notices))


class Finding(BaseModel):
    message: Message
    code: str
    subject: str | None
    date: dt.date | None
    periods: list[int]


class Check(BaseModel):
    findings: list[Finding]
    notices: list[Finding]


def _listed(findings: Findings) -> list[Finding]:
    listed = []
    for text, subject, day, periods in findings:
        message = verbatim(text)
        listed.append(
            Finding(message=message, code=message.code, subject=subject or None, date=day, periods=[*periods])
        )
    return listed


@check.sends
def send_check(found: Checked) -> Check:
    return Check(findings=_listed(found.findings), notices=_listed(found.notices))


@check.prints
def print_check(found: Checked) -> list[dict[str, Any]]:
    return [finding._asdict() for finding in found.findings]


@check.shows
def show_check(found: Checked) -> Iterator[Block]:
    yield Notices(found.notices.messages())
    lines = found.findings.messages(by_subject=True)
    if not lines:
        yield Verdict(True, label("No gap and nothing doubtful in the meter data of {span}.", span=found.span))
        return
    yield Lines(lines if len(lines) <= ROWS_SHOWN else found.findings.messages())
    count = label("Found in {span}: {count}. The numbers in brackets are intervals for a meter, and otherwise periods.")
    yield Verdict(False, count.filled(span=found.span, count=len(lines)))
    yield Link(label("Estimate missing readings"), "estimate", {"span": found.span})


@dataclass(frozen=True)
class Estimated:
    dry_run: bool
    estimates: list[ReadingsEstimated]
    notices: list[Message]
    withdrawal: Receipt | None = None
    unwritten: Message | None = None  # why the report was not written, though the estimates stand


@task(
    "estimate",
    label("Estimate missing readings"),
    label("Record an estimate for each missing reading, by the first method that has its inputs."),
    "facts",
    OPERATOR,
    records=True,
)
def estimate(
    caller: Caller,
    span: InSpan,
    meter: Annotated[list[str] | None, _METERS] = None,
    report: Annotated[Output | None, _REPORT] = None,
    dry_run: DryRun = False,
    retract: Annotated[bool, _RETRACT] = False,
    interval: Annotated[str | None, _INTERVAL] = None,
    reason: Annotated[str, _REASON] = "",
) -> Estimated:
    if not retract and (interval or reason):
        idle = Message("estimate.idle_options", "{interval} and {reason} go with {retract}.")
        raise Refusal(idle.filled(interval=Option("interval"), reason=Option("reason"), retract=Option("retract")))
    context = caller.context
    before = context.position()
    if retract:
        receipt = metering.retract_estimates(context, span, reason, meter or (), _intervals(interval), dry_run)
        done = Estimated(dry_run, [], [], receipt)
    else:
        found = metering.estimation(context, span, meter or (), dry_run)
        done = Estimated(dry_run, found.sheets, found.notices.messages())
    try:
        if report:
            _write_report(caller, span, report)
    except Refusal as refusal:
        if context.position() == before:
            raise
        return replace(done, unwritten=refusal.message)  # a refusal would say that nothing was recorded
    return done


def _write_report(caller: Caller, span: Span, report: Output) -> None:
    from api.writers.documents.formats import render
    from api.writers.reports.estimates import estimation_report

    head = caller.context.head()
    rows = metering.estimated_intervals(caller.context, span, head.position)
    document = estimation_report(span, rows, head, report.lang)
    report.write(f"estimates-{span}.{report.ending}", render(document, report.ending))


def _intervals(text: str | None) -> range:
    if text is None:
        return range(0)
    first, _, last = text.strip().partition("-")
    ends = [int(end) if end.isdecimal() and len(end) < 3 else 0 for end in (first.strip(), (last or first).strip())]
    if not 1 <= ends[0] <= ends[1] <= 48:
        wrong = Message(
            "estimate.interval", "{option}: {text!r} is not an interval from 1 to 48, or a range such as 3-5."
        )
        raise Refusal(wrong.filled(option=Option("interval"), text=text[:60]))
    return range(ends[0], ends[1] + 1)


@estimate.shows
def show_estimates(done: Estimated) -> Iterator[Block]:
    yield Notices(done.notices)
    if done.withdrawal:
        yield from show_receipt(done.withdrawal, done.dry_run)
    elif done.estimates:
        yield from _estimates(done)
    else:
        yield label("There is nothing new to estimate.")
    if done.unwritten:
        failed = Message("estimate.unwritten", "The estimates stand, but their report was not written. {cause}")
        yield Notices([failed.filled(cause=done.unwritten)])
        yield Verdict(False, label("The report was not written."))


def _estimates(done: Estimated) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [sheet.subject, sheet.day, interval, unscaled(exported, MILLI), unscaled(imported, MILLI), Term(method), inputs]
        for sheet in done.estimates
        for interval, (exported, imported, method, inputs) in sheet.cells().items()
    ]
    if len(rows) <= ROWS_SHOWN:
        columns = [label("Meter"), label("Date"), label("Interval"), label("Export (kWh)"), label("Import (kWh)")]
        yield Table([*columns, label("Method"), label("Worked from")], rows)
    else:
        counts = Counter((sheet.subject, method) for sheet in done.estimates for method in sheet.methods)
        summed: list[list[Cell]] = [[meter, Term(method), count] for (meter, method), count in sorted(counts.items())]
        yield Table([label("Meter"), label("Method"), label("Intervals")], summed)
    recorded = label("Estimates recorded: {count:,}.", count=len(rows))
    yield Message("dry_run.nothing", "A dry run: nothing was recorded.") if done.dry_run else recorded
