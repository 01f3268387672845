"""One month of a made-up market, from its files to its audit. Every figure that is told is worked out as it runs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

from api.demo.folder import DemoFolder
from api.demo.market import DEMO, DEMO_COAL_UNIT, Stop
from api.demo.market.scheduling import write_scheduling
from api.language.names import name_of
from api.layouts.view import Cell
from api.readers import read_files
from domain.billing.dispute_steps import EvidenceFile
from domain.errors import DamagedLedger
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, Text, label
from domain.scheduling.runs import Run
from ledger import Ledger
from ledger.recording.importing import record
from ledger.scheduling.schedules import publish
from ledger.scheduling.watching import watch
from projections.scheduling.solver.highs import SolverAbsent

MONTH = Span.parse("2026-09")
PLANT = "HACTRANG"
SELLER = "CT-HACTRANG"
BUYER = "MUADIEN"
CUSTOMER = "KH-DETMAY"
TRIP = datetime(2026, 9, 26, 10, 5)
RETURN = datetime(2026, 9, 28, 16)
FAILED_START = datetime(2026, 10, 1, 6)
REPAIRED = datetime(2026, 10, 3, 8, 30)
SCHEDULED = datetime(2026, 9, 29, 15, 30)
ISSUED = date(2026, 10, 19)
DISPUTED = date(2026, 10, 26)
ANSWERED = date(2026, 10, 29)
UPHELD = date(2026, 11, 2)
ADJUSTED = date(2026, 11, 3)
PAID = date(2026, 11, 28)


@dataclass
class Scene:
    """What happened, the commands that do the same, and what came of it."""

    title: Message
    text: Message
    commands: list[list[object]]
    outcome: Text = ""
    headers: Sequence[Text] = ()
    rows: Sequence[Sequence[Cell]] = field(default_factory=list)


def build_demo(path: Path) -> Path:
    """Builds the demo in a folder of its own without a word, and returns the ledger's path."""
    for _ in play_demo(path):
        pass
    return DemoFolder(path).ledger


def play_demo(path: Path) -> Iterator[Scene]:
    folder = DemoFolder(path)
    folder.clear()
    with Ledger(folder.ledger, recorder="demo") as ledger:
        yield _record(ledger, folder)
        invoices = ledger.issue(MONTH, ISSUED).invoices
        invoice = next(found for found in invoices if found.account == (SELLER, BUYER, PLANT))
        yield from _settle_and_issue(invoices, invoice)
        yield _correct(ledger, folder)
        yield from _dispute(ledger, folder, invoice)
        adjustments = ledger.issue(MONTH, ADJUSTED).invoices
        yield _adjust(adjustments)
        yield _pay(ledger, invoice, next(found for found in adjustments if found.adjusts == invoice.number))
        yield _schedule(ledger, folder)
        yield _audit(ledger)


def _outages(*entries: tuple[datetime, str]) -> list[str]:
    return ["unit,time,status", *(f"{DEMO_COAL_UNIT},{time},{status}" for time, status in entries)]


def _record(ledger: Ledger, folder: DemoFolder) -> Scene:
    market = folder.write_market(MONTH, Stop(DEMO_COAL_UNIT, TRIP, REPAIRED))
    folder.write("market/outages.csv", *_outages((TRIP, "tripped"), (RETURN, "returned")))
    receipt = ledger.record(read_files([market], ledger))
    return Scene(
        label("Record the month"),
        label(
            "A made-up market in September 2026: thermal, hydro, wind and solar plants, wholesale buyers, and "
            "factories that buy direct. The coal unit {unit} trips on {tripped}. It is reported back on standby on "
            "{returned}, inside the 72 hours after which its plant's contract quantity would be cut.",
            unit=DEMO_COAL_UNIT,
            tripped=TRIP.date(),
            returned=RETURN.date(),
        ),
        [["import", market]],
        label(
            "{rows:,} rows of {tables} tables became {events:,} chained events.",
            rows=sum(receipt.new.values()),
            tables=len(receipt.new),
            events=receipt.position,
        ),
    )


def _settle_and_issue(invoices: list[InvoiceIssued], invoice: InvoiceIssued) -> Iterator[Scene]:
    yield Scene(
        label("Settle"),
        label(
            "Prices, quantities and charges are worked from the events, period by period. {plant} earns:", plant=PLANT
        ),
        [["settle", MONTH, "--for", PLANT]],
        headers=[label("Line"), label("Đồng")],
        rows=[*invoice.lines.items(), (name_of("net"), invoice.net)],
    )
    sellers = Counter(found.seller for found in invoices)
    yield Scene(
        label("Issue"),
        label("Each invoice names the ledger position that it was worked from, and never changes."),
        [["issue", MONTH, "--date", ISSUED]],
        label(
            "{count} invoices from {sellers} sellers. {number} asks {buyer} for {total:,} đ with VAT, by {due_on}.",
            count=len(invoices),
            sellers=len(sellers),
            number=invoice.number,
            buyer=BUYER,
            total=invoice.total,
            due_on=invoice.due_on,
        ),
    )


