"""Which one further file would let the next check reach the most đồng."""

from collections import Counter
from collections.abc import Mapping

from projections.findings import Findings
from projections.reconcile.addresses import Address
from projections.reconcile.ours import Known
from projections.reconcile.results import RESTATING, FurtherFile
from projections.reconcile.theirs import TheirRow

_AT_MARKET_PRICES = ("rsmp", "rcan", "cm1", "cm2", "cdn")
_BEARS_ON = {
    "meter_readings": (*_AT_MARKET_PRICES, "rout", "bulk_supply", "cdppa", "ccl", "cbl", "private_wire"),
    "prices": _AT_MARKET_PRICES,
    "contract_quantities": ("rc",),
    "buyer_quantities": ("cm2", "rc"),
    "buyer_charges": ("spot_total",),
    "bids": ("rbp", "rcon", "rdt"),
    "price_schedule": ("rbp", "rcon"),
    "dispatch_orders": ("rdu",),
}
"""The payments whose quantity or price each table gives. Of two that are worth the same, the earlier comes first."""


def further_files(
    addresses: Mapping[TheirRow, Address], known: Mapping[TheirRow, Known], closing_gaps: Findings
) -> list[FurtherFile]:
    for_the_month = {gap.wanted.table for gap in closing_gaps if gap.wanted}
    worth: Counter[str] = Counter()
    for row, ours in known.items():
        lacking = ours.lacking | for_the_month | ({"meter_readings"} if "meters" in ours.lacking else set())
        if not lacking or addresses[row].table in (*RESTATING, "sum"):
            continue
        for column, value in zip(row.columns, row.values, strict=True):
            if value and not row.parts_of(column):
                wanted = lacking - {"prices"} if _has_its_price(column, ours) else lacking
                worth.update({table: abs(int(value)) for table in wanted if column in _BEARS_ON.get(table, ())})
    found = [FurtherFile(table, worth[table]) for table in _BEARS_ON if worth[table]]
    return sorted(found, key=lambda file: -file.amount)


def _has_its_price(column: str, ours: Known) -> bool:
    """The public feed has SMP and no CAN, so one payment can be checked while the other cannot."""
    price = {"rsmp": "smp", "rcan": "can"}.get(column)
    return price in ours.values and price not in ours.on_trust
