"""Each month's contract quantity before any adjustment."""

from datetime import date

from domain.errors import Refusal
from domain.exact import MILLI, round_half_away
from domain.facts.registry import THERMAL
from domain.facts.table_labels import table_label
from domain.market_time import Span
from domain.messages import Message, joined
from domain.planning import quantities
from domain.planning.keys import months_of, year_span
from domain.planning.quantity_tables import (
    MonthAheadPlanned,
    MonthlyQuantityAgreed,
    MonthPlanned,
    ReservoirClassed,
    YearPlanned,
)
from projections.planning.book import PlanBook, once
from projections.planning.steps import Step, column_of, given, if_given, plan_lacks, rows_for, total, worked

NO_PLANNED_QC = Message(
    "plan.no_planned_qc", "{plant} has no planned Qc in {span}: only direct thermal and hydro plants have one."
)
_BY_EXPECTED_OUTPUT = Message("formula.qc_month", "qc_year apportioned by expected_kwh")


def alpha_of(book: PlanBook, plant: str, day: date) -> Step:
    alpha = book.parameter("alpha", day, plant)
    quantities.check_alpha(alpha.value, book.method(day))
    return alpha


def is_weekly(book: PlanBook, plant: str, day: date) -> bool:
    """Before 2025, hydro with two days' to a week's storage has its Qc set by the week (C45 Art. 42)."""
    if not book.method(day).year_ahead or book.plant(plant, day).technology in THERMAL:
        return False
    return book.need_on(ReservoirClassed, plant, day).event.storage == "two_days_to_a_week"


def first_qc_day(book: PlanBook, plant: str, span: Span) -> date:
    if (day := next((day for day in span if book.has_qc(plant, day)), None)) is None:
        raise Refusal(NO_PLANNED_QC.filled(plant=plant, span=span))
    return day


def qc_months(book: PlanBook, plant: str, year: int) -> list[Span]:
    return [month for month in months_of(year) if any(book.has_qc(plant, day) for day in month)]


def planned_month(book: PlanBook, plant: str, month: Span) -> Step:
    if agreed := book.find(MonthlyQuantityAgreed, plant, month):
        kwh = given(agreed, "agreed_kwh")
        source = book.method(month.first).cites.agreed
        return worked("qc_month", round_half_away(kwh.value), "R(agreed_kwh)", source, kwh)
    day = first_qc_day(book, plant, month)
    if is_weekly(book, plant, day):
        raise plan_lacks(
            Message(
                "plan.weekly_qc",
                "{rows}: its Qc is otherwise set week by week",
                rows=rows_for("agreed_months", plant, month),
            )
        )
    if not book.method(day).year_ahead:
        return _month_ahead(book, plant, month, day)
    if _joins_mid_year(book, plant, month.first.year):
        planned = if_given(book.find(MonthAheadPlanned, plant, month), "planned_kwh")
        energy = planned[0] if planned else given(book.need(MonthPlanned, plant, month), "expected_kwh")
        return share_of("qc_month", alpha_of(book, plant, day), energy, "C45 Art. 36")
    return _year_ahead(book, plant, month.first.year)[month.first.month - 1]


def share_of(figure: str, alpha: Step, energy: Step, source: str) -> Step:
    kwh = quantities.contracted_share(alpha.value, energy.value)
    return worked(figure, kwh, f"R(alpha × {energy.figure})", source, alpha, energy)


def _joins_mid_year(book: PlanBook, plant: str, year: int) -> bool:
    """A plant that the year's plan already covers from January is not new, whenever its registration begins."""
    return not book.has_qc(plant, date(year, 1, 1)) and not book.find(MonthPlanned, plant, f"{year}-01")


@once
def _year_ahead(book: PlanBook, plant: str, year: int) -> list[Step]:
    day = first_qc_day(book, plant, year_span(year))
    expected = [given(plan, "expected_kwh") for plan in book.need_each(MonthPlanned, [plant], months_of(year))]
    plan = book.need(YearPlanned, plant, year)
    cites = book.method(day).cites
    terms = (
        alpha_of(book, plant, day),
        total("expected_year_kwh", expected),
        *(given(plan, column) for column in ("mean_output_kwh", "a", "b")),
    )
    year_kwh = quantities.yearly_quantity(*(term.value for term in terms))
    formula = "R(alpha × clamp(expected_year_kwh, a × mean_output_kwh, b × mean_output_kwh))"
    qc_year = worked("qc_year", year_kwh, formula, cites.year, *terms)
    months_kwh = quantities.monthly_quantities(year_kwh, [month.value for month in expected])
    return [
        worked("qc_month", kwh, _BY_EXPECTED_OUTPUT, cites.month, own, qc_year)
        for kwh, own in zip(months_kwh, expected, strict=True)
    ]


