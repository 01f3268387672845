"""An import as its preview shows it: what each row would do to the record, and to the charges."""

from domain.catalogue import TABLES
from domain.facts.fact import Batch
from domain.facts.metering import MeterRead
from domain.market_time import Span
from ledger.context import EventSource
from ledger.recording.approval import Approved, View
from projections.admission import find_changes
from projections.facts.in_force import Facts
from projections.facts.wording import describe, fact_name


def previewed_import(source: EventSource, batch: Batch) -> Approved:
    def view(facts: Facts) -> View:
        from projections.differences.effect import Proposed, effect

        changes = find_changes(facts, batch).changes
        parts: dict[str, str] = {}
        for change in changes:
            does = "; ".join(change.corrections) or f"new, {describe(change.event)}"
            name = fact_name(change.event)
            parts[name] = f"{parts[name]}; {does}" if name in parts else does
        timeline = source
        proposed = Proposed(timeline, facts.position, (change.event for change in changes))
        found = effect(proposed, {Span.month_of(day) for day in timeline.days_with(MeterRead.KIND)})
        for line in found.lines:
            parts[f"The effect on {line.line} of {' / '.join(filter(None, line.account))}"] = f"{line.change:+,} đ"
        for vat in found.vat:
            parts[f"The effect on VAT of {' / '.join(filter(None, vat.account))}"] = f"{vat.change:+,} đ"
        return parts

    return Approved("what these files would do", view, TABLES, absent="no change")
