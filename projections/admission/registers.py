"""A register that is a thousandth of its intervals is refused. Readings that show one up are recorded."""

from collections.abc import Iterator, Sequence

from domain.facts.fact import Batch
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.market_time import Span
from domain.messages import Message, Option
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.metering.thousandths import REGISTERS, doubtful_intervals, registers_in, thousandths

_REFUSED = Message(
    "register.thousandth_refused",
    "{place}: {thousandth}. If it is in MWh, say so in its heading or give {measure} MWh. "
    "If its point separates thousands, give {decimal} comma.",
)
_BARS_ISSUE = Message(
    "register.thousandth_recorded", "{thousandth}. The month cannot be issued until the register is corrected."
)


def register_problems(before: Facts, after: Facts, batch: Batch) -> Iterator[Message]:
    offered = {entry.fact: entry.source for entry in batch.entries if isinstance(entry.fact, REGISTERS)}
    found = thousandths(after, list(offered))
    recorded = [t.register for t in found if t.register in registers_in(before, t.register.market_days())]
    came_first = set(recorded) - {thousandth.register for thousandth in thousandths(before, recorded)}
    for thousandth in found:
        if thousandth.register not in came_first:
            yield _REFUSED.filled(
                place=offered[thousandth.register].where(),
                thousandth=thousandth.message(),
                measure=Option("measure"),
                decimal=Option("decimal"),
            )


def thousandth_notices(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    readings = [change.event for change in changes if isinstance(change.event, MeterRead)]
    estimates = [change.event for change in changes if isinstance(change.event, ReadingsEstimated)]
    months = {Span.month_of(sheet.day) for sheet in (*readings, *estimates)}
    for thousandth in thousandths(after, [register for month in months for register in registers_in(after, month)]):
        yield _BARS_ISSUE.filled(thousandth=thousandth.message())
    if readings:
        days = {sheet.day for sheet in readings}
        yield from doubtful_intervals(after, days, {sheet.subject for sheet in readings}).messages()
