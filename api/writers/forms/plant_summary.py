"""Table 1 of a generator's statement, and the same for all of an owner's plants."""

from collections.abc import Iterator
from dataclasses import replace

from api.layouts.forms import summary, supplements
from api.layouts.forms.fields import TOTAL
from api.writers.documents.model import Cell, Row, RowStyle, Table
from api.writers.forms.phrases import captioned, reserves_of
from api.writers.forms.series import listing
from projections.statements.statement import Statement
from projections.statements.summaries import plant_lines


def plant_summary(statement: Statement, plant: str) -> Iterator[Table]:
    """The official form ends at IV. A second table goes on to what the plant's invoices add up to."""
    earned = plant_lines(statement, plant)

    def row(line: summary.Line, style: RowStyle = "plain") -> Row:
        return Row([line.numeral or None, line.name, earned[line.column]], style)

    layout = summary.DAILY if len(statement.span) == 1 else summary.MONTHLY
    rows = [
        row(summary.ENERGY),
        *(row(line, "minor") for line in summary.OF_ENERGY),
        row(summary.CAPACITY),
        *(row(reserve.line) for reserve in reserves_of(statement)),
        row(summary.OTHERS),
        row(summary.MARKET_TOTAL, "strong"),
    ]
    yield replace(listing(layout, rows), title=captioned(1, layout.title))
    others = [row(line, "minor") for line in summary.OF_OTHERS if earned[line.column]]
    contracts = [row(line) for line in summary.UNDER_CONTRACTS if earned[line.column]]
    if contracts:
        contracts.append(row(summary.GRAND_TOTAL, "strong"))
    if others or contracts:
        yield listing(summary.BEYOND_THE_FORM, [*others, *contracts])


def owner_summary(statement: Statement, plants: list[str]) -> Table:
    layout = supplements.BY_PLANT
    earned = (plant_lines(statement, plant) for plant in plants)
    amounts = [[lines[field.column] for field in layout.fields] for lines in earned]
    rows: list[list[Cell]] = [[plant, *own] for plant, own in zip(plants, amounts, strict=True)]
    return listing(layout, rows, [TOTAL, *map(sum, zip(*amounts, strict=True))])
