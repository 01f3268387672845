"""The findings of a year's audit, other than its replays (C45 Art. 125(1)). None of them fails it."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.facts.table_labels import table_label
from domain.invoices import MonthIssued
from domain.market_time import Span, market_time
from domain.messages import Message, Term, joined, label
from domain.oversight.reports import AuditArranged, months_in
from ledger.context import Context
from ledger.oversight.deadlines_met import OUTCOMES, Judged, judge_deadlines
from ledger.store.chain import filed_days
from projections.dependencies.kinds import changes_figures
from projections.facts.in_force import Facts
from projections.invoices import issued
from projections.oversight.sections import Cell, Section
from projections.settlement.day import Engine
from projections.statements.life_cycles import statement_lives

_MONTH = label("Month")
_DATES_ONLY = label(
    "A statement's date is on record and its hour is not, so one sent on the last day counts as in time. "
    "A step whose date the ledger does not hold is not checked."
)


@dataclass(frozen=True)
class YearFindings:
    data: list[Section]
    steps: list[Section]
    procedure: list[Section]


def year_findings(context: Context, year: Span, position: int) -> YearFindings:
    facts = context.facts(position)
    engine = Engine(facts)
    days = [day for day in context.source.days_with(MeterRead.KIND) if day in year]
    months = sorted({Span.month_of(day) for day in days})
    gaps: list[list[Cell]] = [
        [month, label("No meter reading is on record.")] for month in months_in(year) if month not in months
    ]
    gaps += ([month, gap] for month in months for gap in engine.gaps_of(month).messages())
    return YearFindings(
        data=[
            Section(label("Gaps"), [_MONTH, label("What is missing")], gaps),
            _estimates(facts, months),
            _corrections(context, facts, year),
        ],
        steps=[_rules_used(engine, months), _audits(facts)],
        procedure=_procedure([*judge_deadlines(facts, year, days)], context.today),
    )


def _estimates(facts: Facts, months: list[Span]) -> Section:
    intervals: Counter[tuple[Span, str]] = Counter()
    for month in months:
        for estimate in facts.sheets(ReadingsEstimated, month):
            real = facts.sheets(MeterRead, Span.of_day(estimate.day), [estimate.subject])
            intervals[month, estimate.subject] += len(set(estimate.slots).difference(*(each.slots for each in real)))
    rows: list[list[Cell]] = [[*key, count] for key, count in sorted(intervals.items()) if count]
    return Section(label("Estimates in use"), [_MONTH, label("Meter"), label("Intervals")], rows)


def _final_from(facts: Facts, year: Span) -> dict[date, int]:
    """For each day, the position from which its first final statement was worked."""
    finals = [(month.market_days(), month.position) for month in issued(facts, MonthIssued, year)]
    for (span, _), life in statement_lives(facts, year).items():
        finals += ((span, edition.position) for edition in life.editions if edition.stage == "final")
    return {day: position for span, position in sorted(finals, key=lambda final: -final[1]) for day in span}


def _corrections(context: Context, facts: Facts, year: Span) -> Section:
    final_from = _final_from(facts, year)
    counts: Counter[tuple[int, date, str, str, str]] = Counter()
    for header in context.source.headers(min(final_from.values(), default=facts.position) + 1, facts.position):
        if not changes_figures(header.kind):
            continue
        about = filed_days(header.first_day, header.last_day)
        days = [about.first] if len(about) == 1 else (day for day in final_from if day in about)
        if any(final_from.get(day, facts.position) < header.position for day in days):
            stamp = context.source.event(header.position).stamp
            if stamp.corrects:
                on = market_time(stamp.recorded_at).date()
                counts[stamp.batch, on, header.kind, stamp.recorder, stamp.reason] += 1
    columns = [label("Position"), label("Date"), label("Table"), label("Facts"), label("Recorded by"), label("Reason")]
    rows: list[list[Cell]] = [
        [str(batch), on, table_label(kind), count, recorder, reason]
        for (batch, on, kind, recorder, reason), count in counts.items()
    ]
    return Section(label("Corrections after a final statement"), columns, rows)


def _rules_used(engine: Engine, months: list[Span]) -> Section:
    rows: list[list[Cell]] = []
    for month in months:
        rulebooks = dict.fromkeys(engine.registry.rulebook(day).name for day in month)
        versions = sorted({str(each.engine_version) for each in issued(engine.facts, MonthIssued, month)})
        rows.append([month, ", ".join(rulebooks), ", ".join(versions) or label("not issued")])
    return Section(label("Rulebooks and engine versions"), [_MONTH, label("Rulebook"), label("Engine version")], rows)


def _audits(facts: Facts) -> Section:
    """A member pays for a special audit that it asks for, and the operator for the rest (Art. 125(5))."""
    columns = [label("Audit"), label("Kind"), label("Auditor"), label("Scope"), label("Received"), label("Paid by")]
    rows: list[list[Cell]] = [
        [each.audit, Term(each.kind), each.auditor, each.scope, each.received, each.requested_by or Term("operator")]
        for each in facts.records(AuditArranged)
    ]
    return Section(label("Audits on record"), columns, rows)


def _procedure(judged: list[Judged], today: date) -> list[Section]:
    counts: dict[tuple[Message, Message], Counter[str]] = {}
    for each in judged:
        counts.setdefault((each.text, each.article), Counter())[each.outcome(today)] += 1
    summary: list[list[Cell]] = [[*step, *(own[outcome] for outcome in OUTCOMES)] for step, own in counts.items()]
    failed: list[list[Cell]] = [
        [each.text, each.about, joined([each.due.on, each.due.hour]), each.done and each.done.on, Term(outcome)]
        for each in sorted(judged, key=lambda each: each.due.on)
        if (outcome := each.outcome(today)) in ("late", "missed")
    ]
    step = label("Step")
    columns = [step, label("About"), label("Due"), label("Done"), label("Result")]
    return [
        Section(
            label("The operator's deadlines"), [step, label("Article"), *map(Term, OUTCOMES)], summary, _DATES_ONLY
        ),
        Section(label("Deadlines that were not met"), columns, failed),
    ]
