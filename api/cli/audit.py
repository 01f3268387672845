"""`vwem audit`, `export` and `verify`."""

import re
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import (
    AsOf,
    Json,
    MonthText,
    ledger_location,
    notice,
    open_ledger,
    print_json,
    progress,
    say,
    show_table,
)
from api.cli.terminal import chosen
from api.readers.keys import read_small
from api.tasks.audit_shapes import audit_json
from api.writers.tables.charges import ResultFolder, charges_csv
from domain.errors import DamagedLedger, Refusal
from ledger import verify as verify_bundle
from ledger.auditing.checkpoint import Anchors, Checkpoint
from ledger.auditing.report import Audit
from ledger.files.destination import Destination
from ledger.store.chain import GENESIS, Head
from projections.replay import Fault, MonthReplay
from projections.settlement.day import SettledDay
from projections.settlement.tables import day_tables

commands = typer.Typer()
FAULTS_SHOWN = 40
Checkpoints = Annotated[
    list[Path] | None, typer.Option(metavar="FILE", help="A signed checkpoint. It may be repeated.")
]
PublicKey = Annotated[
    str | None, typer.Option(metavar="KEY", help="Who must have signed the checkpoints: a .pub file, or its 64 digits.")
]
Expected = Annotated[
    list[str] | None, typer.Option(metavar="POSITION:HASH", help="A head that you hold, such as an invoice's.")
]
Report = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a report to file: .pdf or .xlsx.")]


@commands.command()
def audit(
    month: Annotated[str | None, typer.Argument(metavar="[MONTH]", help="Every issued month by default.")] = None,
    checkpoint: Checkpoints = None,
    public_key: PublicKey = None,
    expect: Expected = None,
    report: Report = None,
    as_json: Json = False,
    workers: Annotated[int | None, typer.Option(help="How many months to replay at once.")] = None,
    executor: Annotated[str, typer.Option(help="processes, dask, or a Dask scheduler's address.")] = "processes",
    as_of: AsOf = None,
) -> None:
    """Check the hash chain, then replay each issued document from its own position and compare."""
    lang = chosen.lang or "vi"
    anchors = _anchors(checkpoint or [], public_key, expect or [])
    report_file = _report_file(report, lang)
    try:
        with open_ledger() as ledger, progress("Auditing") as step:
            found = ledger.audit(month, anchors, workers, executor, step, as_of)
    except DamagedLedger as damage:
        found = Audit(Head(0, GENESIS), [Fault(1, "chain", f"nothing can be read from here on. {damage}")], [])
    location = ledger_location()
    _conclude(found, "PostgreSQL" if "://" in location else Path(location).name, report_file, lang, as_json)


@commands.command()
def export(
    month: MonthText, file: Annotated[Path, typer.Argument(help="The bundle to write, a zip.")], as_of: AsOf = None
) -> None:
    """Write a month's audit bundle, which can be checked and replayed with no ledger."""
    with open_ledger() as ledger, progress("Exporting"):
        exported = ledger.export(month, file, as_of)
    if faults := exported.replay.faults:
        notice(f"The bundle will not verify. Run `vwem audit {month}`. {faults[0]}")
    issues = len(exported.replay.revisions)
    say(f"Wrote {file}. Events held in full: {exported.events:,}. Issues of {month}: {issues}.")
    say(f"Its head is {exported.head.position}:{exported.head.hash}")


@commands.command()
def verify(
    file: Annotated[Path, typer.Argument(help="A bundle that `vwem export` wrote.")],
    checkpoint: Checkpoints = None,
    public_key: PublicKey = None,
    expect: Expected = None,
    report: Report = None,
    as_json: Json = False,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the month's result tables here.")] = None,
) -> None:
    """Check a bundle's hashes and replay its documents. No ledger is needed."""
    lang = chosen.lang or "vi"
    anchors = _anchors(checkpoint or [], public_key, expect or [])
    report_file = _report_file(report, lang)
    with ResultFolder(out) if out else nullcontext() as folder, progress("Verifying"):

        def on_day(day: SettledDay) -> None:
            for name, table in day_tables(day).items() if folder else ():
                assert folder
                folder.add(name, table)

        found = verify_bundle(file, anchors, on_day if folder else None)
        if folder and found.settlement:
            folder.write("charges", charges_csv(found.settlement.charges))
        if found.settlement and not as_json:
            total = sum(sum(lines.values()) for lines in found.settlement.charges.values())
            say(f"At the bundle's head, the charges of {found.settlement.span} come to {total:,} đồng.")
        _conclude(found, file.name, report_file, lang, as_json)  # a failure leaves no result table behind
        if folder and not found.settlement:
            raise Refusal("No result table was written, since the month cannot be settled whole.")


