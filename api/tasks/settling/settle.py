"""A span's charges, and its result tables."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel, Field

from api.language.names import name_of
from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.caller import Viewpoint
from api.tasks.charges import Charge
from api.tasks.common_arguments import AnyParty, InSpan, writes_folder
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers.tables.charges import ResultFolder, charges_csv, notices_csv
from domain.exact import ABSENT
from domain.invoices import Charges
from domain.market_time import Span
from domain.messages import Message, Option, label
from ledger.settling import settlement as settling
from ledger.settling.looking import look
from projections.findings import Findings
from projections.settlement.day import SettledDay
from projections.settlement.span import LINES, Settlement
from projections.settlement.tables import DayTable, day_tables

ROWS_SHOWN = 60
Tables = Annotated[Output | None, writes_folder()]


@dataclass(frozen=True)
class Settled:
    """`charges` and `notices` are what the caller may see of the settlement."""

    settlement: Settlement
    charges: Charges
    notices: Findings
    party: str | None
    engine: int
    by_older_engine: bool


class SentSettlement(BaseModel):
    span: str
    position: int
    rulebooks: list[str]
    charges: list[Charge]
    notices: list[Message]
    engine_version: int
    interpretations: dict[str, list[str]] = Field(
        description="Each reading_* parameter that is not at its default, with its values in the span."
    )


@task(
    "settle",
    label("Settle"),
    label("Settle a span and show its charges. Nothing is recorded."),
    "settlement",
    EVERY_ROLE,
    engines=True,
    route="GET /settlements/{span}",
)
def get_settlement(viewpoint: Viewpoint, span: InSpan, party: AnyParty = None, out: Tables = None) -> Settled:
    if viewpoint.party:
        viewpoint.whose(party)
    view = settling.view_of(viewpoint.context, party, viewpoint.position) if party else None
    with ExitStack() as stack:
        folder = stack.enter_context(ResultFolder(stack.enter_context(out.as_folder()))) if out else None

        def write(day: SettledDay) -> None:
            for name, table in day_tables(day).items():
                assert folder
                viewpoint.caller.progress(table.day)
                folder.add(name, viewpoint.table(view.table(table) if view else table))

        if folder or viewpoint.caller.is_local:
            on_day = write if folder else None
            facts = viewpoint.context.facts(viewpoint.position, viewpoint.engine)
            settlement = look(viewpoint.context, facts, span, on_day, every_core=viewpoint.caller.is_local)
        else:
            settlement = viewpoint.whole_settlement(span)
        charges = viewpoint.narrow(view.charges(settlement.charges) if view else settlement.charges)
        notices = viewpoint.own_findings(view.notices(settlement.notices) if view else settlement.notices)
        if folder:
            folder.write("charges", charges_csv(charges))
            folder.write("notices", notices_csv(notices, viewpoint.caller.wording))
    return Settled(settlement, charges, notices, party or viewpoint.party, viewpoint.engine, viewpoint.names_engine)


@get_settlement.sends
def send_settlement(found: Settled) -> SentSettlement:
    settlement = found.settlement
    return SentSettlement(
        span=str(settlement.span),
        position=settlement.position,
        rulebooks=[*settlement.rulebooks],
        charges=Charge.all_of(found.charges),
        notices=found.notices.messages(),
        engine_version=found.engine,
        interpretations={name: [*values] for name, values in settlement.interpretations.items()},
    )


@get_settlement.shows
def show_settlement(found: Settled) -> Iterator[Block]:
    """A party's purchases and sales stand apart, since their sum would mean nothing."""
    settlement = found.settlement
    yield Notices(found.notices.messages())
    heading = label("Settlement of {span} under {rulebooks}, at position {position}")
    heading = heading.filled(span=settlement.span, rulebooks=[*settlement.rulebooks], position=settlement.position)
    with_version = label("{heading}, by engine version {engine}", heading=heading, engine=found.engine)
    yield with_version if found.by_older_engine else heading
    purchases = {account: lines for account, lines in found.charges.items() if account.buyer == found.party}
    sales = {account: lines for account, lines in found.charges.items() if account not in purchases}
    if not (purchases and sales):
        yield from _charges(found.charges, label("Total"))
        return
    yield from _charges(purchases, label("Purchases"))
    yield from _charges(sales, label("Sales"))
    yield label("Net, sales less purchases: {net:,} đồng, before VAT.", net=_total(sales) - _total(purchases))


def _total(charges: Charges) -> int:
    return sum(sum(lines.values()) for lines in charges.values())


def _charges(charges: Charges, total_name: Message) -> Iterator[Block]:
    """Line by line where that fits on a screen or two, and otherwise summed."""
    rows: list[list[Cell]] = [
        [*account, line, amount] for account, lines in charges.items() for line, amount in lines.items()
    ]
    if len(rows) <= ROWS_SHOWN:
        columns = [label("Seller"), label("Buyer"), label("Plant"), label("Line"), label("Amount (đồng)")]
        yield Table(columns, rows, total=[total_name, "", "", "", _total(charges)])
        return
    amounts: Counter[str] = Counter()
    accounts: Counter[str] = Counter()
    for lines in charges.values():
        amounts.update(lines)
        accounts.update(lines.keys())
    rows = [[line, accounts[line], amounts[line]] for line in LINES if line in amounts]
    columns = [label("Line"), label("Accounts"), label("Amount (đồng)")]
    yield Table(columns, rows, total=[total_name, len(charges), amounts.total()])
    yield label("For each account's lines, name a party in {party}, or write the result tables.", party=Option("for"))


@dataclass(frozen=True)
class UnitTotal:
    unit: str
    qdd: int
    qdu: int | None


@dataclass(frozen=True)
class Dispatched:
    span: str
    units: list[UnitTotal]
    notices: list[Message]


@task(
    "dispatch",
    label("Dispatched energy"),
    label("Work out Qdd, and Qdu where there are meters. No prices or contracts are needed."),
    "settlement",
    EVERY_ROLE,
    engines=True,
)
def dispatch(viewpoint: Viewpoint, span: InSpan, out: Tables = None) -> Dispatched:
    sums: dict[str, Counter[str]] = {"qdd": Counter(), "qdu": Counter()}
    with ExitStack() as stack:
        folder = stack.enter_context(ResultFolder(stack.enter_context(out.as_folder()))) if out else None

        def add(whole: DayTable) -> None:
            table = viewpoint.view.table(whole) if viewpoint.view else whole
            viewpoint.caller.progress(table.day)
            for name, totals in sums.items():
                for unit, values in zip(table.subjects, table.columns[name], strict=True):
                    if (known := values != ABSENT).any():
                        totals[unit] += int(values.sum(where=known))
            if folder:
                folder.add("dispatch", table)

        notices = settling.dispatch(viewpoint.context, span, add, viewpoint.position, viewpoint.engine)
    units = [UnitTotal(unit, qdd, sums["qdu"].get(unit)) for unit, qdd in sums["qdd"].items()]
    return Dispatched(str(span), units, viewpoint.own_findings(notices).messages())


@dispatch.shows
def show_dispatch(found: Dispatched) -> Iterator[Block]:
    yield Notices(found.notices)
    rows: list[list[Cell]] = [[each.unit, each.qdd, each.qdu] for each in found.units]
    yield Table(
        [name_of("unit"), "Qdd (kWh)", "Qdu (kWh)"], rows, label("Dispatch for {span}", span=Span.parse(found.span))
    )
