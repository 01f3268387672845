"""The result columns in the order in which they are worked, each with those that it is worked from."""

from collections.abc import Collection

from projections.settlement.tables import PRICES

WORKED_FROM: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("qmq", "q", "qkh", "kwh", "qdd", "scheduled_mw", "qc_planned"), ()),
    **dict.fromkeys(("smp", "can", "k", "pb_min", "pb_max", "price"), ()),
    "fmp": ("smp", "can"),
    "cfmp": ("fmp", "k"),
    "qout": ("qmq",),
    "qdu": ("qmq", "qdd"),
    "qc": ("qc_planned", "qmq", "qdu"),
    "qbp": ("qmq", "qdu", "scheduled_mw", "qc"),
    "qcon": ("qmq", "qdd", "qdu", "scheduled_mw", "qc", "qbp"),
    "qsmp": ("qmq", "qdu", "qc", "qout", "qbp", "qcon"),
    "qdt": ("qmq",),
    "pcon": ("qcon",),
    "capacity_mw": ("qcon",),
    "qm1": ("q",),
    "qm2": ("q", "k"),
    "bulk_kwh": ("q", "qm1", "qm2"),
    "qm": ("k",),
    "qkhhc": ("qkh", "qm"),
    "rsmp": ("qsmp", "smp"),
    "rbp": ("qbp", "scheduled_mw"),
    "rcon": ("qcon", "pcon"),
    "rdu": ("qdu", "smp", "pb_min", "pb_max"),
    "rcan": ("qmq", "capacity_mw", "can"),
    "rdt": ("qdt", "can"),
    "rspn": ("smp",),
    "rsyn": ("qmq",),
    "rc": ("qc", "qkhhc", "fmp"),
    "rout": ("qout",),
    "cm1": ("qm1", "cfmp"),
    "cm2": ("qm2", "cfmp"),
    "bulk_supply": ("bulk_kwh",),
    "cdn": ("qkhhc", "cfmp"),
    "cdppa": ("qkhhc",),
    "ccl": ("qkhhc",),
    "cbl": ("qkh", "qkhhc"),
    "private_wire": ("kwh", "price"),
}
_ORDER = {column: at for at, column in enumerate(WORKED_FROM)}

# Where figures name no subject, they are taken for the first of these tables that has all their columns.
COLUMNS = {
    "prices": PRICES,
    "plant_periods": (
        *("qmq", "qc_planned", "qc", "qout", "qdu", "qbp", "qcon", "qsmp"),
        *("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "rc", "rout"),
    ),
    "unit_periods": ("scheduled_mw", "qmq", "qdd", "qdu", "qbp", "qcon", "qsmp", "qdt", "pcon", "capacity_mw"),
    "buyer_periods": ("q", "qm1", "cm1", "qm2", "cm2", "bulk_kwh", "bulk_supply"),
    "customer_periods": ("qkh", "qm", "qkhhc", "cdn", "cdppa", "ccl", "cbl", "rc"),
    "wire_periods": ("kwh", "price", "private_wire"),
}


def in_order(columns: Collection[str]) -> list[str]:
    return sorted(columns, key=_ORDER.__getitem__)


def start_of(differing: Collection[str], agreeing: Collection[str], nearby: Collection[str]) -> str:
    """`nearby` differ in the period's prices or the plant's units. They cannot act through a figure that agrees."""
    behind = set(differing)
    for column in reversed(WORKED_FROM):
        if column in behind:
            behind.update(source for source in WORKED_FROM[column] if source not in agreeing)
    return in_order([*differing, *behind.intersection(nearby)])[0]
