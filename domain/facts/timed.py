"""Facts whose slots are seconds of the day, and the chief of them: dispatch orders."""

from typing import Any, ClassVar

from domain.exact import MILLI, plain
from domain.facts.fact import Sheet, outside
from domain.facts.values import MOST_MW
from domain.market_time import DAY_S

# An order above this many times the unit's installed MW is refused. The bound lets replay find a month's opening
# level without reading every order ever given.
ORDER_CEILING = 4
NO_ORDER_ID = 0


class TimedSheet(Sheet):
    SLOT, SLOTS = "time", range(DAY_S)

    @classmethod
    def slot_name(cls, slot: int) -> str:
        return f"{slot // 3600:02d}:{slot // 60 % 60:02d}:{slot % 60:02d}"


class DispatchOrdersIssued(TimedSheet):
    KIND = "dispatch_orders"
    SUBJECT, COLUMNS = "unit", ("targets_kw", "order_ids")
    REFERS: ClassVar = {"subject": ("unit",)}

    targets_kw: tuple[int, ...]
    order_ids: tuple[int, ...]  # the dispatch log's `ID Lệnh`, or NO_ORDER_ID

    def show(self, cell: Any) -> str:
        return f"mw {plain(cell[0], MILLI)}" + (f" (order {cell[1]})" if cell[1] else "")

    def faults(self) -> list[tuple[int, str]]:
        return outside(self.targets_kw, 0, MOST_MW * MILLI, f"mw must be from 0 to {MOST_MW:,}")