def _month_ahead(book: PlanBook, plant: str, month: Span, day: date) -> Step:
    planned = given(book.need(MonthAheadPlanned, plant, month), "planned_kwh")
    source = book.method(day).cites.month
    if (minimum := minimum_month(book, plant, month)) is None:
        return share_of("qc_month", alpha_of(book, plant, day), planned, source)
    share = share_of("qc_planned", alpha_of(book, plant, day), planned, source)
    return worked("qc_month", max(minimum.value, share.value), "max(qc_minimum, qc_planned)", source, minimum, share)


def minimum_month(book: PlanBook, plant: str, month: Span) -> Step | None:
    """From 2025. Hydro has none, nor has a new plant until its contract's figures are in (C16 Art. 29(3))."""
    year = month.first.year
    day = first_qc_day(book, plant, month)
    if book.plant(plant, day).technology not in THERMAL:
        return None
    if _joins_mid_year(book, plant, year) and not book.find(YearPlanned, plant, year):
        return None
    return _minimums(book, plant, year)[month]


@once
def _minimums(book: PlanBook, plant: str, year: int) -> dict[Span, Step]:
    own = qc_months(book, plant, year)
    first_days = (first_qc_day(book, plant, month) for month in own)
    day = next(day for day in first_days if not book.method(day).year_ahead)
    months = own if _joins_mid_year(book, plant, year) else months_of(year)
    source = book.method(day).cites.year
    plans = book.need_each(MonthPlanned, [plant], months)
    year_minimum = _yearly_minimum(book, plant, day)
    expected = [given(plan, "expected_kwh") for plan in plans]
    available = [planned_availability(book, plant, month) for month in months]
    spread = quantities.monthly_minimums(
        int(year_minimum.value), [int(kwh.value * MILLI) for kwh in expected], [int(kwh.value) for kwh in available]
    )
    shared = year_minimum, total("expected_year_kwh", expected), total("available_year_kwh", available)
    formula = Message(
        "formula.qc_minimum",
        "qc_minimum_year apportioned by expected_kwh, within available_kwh; at least long_term_minimum_kwh",
    )
    minimums = {}
    for month, plan, kwh, *limits in zip(months, plans, spread, expected, available, strict=True):
        long_term = if_given(plan, "long_term_minimum_kwh")
        floor = max([kwh, *(round_half_away(step.value) for step in long_term)])
        minimums[month] = worked("qc_minimum", floor, formula, source, *limits, *long_term, *shared)
    return minimums


def _yearly_minimum(book: PlanBook, plant: str, day: date) -> Step:
    plan = book.need(YearPlanned, plant, day.year)
    terms = [alpha_of(book, plant, day), *if_given(plan, "mean_output_kwh", "a", "long_term_minimum_kwh")]
    kwh = quantities.yearly_minimum(*(term.value for term in terms))
    formula = "R(max(alpha × a × mean_output_kwh, long_term_minimum_kwh))"
    return worked("qc_minimum_year", kwh, formula, book.method(day).cites.year, *terms)


@once
def planned_availability(book: PlanBook, plant: str, month: Span) -> Step:
    """As the year's plan has it, or else all that the plant's units could make."""
    if stated := if_given(book.find(MonthPlanned, plant, month), "available_kwh"):
        return stated[0]
    units = [unit for day in book.qc_days(plant, month) for unit in book.installed_mw(plant, day)]
    if not units:
        raise plan_lacks(column_of("available_kwh", joined([table_label(MonthPlanned.KIND), plant, month])))
    kwh = sum(unit.value for unit in units) * MILLI * 24
    formula = Message("formula.available_kwh", "installed_mw for every hour of the month")
    return worked("available_kwh", kwh, formula, "", *dict.fromkeys(units))
