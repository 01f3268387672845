"""Writing a month's audit bundle, and checking or opening one with no ledger."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from tempfile import TemporaryFile
from typing import Annotated

from api.layouts.view import Block, Notices, Verdict
from api.tasks.arguments import Argument
from api.tasks.auditing import printed
from api.tasks.auditing.audit import Checkpoints, Expected, PublicKey, Report, anchors_of, show_audit, write_report
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import InMonth, writes, writes_folder
from api.tasks.files import Output, SentFile
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from api.writers.tables.charges import ResultFolder, charges_csv
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Action, Message, label, verbatim
from ledger.bundles import exporting, verifying
from ledger.bundles.source import MOST_POSITIONS, BundleSource, open_bundle
from ledger.context import Context
from projections.settlement.day import SettledDay
from projections.settlement.tables import day_tables

_BUNDLE_OUT = replace(writes("zip", kind=lambda _: exporting.BUNDLE), positional=True)
BUNDLE_IN = Argument(label("Bundle"), label("An audit bundle, as it was exported."), "FILE", positional=True)


@dataclass(frozen=True)
class Exported:
    month: str
    position: int
    hash: str
    events: int  # held in full
    issues: int
    first_fault: Message | None


@task(
    "export",
    label("Export an audit bundle"),
    label("Write a month's audit bundle, which can be checked and replayed with no ledger."),
    "audit",
    INSIDERS,
    route="GET /bundles/{month}",
)
def get_bundle(viewpoint: Viewpoint, month: InMonth, file: Annotated[Output, _BUNDLE_OUT]) -> Exported:
    """It holds every party's figures."""
    with TemporaryFile() as bundle, viewpoint.heavy_work():
        head, events, replay = exporting.export(viewpoint.context, month, bundle, viewpoint.position)
        bundle.seek(0)
        file.write(f"bundle-{month}-at-{viewpoint.position}.zip", bundle)
    first_fault = verbatim(replay.faults[0].with_position()) if replay.faults else None
    return Exported(str(month), head.position, head.hash, events, len(replay.revisions), first_fault)


@get_bundle.shows
def show_exported(done: Exported) -> Iterator[Block]:
    if done.first_fault:
        faulty = Message("bundle.will_not_verify", "The bundle will not verify. Run {audit}. {fault}")
        yield Notices([faulty.filled(audit=Action("audit"), fault=done.first_fault)])
    held = label("Events held in full: {events:,}. Issues of {month}: {issues}.")
    yield held.filled(events=done.events, month=done.month, issues=done.issues)
    yield label("Its head is {position}:{hash}", position=done.position, hash=done.hash)


class _Failed(Exception):
    """Leaves the result folder unpublished."""


@task(
    "verify",
    label("Verify an audit bundle"),
    label("Check a bundle's hashes and replay its documents. No ledger is needed."),
    "audit",
    INSIDERS,
)
def verify(
    caller: Caller,
    file: Annotated[SentFile, BUNDLE_IN],
    checkpoint: Checkpoints = None,
    public_key: PublicKey = None,
    expect: Expected = None,
    report: Report = None,
    out: Annotated[Output | None, replace(writes_folder(), only_local=True)] = None,
) -> verifying.Verification:
    anchors = anchors_of(checkpoint or [], public_key, expect or [])
    with suppress(_Failed), ExitStack() as stack, caller.cache.heavy:
        folder = stack.enter_context(ResultFolder(stack.enter_context(out.as_folder()))) if out else None

        def write(day: SettledDay) -> None:
            for name, table in day_tables(day).items():
                assert folder
                folder.add(name, table)

        found = verifying.verify(file.source, anchors, write if folder else None)
        if report:
            _report(found, file, report)
        if not found.passed:
            raise _Failed
        if folder and found.settlement:
            folder.write("charges", charges_csv(found.settlement.charges))
        elif folder:
            raise Refusal(
                Message("bundle.not_whole", "No result table was written, since the month cannot be settled whole.")
            )
    return found


def _report(found: verifying.Verification, file: SentFile, report: Output) -> None:
    can_open = found.passed and found.head.position <= MOST_POSITIONS
    month = Span.parse_month(found.months[0].month) if found.months else None
    write_report(found, open_bundle(file.source) if can_open else None, month, report, file.name)


@verify.sends
def send_verification(found: verifying.Verification) -> printed.Json:
    return printed.audit_json(found)


@verify.shows
def show_verification(found: verifying.Verification) -> Iterator[Block]:
    if found.settlement:
        total = sum(sum(lines.values()) for lines in found.settlement.charges.values())
        yield label(
            "At the bundle's head, the charges of {span} come to {total:,} đồng.",
            span=found.settlement.span,
            total=total,
        )
    yield from show_audit(found)


@dataclass(frozen=True)
class Opened:
    context: Context
    month: Span


@task(
    "open",
    label("Open an audit bundle"),
    label("Verify a bundle, and show it read-only in the console."),
    "audit",
    INSIDERS,
    page="/open",
)
def open_file(
    caller: Caller,
    file: Annotated[SentFile, BUNDLE_IN],
    checkpoint: Checkpoints = None,
    public_key: PublicKey = None,
    expect: Expected = None,
) -> Opened:
    """Refuses one that does not pass. The console keeps it open, and so does the command of this name."""
    with caller.cache.heavy:
        context = open_bundle(file.source, anchors_of(checkpoint or [], public_key, expect or []))
    assert isinstance(context.source, BundleSource)
    return Opened(context, context.source.month)


@open_file.sends
def send_opened(opened: Opened) -> printed.Json:
    return {"month": str(opened.month), **opened.context.head()._asdict()}


@open_file.shows
def show_opened(opened: Opened) -> Iterator[Block]:
    position, head_hash = opened.context.head()
    passed = label("Passed. The chain is whole, and its head is {position}:{hash}")
    yield Verdict(True, passed.filled(position=position, hash=head_hash))
