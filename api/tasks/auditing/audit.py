"""Checking the chain, and replaying what was issued."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Annotated

from api.layouts.view import Block, Cell, Lines, Notices, Table, Verdict
from api.readers.keys import read_small
from api.tasks.arguments import Argument, iso
from api.tasks.auditing import printed, sent
from api.tasks.caller import Caller
from api.tasks.common_arguments import MONTH, writes
from api.tasks.files import Output
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from api.writers import document_kind
from domain.errors import DamagedLedger, Refusal
from domain.market_time import Span
from domain.messages import Message, Option, Term, Text, joined, label
from domain.oversight.reports import cover_of, parse_month_or_year
from ledger.auditing.audit import audit as audit_ledger
from ledger.bundles.source import bundle_of
from ledger.context import Context
from ledger.proofs.checkpoint import Anchors, Checkpoint
from ledger.proofs.report import Audit
from ledger.store.chain import GENESIS, Head
from projections.replay import Drift, Fault, MonthReplay

FAULTS_SHOWN = 40
AUDIT_STANDS = timedelta(minutes=10)  # stored bytes can be tampered with while the head stays the same
_CHECKPOINT = Argument(label("Checkpoint"), label("A signed checkpoint. It may be repeated."), "FILE", only_local=True)
_SIGNER = label("Who must have signed the checkpoints: a .pub file, or its 64 digits.")
_EXPECTED = Argument(
    label("Head held elsewhere"), label("A head that you hold, such as an invoice's."), "POSITION:HASH"
)
_WORKERS = Argument(label("Workers"), label("How many months to replay at once."), "N", only_local=True)
_EXECUTOR = Argument(label("Executor"), label("processes, dask, or a Dask scheduler's address."), only_local=True)
_RESOLVE = Argument(label("Solve again"), label("Run each recorded simulation again. It is slow."), only_local=True)
_AS_OF = Argument(
    label("As of"), label("Read the ledger as it stood at a position or a time."), "POSITION", widget="hidden"
)
_MONTH_OR_YEAR = replace(
    MONTH,
    help=label("Such as 2026-10, or 2026 for the yearly audit."),
    metavar="MONTH|YEAR",
    parse=lambda text: parse_month_or_year(iso(text)),
)
Checkpoints = Annotated[list[str] | None, _CHECKPOINT]
PublicKey = Annotated[str | None, Argument(label("Public key"), _SIGNER, "KEY", only_local=True)]
Expected = Annotated[list[str] | None, _EXPECTED]
Report = Annotated[Output | None, replace(writes("pdf", "xlsx", kind=lambda _: document_kind("audit")))]


@dataclass(frozen=True)
class TimedAudit:
    audit: Audit
    at: datetime


@task(
    "audit",
    label("Audit"),
    label("Check the hash chain, then replay each issued document from its own position and compare."),
    "audit",
    INSIDERS,
    page="/audit",
)
def audit(
    caller: Caller,
    month: Annotated[Span | None, _MONTH_OR_YEAR] = None,
    checkpoint: Checkpoints = None,
    public_key: PublicKey = None,
    expect: Expected = None,
    report: Report = None,
    workers: Annotated[int | None, _WORKERS] = None,
    executor: Annotated[str, _EXECUTOR] = "processes",
    as_of: Annotated[str | None, _AS_OF] = None,
    resolve: Annotated[bool, _RESOLVE] = False,
) -> Audit:
    """Never from the cache. A failed audit is a result, and no refusal."""
    anchors = anchors_of(checkpoint or [], public_key, expect or [])
    context = None
    try:
        context = caller.context
        with caller.cache.heavy:
            at_once = workers if caller.is_local else 1
            found = audit_ledger(context, month, anchors, at_once, executor, caller.progress, as_of or None, resolve)
    except DamagedLedger as damage:
        unreadable = Message("audit.unreadable", "nothing can be read from here on. {cause}")
        cause = joined([damage.message, *damage.details])
        found = Audit(Head(0, GENESIS), [Fault(1, "chain", unreadable.filled(cause=cause))], [])
    if report:
        write_report(found, context, month, report)
    return found


def timed_audit(caller: Caller, month: Span, position: int | None = None) -> TimedAudit:
    """Afresh, and kept for `recent_audit`."""
    found = TimedAudit(audit(caller, month, as_of=None if position is None else str(position)), datetime.now(UTC))
    caller.cache.put(("audit", month, position), found)
    return found


def recent_audit(caller: Caller, month: Span, up_to_head: bool = False, position: int | None = None) -> TimedAudit:
    """For a page that says when the verdict was reached, and up to which position."""
    now = datetime.now(UTC)
    head = caller.context.head()
    last: TimedAudit | None = caller.cache.peek(("audit", month, position))
    if last and now - last.at < AUDIT_STANDS and (last.audit.head == head or not up_to_head or position is not None):
        return last
    key = "auditing", month, head, position, f"{now:%Y-%m-%d %H:%M}"
    return caller.cache.get(key, lambda: timed_audit(caller, month, position))


def anchors_of(checkpoints: list[str], public_key: str | None, heads: list[str]) -> Anchors:
    if public_key and not checkpoints:
        alone = Message("audit.key_alone", "{key} says who must have signed a checkpoint. Give one with {checkpoint}.")
        raise Refusal(alone.filled(key=Option("public_key"), checkpoint=Option("checkpoint")))
    is_file = public_key is not None and not re.fullmatch(r"[0-9a-fA-F]{64}", public_key)
    key = read_small(Path(str(public_key))) if is_file else public_key
    return Anchors([Checkpoint.parse(read_small(Path(path))) for path in checkpoints], key, [*map(_head, heads)])


def _head(text: str) -> Head:
    if not (found := re.fullmatch(r"([0-9]{1,18}):([0-9a-f]{64})", text.strip().lower())):
        wrong = Message(
            "audit.not_a_head", "{text!r} is not a head. Write the position, a colon, and the hash's 64 digits."
        )
        raise Refusal(wrong.filled(text=text[:90]))
    return Head(int(found[1]), found[2])


def write_report(found: Audit, context: Context | None, month: Span | None, report: Output, name: str = "") -> None:
    """A month's story is told only from a source that has passed. `name` is that of a bundle's file."""
    from api.writers.documents.formats import render
    from api.writers.reports.audit_report import Scope, audit_report
    from ledger.auditing.story import story

    bundle = bundle_of(context) if context else None
    month = bundle.month if bundle else month
    is_bundle = bool(bundle or name)
    if context and not is_bundle:
        name = "PostgreSQL" if "://" in context.store.location else Path(context.store.location).name
    year = month if month and cover_of(month) == "year" else None
    told = story(context, month, found.head.position) if context and month and found.passed and not year else None
    document = audit_report(found, Scope(name, month, is_bundle), told, report.lang)
    if context and year and all(fault.check == "replay" for fault in found.faults):  # else the facts are in doubt
        from api.writers.reports.yearly_audit import yearly_audit_report
        from ledger.oversight.yearly_audit import year_findings

        document = yearly_audit_report(document, year.first.year, year_findings(context, year, found.head.position))
    content = render(document, report.ending)
    report.write(f"audit-{month or 'ledger'}-at-{found.head.position}.{report.ending}", content)


audit.sends(sent.audit_sent)
audit.prints(printed.audit_json)


@audit.shows
def show_audit(found: Audit) -> Iterator[Block]:
    yield Notices(found.notes)
    if rows := [row for month in found.months for row in _revisions(month)]:
        columns = [label("Month"), label("Revision"), label("Issued"), label("From position"), label("Engine")]
        yield Table([*columns, label("Invoices"), label("Net (đồng)"), label("Replay")], rows)
    if statements := sum(month.statements for month in found.months):
        yield label("Published statements replayed: {count:,}.", count=statements)
    yield label("Documents replayed in all: {count:,}.", count=found.documents)
    for month in found.months:
        if month.drift:
            yield from _drift(month.month, month.drift)
    for fault in found.faults[:FAULTS_SHOWN]:
        yield label("Fault: {fault}", fault=fault.with_position())
    if not found.passed:
        rest = label("{option} lists them all.", option=Option("json")) if len(found.faults) > FAULTS_SHOWN else ""
        yield Verdict(False, joined([label("FAILED. Faults found: {count:,}.", count=len(found.faults)), rest]))
        return
    passed = label("Passed. The chain is whole, and its head is {position}:{hash}")
    yield Verdict(True, passed.filled(position=found.head.position, hash=found.head.hash))
    if found.anchored:
        yield label("It agrees with the head held outside it, up to position {position}.", position=found.anchored)
    else:
        unanchored = label("Only a head held outside ({options}) can show that it was not rebuilt or cut short.")
        yield unanchored.filled(options=[Option("checkpoint"), Option("expect")])


def _revisions(month: MonthReplay) -> Iterator[list[Cell]]:
    for each in month.revisions:
        revision = str(each.revision) if each.revision else Term("provisional")
        about: list[Cell] = [month.month, revision, each.issued_on, str(each.position), str(each.engine_version)]
        yield [*about, each.invoices, each.net, label("agrees") if each.agrees else label("DIFFERS")]


def _drift(month: str, drift: Drift) -> Iterator[Block]:
    moved: Text = label("No amount would be adjusted, but the statement's figures would be revised.")
    if drift.obstacle:
        moved = drift.obstacle
    elif drift.lines or drift.vat:
        moved = label(
            "Lines that would be adjusted: {count:,}, by {net:,} đồng in all. VAT would change by {vat:,} đồng.",
            count=len(drift.lines),
            net=drift.net,
            vat=drift.vat_change,
        )
    changed = label("{month} has changed since it was issued from position {since}. {moved}")
    yield changed.filled(month=month, since=drift.since, moved=moved)
    if drift.rules:
        rule = label("Corrected rule, worth {net:,} đồng: {sentence} ({article})")
        yield Lines([rule.filled(net=each.net, sentence=each.sentence, article=each.article) for each in drift.rules])
