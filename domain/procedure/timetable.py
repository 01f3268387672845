"""Each rulebook's fixed deadlines with their articles, and the dates that they fall on."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import TypeVar

from domain.market_time import Span
from domain.messages import Message
from domain.procedure import articles as law
from domain.procedure import deadlines as steps
from domain.procedure.deadlines import Daily, Monthly
from domain.procedure.working_days import WorkingDays
from domain.rulebooks import default_rulebook

Articles = Mapping[Daily | Monthly, str]
Timetable = dict[Daily | Monthly, Message]
S = TypeVar("S", Daily, Monthly)


def _in(instrument: Message, articles: Articles) -> Timetable:
    return {step: law.cite(instrument, article) for step, article in articles.items()}


def _of_a_circular(circular: Message, metering: str, prices: int, data: int) -> Timetable:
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
    return _in(circular, articles)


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
_DECISION_13 = _in(law.DECISION_13, {**_DAYS_EVENTS, steps.BUYERS_DATA: "21(5)"})
_APPENDIX_IV: Articles = {
    steps.BUYERS_DATA: "1(2)",
    steps.OUTAGES_FORM: "1(3)",
    steps.SEND_MONTHS_EVENTS: "2(1)",
    steps.AGREE_MONTHS_EVENTS: "2(2)",
}
_APPENDICES = _in(law.APPENDIX_III, _DAYS_EVENTS) | _in(law.APPENDIX_IV, _APPENDIX_IV)

TIMETABLES: Mapping[str, Timetable] = {
    "vcgm-2012": _in(law.DECISION_23, _DECISION_23),
    "vwem-2019": _DECISION_13 | _of_a_circular(law.CIRCULAR_45, "74(2)(e)", prices=85, data=101),
    "vwem-2025": _APPENDICES | _of_a_circular(law.CIRCULAR_16, "76(2)(g)", prices=87, data=104),
    # Circular 16's appendices stand in for Circular 29's.
    "vwem-2026": _APPENDICES | _of_a_circular(law.CIRCULAR_29, "81(2)(g)", prices=92, data=109),
}


@dataclass(frozen=True)
class Deadline:
    on: date
    hour: str
    role: str
    about: str  # the trading day or the month
    text: Message
    step: str
    article: Message

    def __iter__(self) -> Iterator[object]:
        """Scripts unpack it into five."""
        return iter((self.on, self.hour, self.role, self.about, self.text))


def as_set_by(rulebook: str, step: S) -> S:
    """The step with that rulebook's own time, if it has one."""
    own = (each for each in TIMETABLES[rulebook] if isinstance(each, type(step)) and each.name == step.name)
    return next(own, step)


def timetable(
    span: Span, calendar: WorkingDays, rulebook_on: Callable[[date], str] = default_rulebook
) -> list[Deadline]:
    """For each day of the span, and each month that ends in it, under that day's rulebook."""
    found = (deadline for day in span for deadline in _set_by(day, TIMETABLES[rulebook_on(day)], calendar))
    return sorted(found, key=lambda deadline: (deadline.on, deadline.hour or "24:00", *map(str, deadline)))


def article_of(rulebook: str, step: Daily | Monthly) -> Message | None:
    return TIMETABLES[rulebook].get(step)


def _set_by(day: date, articles: Timetable, calendar: WorkingDays) -> Iterator[Deadline]:
    month = Span.month_of(day)
    for step, article in articles.items():
        if isinstance(step, Daily):
            due = step.due(day)
            yield Deadline(due.on, due.hour, step.role, str(day), step.text, step.name, article)
        elif day == month.last:
            yield Deadline(step.for_month(month, calendar), "", step.role, str(month), step.text, step.name, article)
