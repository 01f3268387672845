"""Breaks what a user asks for into tasks, one for each subject and year, month or week, and works them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.errors import MissingFacts, Refusal, StoreFailure
from domain.facts.fact import Record
from domain.facts.registry import THERMAL
from domain.facts.table_labels import either, table_label
from domain.market_time import FIRST_DAY, LAST_DAY, Span
from domain.messages import Message, joined, some_of
from domain.planning.contract_tables import PriceTermsAgreed, PrincipalRepaid, PrincipalScheduled
from domain.planning.keys import week_of, year_or_span, year_span
from domain.planning.market_tables import UnitMonthPlanned, WaterValued
from domain.planning.quantities import PlanCannotBeMet
from domain.planning.quantity_tables import (
    MonthAheadPlanned,
    MonthlyQuantityAgreed,
    MonthPlanned,
    OutputExpected,
    ReservoirClassed,
    YearPlanned,
)
from domain.planning.workings import Calculation, Task
from projections.planning.book import PlanBook
from projections.planning.capacity_price import work_capacity_price
from projections.planning.caps import bidding_units, work_hydro_cap, work_market_cap, work_thermal_cap
from projections.planning.contract_price import work_contract_price
from projections.planning.exchange_difference import work_exchange_difference
from projections.planning.months import work_year
from projections.planning.outputs import Working
from projections.planning.periods import work_periods
from projections.planning.steps import plan_lacks
from projections.planning.x1 import work_x1
from projections.planning.year import first_qc_day, is_weekly

MOST_DAYS = 366

WORK: dict[Calculation, Callable[[PlanBook, Task], Working]] = {
    "year": work_year,
    "qc": work_periods,
    "contract-price": work_contract_price,
    "exchange-difference": work_exchange_difference,
    "can": work_capacity_price,
    "thermal-cap": work_thermal_cap,
    "hydro-cap": work_hydro_cap,
    "market-cap": work_market_cap,
    "x1": work_x1,
}


def parse_when(when: str | int | Span) -> Span:
    """A span, or a year."""
    if re.fullmatch(r"[0-9]{4}", str(when).strip()):
        if not FIRST_DAY.year <= int(str(when)) <= LAST_DAY.year:
            raise Refusal(Message("plan.year_out_of_range", "The year {year} must be from 1990 to 2099.", year=when))
        return year_span(int(str(when)))
    if len(span := Span.parse(str(when))) > MOST_DAYS:
        raise Refusal(Message("plan.too_long", "Plan at most a year at a time, not {span}.", span=span))
    return span


@dataclass
class Agenda:
    """With no plant named, it takes those that have a plan, and notes the rest."""

    book: PlanBook
    span: Span
    plant: str | None = None
    tasks: list[Task] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)

    def each(self, whole: Callable[[date], Span]) -> list[Span]:
        return list(dict.fromkeys(map(whole, self.span)))

    def years(self) -> list[Span]:
        return self.each(lambda day: year_span(day.year))

    def add(self, calculation: Calculation, subject: str, spans: Iterable[Span]) -> None:
        self.tasks += [
            Task(calculation=calculation, subject=subject, first_day=s.first, last_day=s.last) for s in spans
        ]

    def planned(self, *tables: type[Record]) -> set[str]:
        return {record.about() for table in tables for record in self.book.facts.records(table, self.span)}

    def choose(self, candidates: Iterable[str], planned: set[str], wanted: str) -> list[str]:
        if self.plant:
            return [self.plant]
        if left_out := [name for name in candidates if name not in planned]:
            self.notices.append(
                Message(
                    "plan.left_out",
                    "Left out, with no {table} for {span}: {names}",
                    table=table_label(wanted),
                    span=year_or_span(self.span),
                    names=some_of(left_out),
                )
            )
        return [name for name in candidates if name in planned]

    def qc_plants(self) -> list[str]:
        return [p for p in self.book.registry.plants.by_id if any(self.book.has_qc(p, day) for day in self.span)]


def _years(agenda: Agenda) -> None:
    book = agenda.book
    planned = agenda.planned(YearPlanned, MonthPlanned, MonthAheadPlanned, MonthlyQuantityAgreed)
    for plant in agenda.choose(agenda.qc_plants(), planned, "monthly_plans"):
        if agenda.plant or not is_weekly(book, plant, first_qc_day(book, plant, agenda.span)):
            agenda.add("year", plant, agenda.years())


def _quantities(agenda: Agenda) -> None:
    book = agenda.book
    simulated = {sheet.subject for sheet in book.facts.sheets(OutputExpected, agenda.span)}
    for plant in agenda.choose(agenda.qc_plants(), simulated, "expected_output"):
        days = book.qc_days(plant, agenda.span) or [first_qc_day(book, plant, agenda.span)]
        spans = (week_of(day) if is_weekly(book, plant, day) else Span.month_of(day) for day in days)
        agenda.add("qc", plant, dict.fromkeys(spans))


def _contract_prices(agenda: Agenda) -> None:
    plants = {plant.plant: plant for day in agenda.span for plant in agenda.book.registry.plants.on(day)}
    planned = agenda.planned(PriceTermsAgreed)
    candidates = sorted(name for name, plant in plants.items() if plant.bids or name in planned)
    for plant in agenda.choose(candidates, planned, "price_terms"):
        agenda.add("contract-price", plant, agenda.each(Span.month_of))


def _exchange_differences(agenda: Agenda) -> None:
    unscheduled = {one.plant for one in agenda.book.facts.records(PrincipalRepaid, agenda.span) if one.currency}
    for plant in [agenda.plant] if agenda.plant else sorted(agenda.planned(PrincipalScheduled) | unscheduled):
        agenda.add("exchange-difference", plant, agenda.years())


def _bid_caps(agenda: Agenda) -> None:
    book = agenda.book
    thermal = bidding_units(agenda.book, agenda.span, THERMAL)
    if agenda.plant:
        units = [unit for unit, plant in thermal.items() if plant == agenda.plant]
    else:
        units = agenda.choose(thermal, agenda.planned(UnitMonthPlanned), "monthly_unit_plans")
    for unit in units:
        agenda.add("thermal-cap", unit, agenda.each(Span.month_of))
    hydro = sorted(set(bidding_units(book, agenda.span, ["hydro"]).values()))
    valued = agenda.planned(WaterValued)
    if valued and book.method(agenda.span.first).year_ahead:  # a small reservoir takes the others' water value
        valued |= agenda.planned(ReservoirClassed)
    for plant in agenda.choose(hydro, valued, "water_values"):
        agenda.add("hydro-cap", plant, agenda.each(week_of) if plant in hydro else [])


_AGENDAS: dict[str, tuple[Callable[[Agenda], None], list[str]]] = {
    "year": (_years, ["monthly_plans"]),
    "qc": (_quantities, ["expected_output"]),
    "contract-price": (_contract_prices, ["price_terms"]),
    "exchange-difference": (_exchange_differences, ["loan_schedules"]),
    "bid-caps": (_bid_caps, ["monthly_unit_plans", "water_values"]),
    "can": (lambda agenda: agenda.add("can", "", agenda.each(Span.month_of)), []),
    "x1": (lambda agenda: agenda.add("x1", "", agenda.each(Span.month_of)), []),
    "market-cap": (lambda agenda: agenda.add("market-cap", "", agenda.years()), []),
}


def agenda_for(book: PlanBook, figure: str, span: Span, plant: str | None) -> Agenda:
    if figure not in _AGENDAS:
        raise Refusal(
            Message(
                "plan.unknown_figure",
                "There is no planning figure {figure!r}. Choose from {figures}.",
                figure=figure[:60],
                figures=list(_AGENDAS),
            )
        )
    draw_up, tables = _AGENDAS[figure]
    if plant and not tables:
        raise Refusal(
            Message("plan.takes_no_plant", "{figure} is the whole market's, so it takes no plant.", figure=figure)
        )
    agenda = Agenda(book, span, book.plant(plant, span.first).plant if plant else None)
    draw_up(agenda)
    if not agenda.tasks:
        wanted = Message("plan.nothing_planned", "{table} for {plant} in {span}")
        whose = plant or Message("plan.any_plant", "any plant")
        raise plan_lacks(wanted.filled(table=either(map(table_label, tables)), plant=whose, span=span))
    return agenda


def work(book: PlanBook, tasks: Sequence[Task]) -> list[Working]:
    """Every task is tried, so that the user learns of all that is wrong at once."""
    workings = []
    gaps: dict[Message, None] = {}
    faults: dict[Message, list[Message]] = {}
    for task in tasks:
        try:
            workings.append(WORK[task.calculation](book, task))
        except MissingFacts as missing:
            gaps |= dict.fromkeys(missing.details)
        except StoreFailure:
            raise
        except Refusal as refusal:
            faults.setdefault(joined([task.subject, refusal.message], ": "), refusal.details)
    if faults:
        lines = [line for summary, problems in faults.items() for line in (summary, *problems)]
        lines += [Message("plan.missing", "missing: {what}", what=gap) for gap in gaps]
        raise PlanCannotBeMet(Message("plan.cannot_be_met", "The plan cannot be met."), lines)
    if gaps:
        raise plan_lacks(*gaps)
    return workings
