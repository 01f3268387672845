"""The result columns in the order in which they are worked, each with those that its formula is worked from."""

from collections.abc import Collection, Iterator, Sequence

from domain.engines import LATEST
from projections.formulas import capacity, contracts, metering, quantities
from projections.formulas.arithmetic import basis
from projections.formulas.expression import Figure, Rules
from projections.formulas.scopes import Group
from projections.formulas.stated import Stated
from projections.formulas.table import FIGURES, RESULTS

# Where figures name no subject, they are taken for the first of these tables that has all their columns.
COLUMNS = {table: tuple(figures) for table, figures in RESULTS.items()}

_ORDER = (
    *("qmq", "q", "qkh", "kwh", "qdd", "scheduled_mw", "qc_planned"),
    *("smp", "can", "k", "pb_min", "pb_max", "price", "fmp", "cfmp"),
    *(
        "qout",
        "qdu",
        "qc",
        "qbp",
        "qcon",
        "qsmp",
        "qdt",
        "pcon",
        "capacity_mw",
        "qm1",
        "qm2",
        "bulk_kwh",
        "qm",
        "qkhhc",
    ),
    *("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "rc", "rout"),
    *("cm1", "cm2", "bulk_supply", "cdn", "cdppa", "ccl", "cbl", "private_wire"),
)
_READ_OFF = {
    quantities.band_kwh: [quantities.scheduled_mw],
    quantities.area_above: [metering.qdd, quantities.scheduled_mw],
    quantities.pcon: [contracts.qcon],
    capacity.capacity_mw: [contracts.qcon],
}
"""These have no formula, but are read off a curve or a bid at a point that other figures give."""


class _Anywhere(Stated):
    def members(self, group: Group) -> Sequence[Stated]:
        return [self]


_PLACES = [_Anywhere(Rules.by_default(book), {}) for book in LATEST.rulebooks.values()]


def _column(figure: Figure) -> str:
    """ "qcon before Qc" and "qm2 from {part}" count as their columns."""
    return figure.name.split()[0]


def _sources(figure: Figure) -> Iterator[str]:
    """On every branch of its formula, under every rulebook."""
    found = dict.fromkeys(_READ_OFF.get(figure, ()))
    for place in _PLACES if figure.formula else ():
        assert figure.formula
        found |= {part: None for part, _ in basis(figure.formula, place, lambda *_: None) if isinstance(part, Figure)}
    for source in found:
        yield from [_column(source)] if _column(source) in _ORDER else _sources(source)


WORKED_FROM = {
    column: {source for figure in FIGURES if _column(figure) == column for source in _sources(figure)} - {column}
    for column in _ORDER
}


def in_order(columns: Collection[str]) -> list[str]:
    return sorted(columns, key=_ORDER.index)


def start_of(differing: Collection[str], agreeing: Collection[str], nearby: Collection[str]) -> str:
    """`nearby` differ in the period's prices or the plant's units. They cannot act through a figure that agrees."""
    reached = set(differing)
    for column in reversed(_ORDER):
        if column in reached:
            reached.update(source for source in WORKED_FROM[column] if source not in agreeing)
    return in_order([*differing, *reached.intersection(nearby)])[0]
