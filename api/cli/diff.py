"""`vwem diff`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import EngineNumber, Json, SpanText, notice, open_ledger, print_json, progress, say, show_table
from api.tasks.audit_shapes import difference_json
from api.writers.tables.charges import ResultFolder
from api.writers.tables.csv_text import csv_file
from domain.market_time import market_time
from projections.differences.effect import Effect
from projections.differences.figures import Figure, Periods
from projections.differences.lines import LineChange, VatChange, gains
from projections.differences.steps import Difference, Step

commands = typer.Typer()
ROWS_SHOWN, PARTIES_SHOWN, STEPS_SHOWN, FACTS_SHOWN, PERIODS_SHOWN = 40, 20, 30, 5, 10
_LINE_COLUMNS = "seller", "buyer", "plant", "line", "before", "after", "change"


@commands.command()
def diff(
    span: SpanText,
    since: Annotated[str, typer.Option("--from", metavar="POSITION", help="The earlier position, or a time.")],
    until: Annotated[str | None, typer.Option("--to", metavar="POSITION", help="The head by default.")] = None,
    party: Annotated[str | None, typer.Option("--for", metavar="ID", help="Only one plant or participant.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write every change to this folder.")] = None,
    as_json: Json = False,
    engine: EngineNumber = None,
) -> None:
    """Show what changed between two positions, for whom, and which facts caused it."""
    with open_ledger() as ledger, progress("Comparing"):
        found = ledger.diff(span, since, until, party, engine)
        if out:
            _write(found, out)
        shown = difference_json(found) if as_json else found.periods(PERIODS_SHOWN)
    if not isinstance(shown, Periods):
        print_json(shown)
        return
    say(f"{found.span}, from position {found.since} to {found.until}")
    if found.lines or not found.vat:
        show_changes(found.lines)
    _show_vat(found.vat)
    _show_periods(shown)
    for step in found.steps[:STEPS_SHOWN]:
        _show_step(step)
    if len(found.steps) > STEPS_SHOWN:
        say(f"\n… and {len(found.steps) - STEPS_SHOWN:,} more transactions. --out DIR writes them all.")
    if out:
        say(f"\nWrote changed_lines.csv, changed_figures.csv, causes.csv and changed_facts.csv to {out}.")


def _line(line: LineChange) -> tuple[object, ...]:
    return *line.account, line.line, line.before, line.after, line.change


def show_changes(lines: Sequence[LineChange]) -> None:
    """The largest first, where they do not all fit."""
    if not lines:
        say("No charge changes.")
        return
    listed = lines if len(lines) <= ROWS_SHOWN else sorted(lines, key=lambda line: -abs(line.change))[:ROWS_SHOWN]
    show_table(["Seller", "Buyer", "Plant", "Line", "Before", "After", "Change (đồng)"], map(_line, listed))
    if len(listed) < len(lines):
        say(f"… and {len(lines) - len(listed):,} smaller changes")
    parties = sorted(gains(lines).items(), key=lambda gain: -abs(gain[1]))
    say()
    show_table(["Party", "Gains (đồng)"], sorted(parties[:PARTIES_SHOWN], key=lambda gain: -gain[1]))
    if len(parties) > PARTIES_SHOWN:
        say(f"… and {len(parties) - PARTIES_SHOWN:,} more parties")


def _show_vat(changes: Sequence[VatChange]) -> None:
    if not changes:
        return
    largest = sorted(changes, key=lambda vat: -abs(vat.change))[:ROWS_SHOWN]
    rows = ((*vat.account, vat.before, vat.after, vat.change) for vat in sorted(largest))
    say()
    show_table(["Seller", "Buyer", "Plant", "VAT before", "VAT after", "Change (đồng)"], rows)
    if len(largest) < len(changes):
        say(f"… and {len(changes) - len(largest):,} smaller changes in VAT")


def show_effect(effect: Effect) -> None:
    notice(*effect.notices)
    changed = [difference for difference in effect.differences if difference.lines or difference.vat]
    for difference in changed:
        say(f"\nThe effect on {difference.span}{', before VAT' if difference.lines else ''}:")
        if difference.lines:
            show_changes(difference.lines)
        _show_vat(difference.vat)
    if not changed and (effect.differences or not effect.notices):
        spans = ", ".join(str(difference.span) for difference in effect.differences)
        say(f"No charge would change in {spans}." if spans else "No day that can be settled would change.")


def shown(figure: Figure) -> str:
    return "(none)" if figure is None else f"{Decimal(figure):,f}"


def _show_periods(periods: Periods) -> None:
    if periods.total:
        say(f"\nRows of the period tables that changed: {periods.total:,}. The largest:")
    for _, figures in periods.largest:
        changes = "; ".join(f"{found.column} {shown(found.before)} → {shown(found.after)}" for found in figures)
        say(f"  {figures[0].subject or 'prices'} {figures[0].day} period {figures[0].period}: {changes}")


def _show_step(step: Step) -> None:
    positions = " to ".join(map(str, dict.fromkeys((step.first_position, step.last_position))))
    when, why = f"{market_time(step.recorded_at):%Y-%m-%d %H:%M}", f": {step.reason}" if step.reason else ""
    say(f"\nPosition {positions}, by {step.recorder} at {when}{why}")
    for fact in step.facts[:FACTS_SHOWN]:
        say(f"  {fact.name}: {fact.change}")
    if more := step.fact_count - len(step.facts[:FACTS_SHOWN]):
        say(f"  Other facts: {more:,}")
    by_line: Counter[str] = Counter()
    for line in step.lines:
        by_line[line.line] += line.change
    say(f"  Its share: {', '.join(f'{line} {amount:+,}' for line, amount in by_line.items()) or 'no charge changes'}")


def _write(found: Difference, out: Path) -> None:
    step_columns = "first_position", "last_position", "recorder", "reason"
    shares = ([*(getattr(s, name) for name in step_columns), *_line(line)] for s in found.steps for line in s.lines)
    facts = (fact[:3] for step in found.steps for fact in step.facts)
    figure_columns = "table", "subject", "date", "period", "figure", "before", "after"
    with ResultFolder(out) as folder:
        folder.write("changed_lines", csv_file(_headed(_LINE_COLUMNS, map(_line, found.lines))))
        folder.write("causes", csv_file(_headed((*step_columns, *_LINE_COLUMNS), shares)))
        folder.write("changed_facts", csv_file(_headed(("position", "fact", "change"), facts)))
        folder.write("changed_figures", csv_file(_headed(figure_columns, found.figures())))


def _headed(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[Sequence[object]]:
    yield columns
    yield from rows
