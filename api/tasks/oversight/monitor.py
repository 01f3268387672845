"""Surveillance. No participant sees these tables."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from decimal import Decimal
from typing import Annotated

from api.layouts.view import Block, Notices, Table
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import InSpan, writes_folder
from api.tasks.files import Output
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from api.writers.tables.csv_text import csv_file
from domain.messages import joined, label
from projections.oversight import indicator_tables
from projections.oversight.sections import Section
from projections.oversight.surveillance import (
    NO_PROOF,
    PeriodIndicators,
    SellerIndicators,
    Surveillance,
    UnitIndicators,
    survey,
)


@task(
    "monitor",
    label("Market surveillance"),
    label("Work out concentration, pivotal sellers, mark-up and withholding. An indicator proves no fault."),
    "oversight",
    INSIDERS,
    engines=True,
)
def monitor(viewpoint: Viewpoint, span: InSpan, out: Annotated[Output | None, writes_folder()] = None) -> Surveillance:
    facts = viewpoint.context.facts(viewpoint.position, viewpoint.engine)
    found = viewpoint.remembered(
        ("surveillance", span), lambda: survey(facts, [span], viewpoint.caller.progress), heavy=True
    )
    if out:
        out.name_folder(f"monitor-{span}")
        out.write("monitor_periods.csv", _csv(PeriodIndicators, found.periods))
        out.write("monitor_sellers.csv", _csv(SellerIndicators, found.sellers))
        out.write("monitor_units.csv", _csv(UnitIndicators, found.units))
    return found


def _csv(kind: type, records: Sequence[object]) -> bytes:
    def cell(value: object) -> object:
        if isinstance(value, Decimal):
            return f"{value:f}"
        return "; ".join(value) if isinstance(value, tuple) else value

    columns = [field.name for field in fields(kind)]
    return csv_file([columns, *([cell(getattr(record, name)) for name in columns] for record in records)])


@monitor.shows
def show_surveillance(found: Surveillance) -> Iterator[Block]:
    yield Notices(found.notices)
    yield as_table(indicator_tables.summary(found))
    yield as_table(indicator_tables.sellers(found))
    yield NO_PROOF


def as_table(section: Section) -> Table:
    return Table([joined([column]) for column in section.columns], section.rows, section.title)
