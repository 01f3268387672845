"""The tables of those who buy: wholesale buyers, the single buyer, and customers (N57 Art. 16)."""

from collections.abc import Iterator
from dataclasses import replace

from api.language.names import LINES
from api.layouts.forms import daily, monthly, supplements
from api.layouts.forms.fields import PRICE
from api.writers.documents.model import Table
from api.writers.forms.phrases import with_id
from api.writers.forms.series import Run, Series, columns_of, has_any, named, without
from domain.messages import Message, joined
from projections.statements.figures import Topic
from projections.statements.statement import Statement
from projections.statements.summaries import spot_purchase

_UNPRICED = Message("document.no_bulk_supply", "No bulk supply price is on record, so this energy is not charged.")
_FIRST_DAILY = 8  # the numbers that the official forms give a buyer's tables
_FIRST_MONTHLY = 6


def buyer_tables(statement: Statement, series: Series) -> Iterator[Table]:
    if not (days := statement.figures.get(Topic("buyer", statement.party))):
        return
    series.count = (_FIRST_DAILY if series.by_period else _FIRST_MONTHLY) - 1
    buyer = statement.registry.participants[statement.party].name or statement.party
    allocated = daily.FROM_ALLOCATED_PLANTS if series.by_period else monthly.FROM_ALLOCATED_PLANTS
    yield series.table(named(allocated, buyer=buyer), Run(days))
    contracted = statement.topics("direct")
    series.count += 1
    for topic in contracted:
        yield _from_a_contracted_plant(statement, topic, series, buyer)
    bulk_supply = supplements.BULK_SUPPLY
    if all(day.at("price", 1) is None for day in days):
        bulk_supply = replace(without(bulk_supply, "price", "bulk_supply"), note=_UNPRICED)
    yield series.table(bulk_supply, Run(days))
    for topic in contracted:
        yield series.table(named(supplements.BUYERS_CONTRACT, plant=topic.plant), Run(statement.figures[topic]))


def _from_a_contracted_plant(statement: Statement, topic: Topic, series: Series, buyer: str) -> Table:
    run = Run(statement.figures[topic])
    plants = statement.registry.plants
    names = {plant: plants.nearest(plant, run.days[-1].day).name for plant in plants.by_id}
    name = names.pop(topic.plant)
    plant = with_id(name, topic.plant) if not name or name in names.values() else name
    if series.by_period:
        return series.table(named(daily.FROM_A_CONTRACTED_PLANT, buyer=buyer, plant=plant), run, continued=True)
    layout = named(monthly.FROM_A_CONTRACTED_PLANT, buyer=buyer, plant=plant)
    table = series.table(without(layout, *monthly.IN_THE_TOTAL_ALONE), run, continued=True)
    bought = spot_purchase(statement, topic)
    return replace(
        table,
        columns=columns_of(layout.keys, layout.fields),
        rows=[replace(row, cells=row.cells[: len(table.total)]) for row in table.body()[:-1]],
        total=[*table.total, PRICE.figure(bought.uplift_price), bought.total],
    )


def single_buyer_tables(statement: Statement, series: Series) -> Iterator[Table]:
    if days := statement.figures.get(Topic("purchases", statement.party)):
        earned = [line for line in supplements.PLANT_PAYMENTS if has_any(days, line)]
        layout = without(supplements.PURCHASES, *(line for line in supplements.PLANT_PAYMENTS if line not in earned))
        legend = joined((joined([line.capitalize(), LINES[line]], ": ") for line in earned), "; ")
        yield series.table(replace(layout, note=legend), Run(days))


def customer_tables(statement: Statement, series: Series) -> Iterator[Table]:
    if days := statement.figures.get(Topic("customer", statement.party)):
        yield series.table(supplements.CONSUMPTION, Run(days))
        yield series.table(supplements.SUPPLIERS_CHARGES, Run(days))