def _correct(ledger: Ledger, folder: DemoFolder) -> Scene:
    header, reason = "meter,date,interval,export_kwh,import_kwh", "Đọc lại công tơ tại hiện trường"
    path = folder.write("meter-correction.csv", header, f"M-{CUSTOMER},2026-09-15,21,0,2500")
    receipt = record(ledger.context, read_files([path], ledger), reason)
    return Scene(
        label("Correct"),
        label("A factory's meter was misread. A correction needs a reason, and the old value stays in the ledger."),
        [["import", path, "--reason", reason]],
        receipt.corrections[0],
    )


def _dispute(ledger: Ledger, folder: DemoFolder, invoice: InvoiceIssued) -> Iterator[Scene]:
    path = folder.write("failed-restart.csv", *_outages((FAILED_START, "start_failed"), (REPAIRED, "start_succeeded")))
    log = folder.write("shift-log.txt", f"{FAILED_START} {DEMO_COAL_UNIT}: khởi động không thành công.")
    proposal, reason = read_files([path], ledger), "Khởi động lại ngày 01/10 không thành công"
    amount = sum(ledger.worth_of(proposal, MONTH).changes[invoice.account].values())
    evidence = [EvidenceFile(name=log.name, content=log.read_bytes())]
    name = ledger.open_dispute(
        invoice.number, SELLER, amount, reason, DISPUTED, proposal=proposal, evidence=evidence
    ).id
    claim = ["--by", SELLER, "--amount", amount, "--reason", reason, "--propose", path, "--evidence", log]
    yield Scene(
        label("Dispute"),
        label(
            "The plant reports, late, that the unit failed to start on 1 October. So the outage never ended: it ran "
            "past 72 hours in September, and the plant should have been spared contract energy that it could not "
            "make while the market price was high. It proposes the missing facts, which count for nothing yet."
        ),
        [["dispute", "open", invoice.number, *claim, "--date", DISPUTED]],
        label(
            "{name} is open. Both sides see that the proposal is worth {amount:,} đ before VAT.",
            name=name,
            amount=amount,
        ),
    )
    answer = "Sổ nhật ký vận hành ghi đúng"
    ledger.answer_dispute(name, answer, ANSWERED)
    ledger.resolve_dispute(name, "upheld", UPHELD)
    yield Scene(
        label("Uphold"),
        label("The buyer agrees. Upholding records the proposed facts, with a reason that cites the dispute."),
        [
            ["dispute", "answer", name, "--text", answer, "--date", ANSWERED],
            ["dispute", "resolve", name, "--outcome", "upheld", "--date", UPHELD],
        ],
    )


def _adjust(adjustments: list[InvoiceIssued]) -> Scene:
    return Scene(
        label("Adjust"),
        label("Issuing the month again invoices only the differences, each with its cause."),
        [["issue", MONTH, "--date", ADJUSTED]],
        headers=[label("Adjustment"), label("Buyer"), label("With VAT"), label("Cause")],
        rows=[[a.number, a.buyer, a.total, "; ".join(cause.reason for cause in a.causes)] for a in adjustments],
    )


def _pay(ledger: Ledger, invoice: InvoiceIssued, adjustment: InvoiceIssued) -> Scene:
    first = invoice.total // 10**11 * 10**11
    ledger.pay(invoice.number, first, invoice.due_on)
    balances = [ledger.balance(found.number, PAID) for found in (invoice, adjustment)]
    return Scene(
        label("Pay"),
        label(
            "{buyer} pays most of the invoice on its due date. Ten days later the rest has borne interest, and so "
            "has the amount won in the dispute, from that same due date.",
            buyer=BUYER,
        ),
        [["pay", invoice.number, first, "--date", invoice.due_on], ["balances", "--for", SELLER, "--date", PAID]],
        headers=[label("Invoice"), label("Still owed"), label("Interest")],
        rows=[[found.invoice.number, found.principal, found.interest] for found in balances],
    )


def _schedule(ledger: Ledger, folder: DemoFolder) -> Scene:
    path = folder.path / "scheduling"
    write_scheduling(path, MONTH.last, DEMO, (Stop(DEMO_COAL_UNIT, TRIP, REPAIRED),))
    record(ledger.context, read_files([path], ledger))
    outcome: Text
    try:
        found = publish(ledger.context, Run(day=MONTH.last), watch(), SCHEDULED).scheduled.schedule
        outcome = label("The bids that it takes cost {cost:,} đ.", cost=found.bid_cost)
    except SolverAbsent as absent:
        outcome = absent.message
    return Scene(
        label("The day's schedule"),
        label("The last day is scheduled from its bids, within the limits of lines, ramps, reserve, gas and water."),
        [["import", path], ["schedule", MONTH.last, "--publish", "--at", f"{SCHEDULED:%Y-%m-%dT%H:%M}"]],
        outcome,
    )


def _audit(ledger: Ledger) -> Scene:
    audit = ledger.audit(workers=1)
    if not audit.passed:
        raise DamagedLedger(label("The demo's ledger failed its audit:"), [fault.message for fault in audit.faults])
    return Scene(
        label("Audit"),
        label("The hash chain is checked, and each issue is replayed from its own position."),
        [["audit"]],
        label(
            "The chain is whole to position {position:,}, and all {count} invoices replay to the đồng.",
            position=audit.head.position,
            count=len(ledger.invoices()),
        ),
    )
