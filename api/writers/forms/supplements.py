"""Fills the tables of our own that follow the official ones."""

from collections.abc import Iterator, Sequence

from api.language.names import name_of
from api.layouts.forms import supplements
from api.layouts.forms.fields import KWH, MWH, TOTAL
from api.writers.documents.model import Cell, Table
from api.writers.forms.series import Run, Series, has_any, listing, named, without
from projections.settlement.monthly import Item
from projections.statements.figures import Topic
from projections.statements.statement import Statement


def plant_supplements(statement: Statement, plant: str, series: Series) -> Iterator[Table]:
    days = statement.figures[Topic("plant", plant, plant)]
    split = supplements.ENERGY_SPLIT
    yield series.table(split if has_any(days, "imported_kwh") else without(split, "imported_kwh"), Run(days))
    if has_any(days, "qout"):
        yield series.table(supplements.OUTSIDE_THE_MARKET, Run(days))
    if has_any(days, "qsyn"):
        yield series.table(supplements.CONDENSER, Run(days))
    if has_any(days, "qc", "qc_planned"):
        yield series.table(supplements.CONTRACT, Run(days))


def direct_purchases(statement: Statement, series: Series, plant: str | None = None) -> Iterator[Table]:
    """Forward contracts and private wires, which both the plant and the customer see."""
    energy = MWH if plant else KWH  # as in the statement's other tables
    for kind, layout in (("forward", supplements.forward(energy)), ("wire", supplements.private_wire(energy))):
        for topic in statement.topics(kind, plant):
            titled = named(layout, name=topic.name, plant=topic.plant)
            yield series.table(titled, Run(statement.figures[topic]), by_month=True)


def monthly_items(items: Sequence[Item], series: Series) -> Iterator[Table]:
    if items:
        rows: list[list[Cell]] = [
            [name_of(item.line), item.plant, item.buyer, item.working, item.amount] for item in items
        ]
        total: list[Cell] = [TOTAL, None, None, None, sum(item.amount for item in items)]
        yield series.numbered(listing(supplements.MONTHLY_ITEMS, rows, total))
