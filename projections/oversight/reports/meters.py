"""A party's meter readings, as they are published to it (C45 Art. 74(2))."""

from collections.abc import Iterator

from domain.errors import NotFound
from domain.exact import MILLI, unscaled
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.market_time import INTERVALS
from domain.messages import Message, Term, label, terms
from projections.oversight.reports.asked import Asked
from projections.oversight.sections import Cell, Section

NAMES = terms("metered", "estimated", "missing")


def readings(asked: Asked) -> Iterator[Section]:
    day = asked.span.first
    own = [meter.meter for meter in asked.registry.meters.on(day) if asked.view.holds("meter", meter.meter, day)]
    if not own:
        raise NotFound(Message("report.no_meters", "{party} has no meter on {day}.", party=asked.party, day=day))
    found: dict[tuple[str, int], list[Cell]] = {}
    for table, source in ((ReadingsEstimated, "estimated"), (MeterRead, "metered")):  # a real reading wins
        for sheet in asked.facts.sheets(table, asked.span, own):
            for interval, exported, imported in zip(sheet.slots, sheet.exports, sheet.imports, strict=True):
                found[sheet.subject, interval] = [unscaled(exported, MILLI), unscaled(imported, MILLI), Term(source)]
    rows: list[list[Cell]] = [
        [meter, str(interval), *found.get((meter, interval), [None, None, Term("missing")])]
        for meter in own
        for interval in range(1, INTERVALS + 1)
    ]
    columns = [label("Meter"), label("Interval"), label("Export (kWh)"), label("Import (kWh)"), label("Source")]
    yield Section(label("Meter readings"), columns, rows)
