"""Facts whose slots are seconds of the day, and the chief of them: dispatch orders."""

from typing import Any, ClassVar

from domain.exact import MILLI, unscaled
from domain.facts.fact import Faults, Sheet, from_zero_to, outside
from domain.facts.values import MOST_MW
from domain.market_time import DAY_S
from domain.messages import Message, joined

# An order above this many times the unit's installed MW is refused. The bound lets replay find a month's opening
# level without reading every order ever given.
ORDER_CEILING = 4
NO_ORDER_ID = 0


class TimedSheet(Sheet):
    SLOT = "time"
    SLOTS = range(DAY_S)

    @classmethod
    def slot_label(cls, slot: int) -> str:
        return f"{slot // 3600:02d}:{slot // 60 % 60:02d}:{slot % 60:02d}"


class DispatchOrdersIssued(TimedSheet):
    KIND = "dispatch_orders"
    SUBJECT = "unit"
    COLUMNS = ("targets_kw", "order_ids")
    REFERS: ClassVar = {"subject": ("unit",)}

    targets_kw: tuple[int, ...]
    order_ids: tuple[int, ...]  # the dispatch log's `ID Lệnh`, or NO_ORDER_ID

    def cell_label(self, cell: Any) -> Message:
        target_kw, order_id = cell
        order = Message("cell.order", "(order {order})", order=order_id) if order_id else None
        return joined(["mw", unscaled(target_kw, MILLI), order])

    def faults(self) -> Faults:
        return outside(self.targets_kw, 0, MOST_MW * MILLI, from_zero_to("mw", MOST_MW))
