"""Works only the days that their figures need, and for Qdd alone needs no prices."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.errors import Refusal
from domain.invoices import Account
from domain.market_time import Span
from projections.access import Party
from projections.facts.in_force import Facts
from projections.findings import Findings, some_of
from projections.reconcile.chain import COLUMNS
from projections.reconcile.charges import ChargeComparison
from projections.reconcile.ours import OurDay
from projections.reconcile.results import Reconciliation, TheirCharge, TheirFigures, TheirRow, Tolerance
from projections.reconcile.rows import RowComparison
from projections.settlement.day import Engine
from projections.settlement.dispatch_table import dispatch_tables
from projections.settlement.inputs import Incomplete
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
            "Figures that name no plant or party were compared with the sum of all here. --for ID picks one."
        )
    if not (compared := periods.compared + charges.compared):
        raise Refusal(f"None of their figures can be compared with ours for {span}.", notices)
    ranked = sorted([*periods.mismatches, *charges.mismatches], key=lambda mismatch: -abs(mismatch.amount))
    return Reconciliation(span, facts.position, head_hash, tolerance, compared, ranked, notices)


def _checked(row: TheirRow, span: Span) -> TheirRow:
    if row.table not in COLUMNS or not {*COLUMNS[row.table], *PRICES}.issuperset(row.columns):
        raise Refusal(f"{row.place}: there is no result table {row.table} with the columns {some_of(row.columns)}.")
    if row.day is None and len(span) == 1:
        row = row._replace(day=span.first)
    if row.day is None and row.period is not None:
        raise Refusal(f"{row.place}: a period needs its date. Add a date column, or give one day as the span.")
    if row.period is None and not SCALES.keys().isdisjoint(row.columns):
        raise Refusal(f"{row.place}: prices and MW cannot be summed, so they need a period.")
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
    engine, gaps, worked = Engine(facts), Findings(), Span(days[0], days[-1])
    dispatched = {table.day: table for table in dispatch_tables(facts, worked, Findings())} if dispatch_only else {}
    for day in days:
        try:
            tables = day_tables(engine.settle(day))
        except Incomplete as incomplete:
            if not dispatch_only:
                gaps.extend(incomplete.gaps)
                continue
            tables = {}
        tables |= {"unit_periods": dispatched[day]} if dispatch_only else {}
        plant_of = {unit.unit: unit.plant for unit in engine.registry.units.on(day)}
        yield OurDay(day, {name: view.table(table) if view else table for name, table in tables.items()}, plant_of)
    gaps.refuse(f"work out our own figures for {worked}")


def _compare_charges(
    facts: Facts, span: Span, rows: Sequence[TheirCharge], tolerance: Tolerance, view: Party | None
) -> ChargeComparison:
    own = [row for row in rows if not view or None in row[:3] or view.has_account(Account(*map(str, row[:3])))]
    found = ChargeComparison()
    for day in dict.fromkeys(row.day for row in own):
        charges = settle(facts, Span.of_day(day) if day else span).charges
        found.add([row for row in own if row.day == day], view.charges(charges) if view else charges, tolerance)
    if view and len(own) < len(rows):
        found.notices.append(f"Charges that are not {view.party}'s were skipped: {len(rows) - len(own):,}.")
    return found


def _notices(periods: RowComparison, outside: int, span: Span, view: Party | None) -> Iterator[str]:
    if outside:
        yield f"Rows dated outside {span} were skipped: {outside:,}."
    if periods.blanks:
        yield f"Their cells that are empty where we have a figure were not compared: {periods.blanks:,}."
    if strangers := some_of(sorted(periods.strangers)):
        skipped = f"These are not {view.party}'s, and were skipped" if view else ""
        yield f"{skipped or 'We have no figures for these on the days given. Check their ids'}: {strangers}."
