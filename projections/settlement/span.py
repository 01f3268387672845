"""Settles a span a day at a time, and then closes it."""

from collections.abc import Callable, Mapping
from datetime import date

from domain.market_time import Span
from domain.messages import Message
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.metering.empty_days import refuse_empty_days
from projections.planning import stale_plans
from projections.settlement.closing import close_span
from projections.settlement.day import Engine, SettledDay, settling
from projections.settlement.inputs import complete_days
from projections.settlement.result import DayResult, day_result
from projections.settlement.settlement import LINES, Settlement, Shared, total

__all__ = ["LINES", "TO_SETTLE", "OnDay", "Settlement", "Shared", "settle", "total"]

TO_SETTLE = Message("doing.to_settle", "settle")
OnDay = Callable[[SettledDay], None]


def settle(
    facts: Facts,
    span: Span,
    on_day: OnDay | None = None,
    digest: bool = False,
    unchanged: Mapping[date, DayResult] | None = None,
    on_result: Callable[[SettledDay, DayResult], None] | None = None,
) -> Settlement:
    """`unchanged` holds days that no fact has reached since they were settled. With `on_day`, none is reused.

    `on_result` is given each day that is settled here, even if another day has gaps.
    """
    refuse_empty_days(facts, span, TO_SETTLE)
    engine = Engine(facts)
    gaps = Findings()
    reusable = unchanged if unchanged and not on_day else {}

    def result_of(day: date) -> DayResult:
        if day in reusable and (reusable[day].digest or not digest):
            return reusable[day]
        settled = engine.settle(day)
        result = day_result(settled, engine.retail, digest=digest)
        if on_result:
            on_result(settled, result)
        if on_day and not gaps:
            on_day(settled)
        return result

    results = list(complete_days(span, result_of, gaps))
    gaps.refuse(settling(span))
    settlement = close_span(facts, span, results)
    settlement.notices.extend(stale_plans(facts, span))
    return settlement