def _anchors(checkpoints: list[Path], public_key: str | None, heads: list[str]) -> Anchors:
    if public_key and not checkpoints:
        raise Refusal("--public-key says who must have signed a checkpoint. Give one with --checkpoint.")
    is_file = public_key is not None and not re.fullmatch(r"[0-9a-fA-F]{64}", public_key)
    key = read_small(Path(str(public_key))) if is_file else public_key
    return Anchors([Checkpoint.parse(read_small(path)) for path in checkpoints], key, [*map(_head, heads)])


def _head(text: str) -> Head:
    if not (found := re.fullmatch(r"([0-9]{1,18}):([0-9a-f]{64})", text.strip().lower())):
        raise Refusal(f"{text[:90]!r} is not a head. Write the position, a colon, and the hash's 64 digits.")
    return Head(int(found[1]), found[2])


def _report_file(report: Path | None, lang: str) -> Destination | None:
    """Checked before the work, which may be long."""
    if report is None:
        return None
    from api.writers.documents.formats import document_destination, language

    language(lang)
    return document_destination(report, "audit")


def _conclude(found: Audit, subject: str, report: Destination | None, lang: str, as_json: bool) -> None:
    if as_json:
        print_json(audit_json(found))
    else:
        show_audit(found)
    if report:
        from api.writers.documents.formats import language, write
        from api.writers.reports.audit_report import audit_report

        write(audit_report(found, subject, language(lang)), report)
        notice(f"Wrote {report.path}.")
    if not found.passed:
        raise typer.Exit(1)


def show_audit(found: Audit) -> None:
    notice(*found.notes)
    rows = [
        (
            month.month,
            str(r.revision or "provisional"),
            r.issued_on,
            str(r.position),
            str(r.engine_version),
            r.invoices,
            r.net,
            _verdict(r.agrees),
        )
        for month in found.months
        for r in month.revisions
    ]
    if rows:
        show_table(["Month", "Revision", "Issued", "From position", "Engine", "Invoices", "Net (đồng)", "Replay"], rows)
    if statements := sum(month.statements for month in found.months):
        say(f"Published statements replayed: {statements:,}.")
    say(f"Documents replayed in all: {found.documents:,}.")
    for month in found.months:
        _show_drift(month)
    for fault in found.faults[:FAULTS_SHOWN]:
        say(f"Fault: {fault}")
    if not found.passed:
        rest = " --json lists them all." if len(found.faults) > FAULTS_SHOWN else ""
        say(f"FAILED. Faults found: {len(found.faults):,}.{rest}")
        return
    say(f"Passed. The chain is whole, and its head is {found.head.position}:{found.head.hash}")
    if found.anchored:
        say(f"It agrees with the head held outside it, up to position {found.anchored}.")
    else:
        say("Only a head held outside (--checkpoint or --expect) can show that it was not rebuilt or cut short.")


def _verdict(agrees: bool) -> str:
    return "agrees" if agrees else "DIFFERS"


def _show_drift(month: MonthReplay) -> None:
    if not (drift := month.drift):
        return
    if drift.obstacle:
        moved = drift.obstacle
    elif drift.lines or drift.vat:
        moved = f"Lines that would be adjusted: {len(drift.lines):,}, by {drift.net:,} đồng in all."
        moved += f" VAT would change by {drift.vat_change:,} đồng."
    else:
        moved = "No amount would be adjusted, but the statement's figures would be revised."
    say(f"{month.month} has changed since it was issued from position {drift.since}. {moved}")
    for share in drift.rules:
        say(f"  Corrected rule, worth {share.net:,} đồng: {share.sentence} ({share.article})")
