"""Planning figures worked from the plans in force, and compared with the figures on record.

Every settlement and explanation calls in here. The calculations are loaded only for a ledger that has used them.
"""

from typing import TYPE_CHECKING

from domain.event import Event
from domain.facts.parameters import ParameterSet
from domain.market_time import Span
from domain.planning.adjustment import QcAdjustmentEvent
from domain.planning.workings import SOURCE, PlanWorked
from projections.facts.in_force import Facts
from projections.findings import Finding

if TYPE_CHECKING:
    from projections.planning.steps import Step


def stale_plans(facts: Facts, span: Span) -> list[Finding]:
    """A notice for each worked figure in the span whose plan has changed, or that was worked for an earlier time."""
    mark = SOURCE.encode()
    planned = facts.histories(PlanWorked, span) or facts.histories(QcAdjustmentEvent, span)
    if not planned and not any(mark in parameter.stamp_json for parameter in facts.recorded(ParameterSet)):
        return []
    from projections.planning.stale import findings

    return findings(facts, span)


def how_planned(facts: Facts, fact: Event, period: int | None = None) -> "Step | None":
    """How a parameter, a charge or one period of a series was worked. None if it was imported and never worked."""
    days = Span.of_day(fact.valid_from) if isinstance(fact, ParameterSet) else fact.market_days()
    if not facts.histories(PlanWorked, days):
        return None
    from projections.planning.recorded_steps import recorded_step

    return recorded_step(facts, fact, period)
