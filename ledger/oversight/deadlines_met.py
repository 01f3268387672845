"""Whether the operator met each of a year's deadlines for which the ledger holds a date (C45 Art. 125(1)(d))."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Literal

from domain.facts.direct_purchase import ForwardContractSigned
from domain.invoices import MonthIssued
from domain.market_time import Span
from domain.messages import Message, label, terms
from domain.oversight.reports import AuditArranged, ReportPublished, months_in, year_span
from domain.procedure import deadlines as steps
from domain.procedure.articles import CIRCULAR_45, cite
from domain.procedure.life_cycle import Due
from domain.procedure.timetable import timetable
from ledger.billing.working_days import working_days
from ledger.oversight.reports import recorded
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.invoices import issued
from projections.oversight.reports.asked import Asked
from projections.oversight.reports.kinds import KINDS
from projections.oversight.reports.market import interventions_in
from projections.statements.life_cycles import statement_lives

Outcome = Literal["met", "late", "missed", "not_yet_due", "not_checked"]
OUTCOMES = terms(Outcome)
_SEND_AUDIT = label("Send on the auditor's report")
_STATEMENT_STEPS = {"generator": steps.GENERATORS_STATEMENT, "buyer": steps.BUYERS_STATEMENT}
_PRICE_STEPS = {False: (steps.GENERATORS_PRICES, steps.EXPECTED_PRICES), True: (steps.BUYERS_PRICES,)}
_DATED_STEPS = {
    step.name for step in (*_STATEMENT_STEPS.values(), *_PRICE_STEPS[False], *_PRICE_STEPS[True], steps.FINAL_STATEMENT)
} | {steps.MONTHLY_STATEMENT.name}


@dataclass(frozen=True)
class Judged:
    text: Message
    article: Message
    about: Span | str
    due: Due
    done: Due | None  # when it was done
    is_dated: bool = True  # the ledger would hold its date

    def outcome(self, today: date) -> Outcome:
        if not self.is_dated:
            return "not_checked"
        if self.done:
            return "late" if self.due.is_past(*self.done) else "met"
        return "missed" if self.due.is_past(today) else "not_yet_due"


def judge_deadlines(facts: Facts, year: Span, days: list[date]) -> Iterator[Judged]:
    """`days` are the year's trading days that are on record."""
    registry = Registry(facts)
    with_next = Span(year.first, year_span(year.first.year + 1).last)
    published = [found.event for found in recorded(facts, with_next)]
    done = _steps_done(facts, registry, year, published)
    covered = {*map(str, days), *(str(Span.month_of(day)) for day in days)}
    has_buyers = bool(registry.with_role("buyer"))
    for each in timetable(year, working_days(facts), lambda day: registry.rulebook(day).name):
        applies = has_buyers or each.step != steps.BUYERS_STATEMENT.name
        if each.role == "operator" and each.about in covered and applies:
            due = Due(each.on, time.fromisoformat(each.hour) if each.hour else None)
            at = done.get((each.step, each.about))
            yield Judged(each.text, each.article, Span.parse(each.about), due, at, each.step in _DATED_STEPS)
    yield from _reports(facts, year, days, published)
    for audit in facts.records(AuditArranged):
        if audit.send_by and audit.send_by.on in year:
            sent = Due(audit.sent) if audit.sent else None
            yield Judged(_SEND_AUDIT, cite(CIRCULAR_45, "125(6)"), audit.audit, audit.send_by, sent)


def _steps_done(
    facts: Facts, registry: Registry, year: Span, published: list[ReportPublished]
) -> dict[tuple[str, str], Due]:
    """By step and day or month. Statements count from the day on which the last party that got one did."""
    done: dict[tuple[str, str], Due] = {}
    for (span, party), life in statement_lives(facts, year).items():
        role = registry.participants[party].role if party in registry.participants else ""
        finals = [edition for edition in life.editions if edition.stage == "final"]
        for step, editions in ((_STATEMENT_STEPS.get(role), life.editions), (steps.FINAL_STATEMENT, finals)):
            if step and editions:
                key = step.name, str(span)
                done[key] = Due(max(editions[0].on, done.get(key, Due(date.min)).on))
    for month in sorted(issued(facts, MonthIssued, year), key=lambda month: month.revision):
        done.setdefault((steps.MONTHLY_STATEMENT.name, str(month.market_days())), Due(month.issued_on))
    for event in (event for event in published if event.report == "prices"):
        for step in (*_PRICE_STEPS[False], *_PRICE_STEPS[event.final]):
            done.setdefault((step.name, event.span), Due(event.on, event.at))
    return done


def _reports(facts: Facts, year: Span, days: list[date], published: list[ReportPublished]) -> Iterator[Judged]:
    """The timetable has the prices. A day's readings count from their first publication to any party."""
    first: dict[tuple[str, Span, bool], Due] = {}
    for event in published:
        if event.report == "meters" or not event.party:
            for final in {False, event.final}:
                first.setdefault((event.report, event.market_days(), final), Due(event.on, event.at))
    for name, span in _reports_due(facts, year, days):
        kind = KINDS[name]
        for final in (False, True) if kind.final_due else (False,):
            done = first.get((name, span, final))
            if kind.any_span:
                done = next(
                    (at for (other, days, _), at in first.items() if other == name and days.overlaps(span)), None
                )
            if due := kind.deadline(Asked(facts, span), final):
                title = label("{report}, final", report=kind.title) if final else kind.title
                yield Judged(title, kind.article, span, due, done)


def _reports_due(facts: Facts, year: Span, days: list[date]) -> Iterator[tuple[str, Span]]:
    months = [month for month in months_in(year) if any(day in month for day in days)]
    weeks = [Span(day - timedelta(days=6), day) for day in days if day.weekday() == 6 and day - timedelta(6) in days]
    next_year = year_span(year.first.year + 1)
    yield from ((name, Span.of_day(day)) for name in ("meters", "market") for day in days)
    yield from (("market", week) for week in weeks)
    yield from ((name, span) for name in ("market", "monitor") for span in (*months, year))
    yield "members", next_year
    yield from (("intervention", Span.of_day(event.start.date())) for event in interventions_in(Asked(facts, year)))
    running = [contract.validity() for contract in facts.records(ForwardContractSigned)]
    if traded := [month for month in months if any(map(month.overlaps, running))]:
        yield from ((name, month) for name in ("dppa-list", "dppa-03") for month in traded)
        yield from (("dppa-04", year), ("price-history", year), ("ineligible", next_year))
