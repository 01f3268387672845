"""An order in the dispatch log is known by its id, so a later export can move it, cancel it or outrank it."""

from collections.abc import Iterator
from datetime import timedelta

from domain.event import Source
from domain.facts.fact import Batch, Entry, FactRetracted
from domain.facts.timed import NO_ORDER_ID, DispatchOrdersIssued
from domain.market_time import ALWAYS, Span
from projections.facts.in_force import Facts

_FURTHEST_MOVE = timedelta(days=62)


def is_later_order(cell: tuple[int, int], other: tuple[int, int]) -> bool:
    """Of two logged orders for a unit in the same second, the higher id wins."""
    return cell[1] > other[1] > NO_ORDER_ID


def displaced_orders(facts: Facts, batch: Batch) -> Iterator[Entry]:
    """Retractions of recorded orders that the batch shows as cancelled or at another time."""
    logged = [(e.fact, e.source) for e in batch.entries if isinstance(e.fact, DispatchOrdersIssued)]
    logged = [(sheet, source) for sheet, source in logged if any(sheet.order_ids)]
    mentioned = {(unit, order_id): source for unit, order_id, source in batch.cancelled_orders}
    for sheet, source in logged:
        for index, order_id in enumerate(sheet.order_ids):
            mentioned[sheet.subject, order_id] = _row(source, index)
    stated = {(sheet.key(), slot) for sheet, _ in logged for slot in sheet.slots}
    days = [sheet.day for sheet, _ in logged]
    span = Span(min(days) - _FURTHEST_MOVE, max(days) + _FURTHEST_MOVE) if days else ALWAYS
    for sheet in facts.sheets(DispatchOrdersIssued, span, {unit for unit, _ in mentioned}):
        for slot, order_id in zip(sheet.slots, sheet.order_ids, strict=True):
            if order_id and (sheet.subject, order_id) in mentioned and (sheet.key(), slot) not in stated:
                retraction = FactRetracted(kind=sheet.KIND, fact_key=sheet.key(), slots=(slot,))
                yield Entry(retraction, mentioned[sheet.subject, order_id])


def _row(source: Source, index: int) -> Source:
    return source.model_copy(update={"rows": source.rows[index : index + 1]})
