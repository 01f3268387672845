"""Works only the days that their figures need, and for Qdd alone needs no prices."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.errors import Refusal
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message, Option, some_of
from projections.access import Party
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.reconcile.chain import COLUMNS
from projections.reconcile.charges import ChargeComparison
from projections.reconcile.ours import OurDay
from projections.reconcile.results import Reconciliation, TheirCharge, TheirFigures, TheirRow, Tolerance
from projections.reconcile.rows import RowComparison
from projections.settlement.day import Engine
from projections.settlement.dispatch_table import dispatch_tables
from projections.settlement.inputs import complete_days
from projections.settlement.span import settle
from projections.settlement.tables import PRICES, SCALES, day_tables

DISPATCH = {"qdd", "qmq", "qdu"}


def reconcile(
    facts: Facts, head_hash: str, span: Span, theirs: TheirFigures, tolerance: Tolerance, view: Party | None = None
) -> Reconciliation:
    within = [row for row in theirs if row.day is None or row.day in span]
    rows = [_checked(row, span) for row in within if isinstance(row, TheirRow)]
    periods = _compare_rows(facts, span, rows, tolerance, view)
    charges = _compare_charges(facts, span, [row for row in within if isinstance(row, TheirCharge)], tolerance, view)
    notices = [*_notices(periods, len(theirs) - len(within), span, view), *dict.fromkeys(charges.notices)]
    if not view and any(row.subject is None and row.table != "prices" for row in rows):
        notices.append(
            Message(
                "reconcile.summed",
                "Figures that name no plant or party were compared with the sum of all here. {option} ID picks one.",
                option=Option("for"),
            )
        )
    if not (compared := periods.compared + charges.compared):
        raise Refusal(
            Message(
                "reconcile.nothing_compared", "None of their figures can be compared with ours for {span}.", span=span
            ),
            notices,
        )
    ranked = sorted([*periods.mismatches, *charges.mismatches], key=lambda mismatch: -abs(mismatch.amount))
    return Reconciliation(span, facts.position, head_hash, tolerance, compared, ranked, notices)


def _checked(row: TheirRow, span: Span) -> TheirRow:
    if row.table not in COLUMNS or not {*COLUMNS[row.table], *PRICES}.issuperset(row.columns):
        raise Refusal(
            Message(
                "reconcile.no_such_table",
                "{place}: there is no result table {table} with the columns {columns}.",
                place=row.place,
                table=row.table,
                columns=some_of(row.columns),
            )
        )
    if row.day is None and len(span) == 1:
        row = row._replace(day=span.first)
    if row.day is None and row.period is not None:
        raise Refusal(
            Message(
                "reconcile.period_needs_date",
                "{place}: a period needs its date. Add a date column, or give one day as the span.",
                place=row.place,
            )
        )
    if row.period is None and not SCALES.keys().isdisjoint(row.columns):
        raise Refusal(
            Message(
                "reconcile.needs_period",
                "{place}: prices and MW cannot be summed, so they need a period.",
                place=row.place,
            )
        )
    return row


def _compare_rows(
    facts: Facts, span: Span, rows: Sequence[TheirRow], tolerance: Tolerance, view: Party | None
) -> RowComparison:
    by_day: dict[date | None, list[TheirRow]] = {}
    for row in rows:
        by_day.setdefault(row.day, []).append(row)
    comparison = RowComparison(tolerance, by_day.get(None, []), own_only=view is not None)
    days = [day for day in span if day in by_day or None in by_day]
    columns = {(row.table, column) for row in rows for column in row.columns}
    dispatch_only = ("unit_periods", "qdd") in columns and columns <= {("unit_periods", name) for name in DISPATCH}
    for ours in _our_days(facts, days, dispatch_only, view) if days else ():
        comparison.add_day(ours, by_day.get(ours.day, []))
    comparison.finish()
    return comparison


def _our_days(facts: Facts, days: Sequence[date], dispatch_only: bool, view: Party | None) -> Iterator[OurDay]:
    engine = Engine(facts)
    gaps = Findings()
    worked = Span(days[0], days[-1])
    dispatched = {table.day: table for table in dispatch_tables(facts, worked, Findings())} if dispatch_only else {}
    for day in days:
        # Dispatch alone can be compared on a day that cannot be settled.
        settled = next(complete_days([day], engine.settle, Findings() if dispatch_only else gaps), None)
        if not (settled or dispatch_only):
            continue
        tables = day_tables(settled) if settled else {}
        tables |= {"unit_periods": dispatched[day]} if dispatch_only else {}
        plant_of = {unit.unit: unit.plant for unit in engine.registry.units.on(day)}
        yield OurDay(day, {name: view.table(table) if view else table for name, table in tables.items()}, plant_of)
    gaps.refuse(Message("doing.our_figures", "work out our own figures for {span}", span=worked))


def _compare_charges(
    facts: Facts, span: Span, rows: Sequence[TheirCharge], tolerance: Tolerance, view: Party | None
) -> ChargeComparison:
    own = [row for row in rows if not view or None in row[:3] or view.has_account(Account(*map(str, row[:3])))]
    found = ChargeComparison()
    for day in dict.fromkeys(row.day for row in own):
        charges = settle(facts, Span.of_day(day) if day else span).charges
        found.add([row for row in own if row.day == day], view.charges(charges) if view else charges, tolerance)
    if view and len(own) < len(rows):
        found.notices.append(
            Message(
                "reconcile.others_charges",
                "Charges that are not {party}'s were skipped: {count:,}.",
                party=view.party,
                count=len(rows) - len(own),
            )
        )
    return found


def _notices(periods: RowComparison, outside: int, span: Span, view: Party | None) -> Iterator[Message]:
    if outside:
        yield Message(
            "reconcile.rows_outside", "Rows dated outside {span} were skipped: {count:,}.", span=span, count=outside
        )
    if periods.blanks:
        yield Message(
            "reconcile.blanks",
            "Their cells that are empty where we have a figure were not compared: {count:,}.",
            count=periods.blanks,
        )
    names = some_of(sorted(periods.strangers))
    if periods.strangers and view:
        yield Message(
            "reconcile.others_rows",
            "These are not {party}'s, and were skipped: {names}.",
            party=view.party,
            names=names,
        )
    elif periods.strangers:
        yield Message(
            "reconcile.unknown_ids",
            "We have no figures for these on the days given. Check their ids: {names}.",
            names=names,
        )
