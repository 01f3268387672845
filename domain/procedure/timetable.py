"""Each rulebook's fixed deadlines with their articles, and the dates that they fall on."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple, TypeVar

from domain.billing.working_days import WorkingDays
from domain.market_time import Span
from domain.procedure import deadlines as steps
from domain.procedure.deadlines import Daily, Monthly
from domain.rulebooks import default_rulebook

Articles = Mapping[Daily | Monthly, str]
S = TypeVar("S", Daily, Monthly)


def _in(instrument: str, articles: Articles) -> dict[Daily | Monthly, str]:
    return {step: f"{instrument} Art. {article}" for step, article in articles.items()}


def _of_a_circular(circular: str, metering: str, prices: int, data: int) -> dict[Daily | Monthly, str]:
    """The three circulars set the same times, in articles that follow each other in the same way."""
    daily = data + 1
    monthly = data + 2
    articles: Articles = {
        steps.GENERATORS_PRICES: f"{prices}(1)",
        steps.EXPECTED_PRICES: f"{prices}(2)",
        steps.BUYERS_PRICES: f"{prices}(3)",
        steps.PLANTS_DATA: f"{data}",
        steps.GENERATORS_STATEMENT: f"{daily}(1)",
        steps.BUYERS_STATEMENT: f"{daily}(2)",
        steps.ACCEPT_STATEMENT: f"{daily}(3)",
        steps.FINAL_STATEMENT: f"{daily}(4)",
        steps.REGISTER_RECORD: metering,
        steps.REGISTER_DIFFERENCE: f"{monthly}(2)",
        steps.MONTHLY_STATEMENT: f"{monthly}(3)",
    }
    return _in(f"{circular},", articles)


_DECISION_23: Articles = {
    steps.SEND_READINGS: "36(1)",
    steps.GENERATORS_PRICES: "36(2)",
    steps.PLANTS_DATA: "36(2)",
    replace(steps.GENERATORS_STATEMENT, days=3, at=None): "36(3)",
    replace(steps.ACCEPT_STATEMENT, days=5, at=None): "36(4)",
    replace(steps.FINAL_STATEMENT, at=None): "36(5)",
    replace(steps.MONTHLY_STATEMENT, working_days=10): "36(6)",
    steps.SEND_INVOICE: "37(1)",
    steps.PAY_INVOICE: "37(4)",
}
_DAYS_EVENTS: Articles = {steps.DECLARE_EVENTS: "21(1)", steps.CONFIRM_EVENTS: "21(2)", steps.CHECK_METERS: "21(3)"}
_DECISION_13 = _in("Decision 13,", {**_DAYS_EVENTS, steps.BUYERS_DATA: "21(5)"})
_APPENDIX_IV: Articles = {
    steps.BUYERS_DATA: "1(2)",
    steps.OUTAGES_FORM: "1(3)",
    steps.SEND_MONTHS_EVENTS: "2(1)",
    steps.AGREE_MONTHS_EVENTS: "2(2)",
}
_APPENDICES = _in("Circular 16, App. III", _DAYS_EVENTS) | _in("Circular 16, App. IV", _APPENDIX_IV)

TIMETABLES: Mapping[str, Articles] = {
    "vcgm-2012": _in("Decision 23,", _DECISION_23),
    "vwem-2019": _DECISION_13 | _of_a_circular("Circular 45", "74(2)(e)", prices=85, data=101),
    "vwem-2025": _APPENDICES | _of_a_circular("Circular 16", "76(2)(g)", prices=87, data=104),
    # Circular 16's appendices stand in for Circular 29's.
    "vwem-2026": _APPENDICES | _of_a_circular("Circular 29", "81(2)(g)", prices=92, data=109),
}


class _Due(NamedTuple):
    on: date
    hour: str
    role: str
    about: str  # the trading day or the month
    text: str


class Deadline(_Due):
    """The step's name and article stand outside the tuple, which scripts unpack into five."""

    step = ""
    article = ""


def as_set_by(rulebook: str, step: S) -> S:
    """The step with that rulebook's own time, if it has one."""
    own = (each for each in TIMETABLES[rulebook] if isinstance(each, type(step)) and each.name == step.name)
    return next(own, step)


def timetable(
    span: Span, calendar: WorkingDays, rulebook_on: Callable[[date], str] = default_rulebook
) -> list[Deadline]:
    """For each day of the span, and each month that ends in it, under that day's rulebook."""
    found = (deadline for day in span for deadline in _set_by(day, TIMETABLES[rulebook_on(day)], calendar))
    return sorted(found, key=lambda deadline: (deadline.on, deadline.hour or "24:00", deadline))


def _set_by(day: date, articles: Articles, calendar: WorkingDays) -> Iterator[Deadline]:
    month = Span.month_of(day)
    for step, article in articles.items():
        if isinstance(step, Daily):
            deadline = Deadline(step.for_day(day), step.hour, step.role, str(day), step.text)
        elif day == month.last:
            deadline = Deadline(step.for_month(month, calendar), "", step.role, str(month), step.text)
        else:
            continue
        deadline.step = step.name
        deadline.article = article
        yield deadline
