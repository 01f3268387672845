"""A party's objection to a day's meter data (C45 Art. 74(2)(c))."""

from datetime import date, time, timedelta

from domain.errors import IllegalMove
from domain.facts.agreed import MeterDataObjectedTo
from domain.facts.values import one_line
from domain.market_time import Span
from domain.messages import Message, label
from domain.procedure.articles import CIRCULAR_45, cite
from domain.procedure.life_cycle import Due
from ledger.billing.procedure import step_day
from ledger.context import Context
from projections.statements.life_cycles import participant_of

_CLOSED = Message(
    "meters.objection_closed",
    "An objection to the meter data of {day} is taken from the next day until {hour} on {last} ({article}).",
)


def object_to_meter_data(context: Context, day: date, by: str, reason: str, on: date | None) -> MeterDataObjectedTo:
    on = step_day(context, on)
    due = Due(day + timedelta(days=4), time(12))
    if on <= day or due.is_past(on, context.time_on(on)):
        raise IllegalMove(_CLOSED.filled(day=day, hour=due.hour, last=due.on, article=cite(CIRCULAR_45, "74(2)(c)")))
    reason = one_line(reason, label("The reason"))
    with context.writing(reason) as writer:
        facts = context.facts(writer.base.position)
        objection = MeterDataObjectedTo(day=day, by=participant_of(facts, by, Span.of_day(day)), on=on, reason=reason)
        if all(found.event != objection for found in facts.reader.streams(objection.KIND, [objection.key()])):
            writer.append(objection)
    return objection
