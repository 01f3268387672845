"""Explains a scheduled MW."""

from datetime import date

from domain.errors import NotFound
from domain.messages import Message
from domain.scheduling.runs import Period
from ledger.context import AsOf, Context
from ledger.scheduling.schedules import with_its_facts
from projections.explain.leaves import Leaves
from projections.explain.node import Node
from projections.scheduling.explaining import ScheduledPower
from projections.scheduling.published import last_covering


def explain_scheduled(context: Context, subject: str, day: date, period: int, as_of: AsOf = None) -> Node:
    """From the last published schedule that covers the period."""
    if (publication := last_covering(context.facts(as_of), Period(day, period))) is None:
        message = Message("explain.no_schedule", "No published schedule covers period {period} of {day}.")
        raise NotFound(message.filled(period=period, day=day))
    found = with_its_facts(context, publication)
    then = found.inputs.horizon
    leaves = Leaves(then.facts, then.registry, lambda *_: ())
    return ScheduledPower(found, subject, Period(day, period), leaves).tree(publication)
