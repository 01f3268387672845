"""A register that is a thousandth of its intervals is refused. Readings that show one up are recorded."""

from collections.abc import Iterator, Sequence

from domain.facts.fact import Batch
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.market_time import Span
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.metering.thousandths import REGISTERS, doubtful_intervals, registers_in, thousandths

_ADVICE = (
    "If it is in MWh, say so in its heading or give --measure MWh. "
    "If its point separates thousands, give --decimal comma"
)


def register_problems(before: Facts, after: Facts, batch: Batch) -> Iterator[str]:
    offered = {entry.fact: entry.source for entry in batch.entries if isinstance(entry.fact, REGISTERS)}
    found = thousandths(after, list(offered))
    recorded = [t.register for t in found if t.register in registers_in(before, t.register.market_days())]
    came_first = set(recorded) - {thousandth.register for thousandth in thousandths(before, recorded)}
    for thousandth in found:
        if thousandth.register not in came_first:
            yield f"{offered[thousandth.register].place()}: {thousandth}. {_ADVICE}."


def thousandth_notices(after: Facts, changes: Sequence[Change]) -> Iterator[str]:
    readings = [change.event for change in changes if isinstance(change.event, MeterRead)]
    estimates = [change.event for change in changes if isinstance(change.event, ReadingsEstimated)]
    months = {Span.month_of(sheet.day) for sheet in (*readings, *estimates)}
    for thousandth in thousandths(after, [register for month in months for register in registers_in(after, month)]):
        yield f"{thousandth}. The month cannot be issued until the register is corrected."
    if readings:
        days = {sheet.day for sheet in readings}
        yield from doubtful_intervals(after, days, {sheet.subject for sheet in readings}).lines()
