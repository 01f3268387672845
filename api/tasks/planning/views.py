"""Worked figures for a person, as JSON and as CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from pydantic import BaseModel

from api.layouts.view import Block, Cell, Lines, Notices, Table, Verdict
from api.writers.tables.csv_text import csv_file
from domain.messages import Message, Text, joined, label
from domain.planning.keys import year_or_span
from domain.planning.numbers import as_decimal
from ledger.recording.importing import Receipt
from projections.findings import ranges
from projections.planning.outputs import Figure
from projections.planning.plan import Plan
from projections.planning.steps import Step

COLUMNS = ("figure", "subject", "first_day", "last_day", "period", "value", "on_record")
DIFFERENCES_SHOWN = 10


@dataclass(frozen=True)
class Worked:
    plan: Plan
    receipt: Receipt | None = None
    check: bool = False
    why: bool = False


class PlannedFigure(BaseModel):
    figure: str
    subject: str
    first_day: date
    last_day: date
    period: int | None
    value: str
    on_record: str | None


class Planned(BaseModel):
    position: int
    recorded_to: int | None
    agrees: bool
    figures: list[PlannedFigure]


def _row(figure: Figure) -> tuple[object, ...]:
    span = figure.span
    return figure.name, figure.subject, span.first, span.last, figure.period, figure.value, figure.on_record


def plan_csv(plan: Plan) -> bytes:
    return csv_file([COLUMNS, *(["" if cell is None else cell for cell in _row(figure)] for figure in plan.figures)])


def send_plan(worked: Worked) -> Planned:
    plan = worked.plan
    rows = ([str(cell) if isinstance(cell, Decimal) else cell for cell in _row(figure)] for figure in plan.figures)
    return Planned(
        position=plan.position,
        recorded_to=worked.receipt.position if worked.receipt else None,
        agrees=plan.agrees,
        figures=[PlannedFigure.model_validate(dict(zip(COLUMNS, row, strict=True))) for row in rows],
    )


def show_plan(worked: Worked) -> Iterator[Block]:
    plan = worked.plan
    yield Notices([*plan.notices, *(worked.receipt.notices if worked.receipt else ()), *plan.faults])
    yield from _steps(plan) if worked.why else _figures(plan, was_recorded=worked.receipt is not None)
    if worked.receipt:
        yield _recording(worked.receipt)
    if worked.check and plan.agrees:
        yield Verdict(True, label("No figure on record differs, and none breaks a bound."))
    elif worked.check:
        yield Verdict(False, label("A figure on record differs, or breaks a bound."))


def _figures(plan: Plan, was_recorded: bool) -> Iterator[Block]:
    on_record = label("Was on record") if was_recorded else label("On record")
    rows: list[Sequence[Cell]] = []
    for (_, _, by_period), group in groupby(plan.figures, lambda each: (each.name, each.subject, bool(each.period))):
        figures = list(group)
        rows += [_series(figures)] if by_period else map(_single, figures)
    yield Table([label("Figure"), label("Of"), label("For"), label("Worked"), on_record, label("Result")], rows)
    if differing := [figure for figure in plan.figures if figure.differs and figure.period]:
        rows = [
            [each.subject or each.name, each.span, str(each.period), each.value, each.on_record]
            for each in differing[:DIFFERENCES_SHOWN]
        ]
        columns = [label("Of"), label("Day"), label("Period"), label("Worked"), on_record]
        yield Table(columns, rows, label("The first periods that differ. The CSV file has them all."))


def _single(figure: Figure) -> list[Cell]:
    verdict = None if figure.on_record is None else label("differs") if figure.differs else label("agrees")
    return [figure.name, figure.subject, joined([year_or_span(figure.span)]), figure.value, figure.on_record, verdict]


def _series(figures: list[Figure]) -> list[Cell]:
    """Quantities are added up; prices show their range."""

    def summary(values: list[Decimal]) -> Cell:
        if not values:
            return None
        if figures[0].name == "qc":
            return sum(values, Decimal(0))
        return label("{lowest:,} to {highest:,}", lowest=min(values), highest=max(values))

    on_record = [value for figure in figures if (value := figure.on_record) is not None]
    verdict = label("{count:,} periods", count=len(figures))
    if on_record:
        differing = sum(figure.differs for figure in figures)
        verdict = label("{count:,} periods: {differing:,} differ", count=len(figures), differing=differing)
    if 0 < len(on_record) < len(figures):
        verdict = label("{verdict}, {count:,} not on record", verdict=verdict, count=len(figures) - len(on_record))
    days = joined([figures[0].span, figures[-1].span], "..")
    worked = summary([figure.value for figure in figures])
    return [figures[0].name, figures[0].subject, days, worked, summary(on_record), verdict]


def _steps(plan: Plan) -> Iterator[Block]:
    seen: set[int] = set()
    for (subject, span), outputs in groupby(plan.steps, lambda output: output[:2]):
        lines = [line for _, _, step in outputs for line in _step_lines(step, 0, seen)]
        yield Lines(lines, joined([subject or label("The market"), year_or_span(span)], ", "))


def _step_lines(step: Step, depth: int, seen: set[int]) -> Iterator[Text]:
    line = joined(["  " * depth, step.figure, " = ", step.words or as_decimal(step.value)], "")
    if step.inputs and id(step) in seen:
        yield joined([line, label("(as above)")], "  ")
        return
    seen.add(id(step))
    origin = label("position {positions}", positions=ranges(step.positions)) if step.positions else step.source
    yield joined([line, step.formula, joined(["[", origin, "]"], "") if origin else None], "  ")
    for part in step.inputs:
        yield from _step_lines(part, depth + 1, seen)


def _recording(receipt: Receipt) -> Message:
    if receipt.position == receipt.before:
        nothing = Message("import.nothing_new", "Nothing new to record. The ledger is still at position {position}.")
        return nothing.filled(position=receipt.position)
    return Message(
        "plan.recorded",
        "Recorded at positions {first} to {last}: {new:,} new, {corrected:,} corrected.",
        first=receipt.before + 1,
        last=receipt.position,
        new=sum(receipt.new.values()),
        corrected=sum(receipt.corrected.values()),
    )
