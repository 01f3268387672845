"""Worked figures on the terminal, as JSON and as CSV."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from api.cli.common import say, show_table
from api.writers.tables.csv_text import csv_file
from domain.planning.keys import span_name
from domain.planning.numbers import shown
from ledger.recording.importing import Receipt
from projections.findings import ranges
from projections.planning.outputs import Figure
from projections.planning.plan import Plan
from projections.planning.steps import Step

COLUMNS = ("figure", "subject", "first_day", "last_day", "period", "value", "on_record")
DIFFERENCES_SHOWN = 10


def _row(figure: Figure) -> tuple[object, ...]:
    span = figure.span
    return figure.name, figure.subject, span.first, span.last, figure.period, figure.value, figure.on_record


def plan_csv(plan: Plan) -> bytes:
    return csv_file([COLUMNS, *(["" if cell is None else cell for cell in _row(figure)] for figure in plan.figures)])


def plan_json(plan: Plan, receipt: Receipt | None) -> dict[str, object]:
    figures = [dict(zip(COLUMNS, _row(figure), strict=True)) for figure in plan.figures]
    recorded_to = receipt.position if receipt else None
    return {"position": plan.position, "recorded_to": recorded_to, "agrees": plan.agrees, "figures": figures}


def _text(value: Decimal | None) -> str:
    return "" if value is None else shown(value)


def _single(figure: Figure) -> list[str]:
    verdict = "" if figure.on_record is None else "differs" if figure.differs else "agrees"
    return [figure.name, figure.subject, span_name(figure.span), _text(figure.value), _text(figure.on_record), verdict]


def _series(figures: list[Figure]) -> list[str]:
    """Quantities are added up; prices show their range."""

    def summary(values: list[Decimal]) -> str:
        if not values or figures[0].name == "qc":
            return _text(sum(values, Decimal(0)) if values else None)
        return f"{_text(min(values))} to {_text(max(values))}"

    on_record = [value for figure in figures if (value := figure.on_record) is not None]
    verdict = f"{len(figures):,} periods"
    if on_record:
        verdict += f": {sum(figure.differs for figure in figures):,} differ"
        verdict += f", {len(figures) - len(on_record):,} not on record" if len(on_record) < len(figures) else ""
    days = f"{figures[0].span}..{figures[-1].span}"
    return [figures[0].name, figures[0].subject, days, summary([f.value for f in figures]), summary(on_record), verdict]


def _rows(plan: Plan) -> Iterator[list[str]]:
    for (_, _, by_period), group in groupby(plan.figures, lambda f: (f.name, f.subject, f.period is not None)):
        figures = list(group)
        yield from [_series(figures)] if by_period else map(_single, figures)


def show_plan(plan: Plan, recorded: bool) -> None:
    rows, before = list(_rows(plan)), "Was on record" if recorded else "On record"
    for column in (3, 4):
        width = max(len(row[column]) for row in rows)
        for row in rows:
            row[column] = row[column].rjust(width)
    show_table(["Figure", "Of", "For", "Worked", before, ""], rows)
    if differing := [figure for figure in plan.figures if figure.differs and figure.period]:
        say()
        first = (
            [f.subject or f.name, f.span, f.period, _text(f.value), _text(f.on_record)]
            for f in differing[:DIFFERENCES_SHOWN]
        )
        title = "The first periods that differ (--out writes them all)"
        show_table(["Of", "Day", "Period", "Worked", before], first, title)


def show_steps(plan: Plan) -> None:
    seen: set[int] = set()
    for (subject, span), outputs in groupby(plan.steps, lambda output: output[:2]):
        say(f"{subject or 'The market'}, {span_name(span)}")
        for _, _, step in outputs:
            _show_step(step, 1, seen)


def _show_step(step: Step, depth: int, seen: set[int]) -> None:
    line = f"{'  ' * depth}{step.figure} = {step.text}"
    if step.inputs and id(step) in seen:
        return say(f"{line}  (as above)")
    seen.add(id(step))
    origin = f"position {ranges(step.positions)}" if step.positions else step.source
    say(f"{line}  {step.formula}" + (f"  [{origin}]" if origin else ""))
    for part in step.inputs:
        _show_step(part, depth + 1, seen)
    return None


def show_recording(receipt: Receipt) -> None:
    if receipt.position == receipt.before:
        say(f"Nothing new to record. The ledger is still at position {receipt.position}.")
    else:
        counts = f"{sum(receipt.new.values()):,} new, {sum(receipt.corrected.values()):,} corrected"
        say(f"Recorded at positions {receipt.before + 1} to {receipt.position}: {counts}.")
