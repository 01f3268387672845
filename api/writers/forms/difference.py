"""The contract difference, which a generator gives its buyer (C16 App. VI, Form 16)."""

from collections.abc import Sequence
from dataclasses import replace

from api.layouts.forms import heads, monthly
from api.layouts.forms.editions import CIRCULAR_16
from api.layouts.forms.fields import Layout
from api.writers.documents.model import Cell, Document, Lang, Table
from api.writers.forms import phrases
from api.writers.forms.series import Series
from api.writers.forms.statement import statement_footer, statement_notices, statement_provenance
from domain.errors import NotFound
from domain.messages import Message, label
from projections.statements.figures import DayFigures, Topic
from projections.statements.statement import Statement

_TITLE = label("CONTRACT DIFFERENCE PAYMENT")


def difference_document(statement: Statement, lang: Lang = "vi") -> Document:
    if not (plants := statement.topics("plant")):
        no_plant = Message("form.no_plant", "This form is a plant's, and {party} has none in force in {span}.")
        raise NotFound(no_plant.filled(party=statement.party, span=statement.span))
    first, *others = (_of_plant(statement, topic, topic.plant if len(plants) > 1 else "") for topic in plants)
    return replace(first, lang=lang, annexes=others, notices=statement_notices(statement))


def _of_plant(statement: Statement, topic: Topic, sheet: str) -> Document:
    days = statement.figures[topic]
    name, owner = phrases.plant_and_owner(statement.registry, topic.plant, days[-1].day)
    series = Series(statement.span, sheet, count=0)
    return Document(
        title=_TITLE,
        issuer=owner,
        masthead=phrases.MASTHEAD,
        subtitle=CIRCULAR_16.source.filled(number=16),
        heading=heads.PLANT_LINE.filled(plant=name),
        facts=[phrases.span_fact(statement.span)],
        tables=[series.numbered(_across(layout, days, series)) for layout in monthly.PERIODS_ACROSS],
        closing=[phrases.PLACE_AND_DATE],
        signatures=[phrases.signature(phrases.GENERATOR)],
        provenance=statement_provenance(statement),
        footer=statement_footer(statement),
        sheet=sheet,
    )


def _across(layout: Layout, days: Sequence[DayFigures], series: Series) -> Table:
    (field,) = layout.fields
    periods = max((day.periods for day in days), key=len)
    values = [[day.at(field.column, period) if period in day.periods else None for period in periods] for day in days]
    headings = [layout.keys[0].heading, *map(str, periods)]
    title = layout.title.filled(month=series.span)
    rows: list[list[Cell]] = [[day.day, *map(field.unit.figure, own)] for day, own in zip(days, values, strict=True)]
    if not field.unit.adds_up:
        return Table(title, headings, rows, note=field.heading)
    rows = [[*row, day.total(field.column)] for row, day in zip(rows, days, strict=True)]
    sums = [sum(filter(None, column)) for column in zip(*values, strict=True)]
    return Table(title, [*headings, monthly.SUM], rows, [monthly.SUM, *sums, sum(sums)], field.heading)
