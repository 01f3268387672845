"""An order in the dispatch log is known by its id, so a later export can move it, cancel it or outrank it."""

from datetime import timedelta
from typing import NamedTuple

from domain.event import Source
from domain.facts.fact import Batch, Entry, FactRetracted
from domain.facts.timed import NO_ORDER_ID, DispatchOrdersIssued
from domain.market_time import ALWAYS, Span
from projections.facts.in_force import Facts

_FURTHEST_MOVE = timedelta(days=62)


def is_later_order(cell: tuple[int, int], other: tuple[int, int]) -> bool:
    """Of two logged orders for a unit in the same second, the higher id wins."""
    return cell[1] > other[1] > NO_ORDER_ID


class Displaced(NamedTuple):
    """The recorded orders that a batch shows as cancelled, as moving nothing, or at another time."""

    retractions: list[Entry]
    overwritten: set[tuple[str, int]]  # the key and second of each whose second the batch gives to another order


def displaced_orders(facts: Facts, batch: Batch) -> Displaced:
    logged = [(e.fact, e.source) for e in batch.entries if isinstance(e.fact, DispatchOrdersIssued)]
    logged = [(sheet, source) for sheet, source in logged if any(sheet.order_ids)]
    mentioned = {(unit, order_id): source for unit, order_id, source in batch.cancelled_orders}
    stated: dict[tuple[str, int], set[int]] = {}
    for sheet, source in logged:
        for index, (slot, order_id) in enumerate(zip(sheet.slots, sheet.order_ids, strict=True)):
            mentioned[sheet.subject, order_id] = _row(source, index)
            stated.setdefault((sheet.key(), slot), set()).add(order_id)
    days = [*batch.logged_days, *(sheet.day for sheet, _ in logged)]
    span = Span(min(days) - _FURTHEST_MOVE, max(days) + _FURTHEST_MOVE) if days else ALWAYS
    displaced = Displaced([], set())
    for sheet in facts.sheets(DispatchOrdersIssued, span, {unit for unit, _ in mentioned}):
        for slot, order_id in zip(sheet.slots, sheet.order_ids, strict=True):
            if not order_id or (sheet.subject, order_id) not in mentioned:
                continue
            if (sheet.key(), slot) not in stated:
                retraction = FactRetracted(kind=sheet.KIND, fact_key=sheet.key(), slots=(slot,))
                displaced.retractions.append(Entry(retraction, mentioned[sheet.subject, order_id]))
            elif order_id not in stated[sheet.key(), slot]:
                displaced.overwritten.add((sheet.key(), slot))
    return displaced


def _row(source: Source, index: int) -> Source:
    return source.model_copy(update={"rows": source.rows[index : index + 1]})
