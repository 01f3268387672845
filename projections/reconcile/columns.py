"""The figures that statements have beside those of the result tables."""

from decimal import Decimal

from domain.exact import ABSENT, MICRO, MILLI, plain
from projections.differences import figures
from projections.settlement import tables
from projections.statements.summaries import SUBTOTALS

_PRICES = "deviation_price bid_price opportunity_cost contract_price retail_price uplift_price capacity_price kpp"
SCALES = tables.SCALES | dict.fromkeys(_PRICES.split(), MICRO) | dict.fromkeys(("reserve_mw", "capacity"), MILLI)
MONEY = figures.MONEY | {*SUBTOTALS, "energy_or_less_rdu", "spot_total", "amount", "net", "vat", "total"}


def in_units(column: str, value: int) -> int | Decimal | None:
    if value == ABSENT:
        return None
    return Decimal(plain(value, SCALES[column])) if column in SCALES else value


def last_place(printed: Decimal) -> Decimal:
    """What its last decimal is worth: 0.01 for 12.34. A price has at most six."""
    return Decimal(1).scaleb(max(min(int(printed.normalize().as_tuple().exponent), 0), -6))


def is_price(column: str) -> bool:
    return SCALES.get(column) == MICRO
