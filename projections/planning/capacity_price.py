"""CAN for each period of a month, from the year's simulation."""

from dataclasses import dataclass
from fractions import Fraction

from domain.event import Recorded
from domain.exact import MICRO, MILLI
from domain.facts.series import PricesPublished
from domain.market_time import Span
from domain.messages import Message
from domain.planning import capacity_price as rules
from domain.planning.keys import months_of, year_span
from domain.planning.market_tables import (
    NATIONAL,
    NewPlantListed,
    PeakLoadForecast,
    SystemLoadForecast,
    YearAheadOutputSimulated,
    YearAheadPriceSimulated,
)
from domain.planning.numbers import as_decimal
from domain.planning.workings import Task
from projections.planning.book import PlanBook, once
from projections.planning.curves import Curve, periods_of
from projections.planning.outputs import Output, SeriesOutput, Working
from projections.planning.steps import Step, given, plan_lacks, total, worked


@dataclass(frozen=True)
class _Year:
    plant: str
    mean_kw: Step
    month_shortfalls: list[Step]
    notices: list[Message]


def _full_cost(listed: Recorded[NewPlantListed], source: str) -> Step:
    terms = (given(listed, column) for column in ("fixed_price", "pricing_kwh", "simulated_kwh", "variable_price"))
    formula = "fixed_price × pricing_kwh / simulated_kwh + variable_price"
    return worked(f"full_cost of {listed.event.plant}", rules.full_cost(listed.event), formula, source, *terms)


def _best_new_plant(book: PlanBook, year: int, source: str) -> tuple[NewPlantListed, Step]:
    listed = rules.shortlist(book.facts.records(NewPlantListed, year_span(year)))
    if not (left := [plant for plant in listed if not plant.passed_over]):
        raise plan_lacks(
            Message(
                "plan.new_plant_missing",
                "new_plants for {year}: a base-load coal or combined-cycle plant, in full operation before "
                "{year} and not passed over",
                year=year,
            )
        )
    costs = [_full_cost(book.recorded(plant), source) for plant in left]
    formula = Message("formula.lowest_cost", "the lowest, which is {plant}'s", plant=left[0].plant)
    return left[0], worked("full_cost", costs[0].value, formula, source, *costs)


@once
def _load(book: PlanBook, month: Span) -> Curve:
    return Curve.read(book, SystemLoadForecast, NATIONAL, periods_of(book, month))


def _peak(book: PlanBook, month: Span) -> Step:
    if stated := book.find(PeakLoadForecast, month):
        return given(stated, "peak_mw")
    if not any(_load(book, month).positions):
        raise plan_lacks(
            Message(
                "plan.peak_missing",
                "peak_loads or system_loads for {month}, as for every month of the year",
                month=month,
            )
        )
    return _load(book, month).whole("peak_mw", Fraction(max(_load(book, month).complete()), MILLI))


@once
def _year(book: PlanBook, year: int) -> _Year:
    span = year_span(year)
    cites = book.method(span.first).cites
    best, cost = _best_new_plant(book, year, cites.best_new_plant)
    source = cites.capacity_price
    periods = periods_of(book, span)
    output = Curve.read(book, YearAheadOutputSimulated, best.plant, periods)
    smp = Curve.read(book, YearAheadPriceSimulated, NATIONAL, periods)
    earned = sum(wh * price for wh, price in zip(output.complete(), smp.complete(), strict=True))
    energy = output.whole()
    prices = smp.whole("mean expected_smp", smp.whole().value / len(periods))
    revenue = worked(
        "revenue", Fraction(earned, MILLI * MICRO), "Σ year_ahead_kwh × expected_smp", source, energy, prices
    )
    amount = rules.yearly_shortfall(cost.value, energy.value, revenue.value)
    shortfall = worked("year_shortfall", amount, "R(full_cost × Σ year_ahead_kwh − revenue)", source, cost, revenue)
    formula = Message("formula.mean_kw", "Σ year_ahead_kwh / the year's hours")
    mean_kw = worked("mean_kw", energy.value / (24 * len(span)), formula, source, energy)
    return _Year(best.plant, mean_kw, _by_month(book, year, shortfall), _mismatch(best, energy))


def _by_month(book: PlanBook, year: int, shortfall: Step) -> list[Step]:
    peaks = [_peak(book, month) for month in months_of(year)]
    amounts = rules.monthly_shortfalls(int(shortfall.value), [peak.value for peak in peaks])
    formula = Message("formula.month_shortfall", "year_shortfall apportioned by peak_mw")
    all_peaks = total("Σ peak_mw", peaks)
    return [
        worked("month_shortfall", amount, formula, shortfall.source, peak, all_peaks, shortfall)
        for amount, peak in zip(amounts, peaks, strict=True)
    ]


def _mismatch(best: NewPlantListed, energy: Step) -> list[Message]:
    if Fraction(best.simulated_kwh) == energy.value:
        return []
    differs = Message(
        "plan.simulated_differs",
        "{plant}: new_plants has simulated_kwh {listed:,}, but its year_ahead_output comes to {summed:,}.",
    )
    return [differs.filled(plant=best.plant, listed=as_decimal(best.simulated_kwh), summed=as_decimal(energy.value))]


def work_capacity_price(book: PlanBook, task: Task) -> Working:
    year = _year(book, task.first_day.year)
    load = _load(book, task.span)
    shortfall = year.month_shortfalls[task.first_day.month - 1]
    hours = [Fraction(1, period.per_hour) for period in load.periods]
    decimals = book.registry.rulebook(task.first_day).can_decimals
    prices = rules.capacity_prices(int(shortfall.value), year.mean_kw.value, load.complete(), hours, decimals)

    def step(price: Fraction, *own: Step) -> Step:
        formula = f"R{decimals}(month_shortfall × load_mw / (mean_kw × Σ load_mw × h))"
        return worked("can", price, formula, shortfall.source, *own, load.whole(), year.mean_kw, shortfall)

    def why(index: int) -> Step:
        return step(Fraction(prices[index], MICRO), load.at(index))

    mean = step(Fraction(sum(prices), MICRO * len(prices)))
    series = SeriesOutput("", task.span, mean, PricesPublished, "can", load.periods, prices, why)
    return Working(task, [Output(year.plant, task.span, shortfall), series], year.notices)
