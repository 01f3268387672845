"""An input table as it stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from api.layouts.inputs import input_tables
from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import SPAN, writes
from api.tasks.files import Output
from api.tasks.log import TableName
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers import FileKind
from api.writers.tables.csv_text import csv_file
from domain.catalogue import TABLES
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.market_time import ALWAYS, Span
from domain.messages import Action, Message, label
from ledger.auditing.history import require_table
from projections.facts.rows import Row, facts_in_force, rows_of

ROWS_SHOWN = 50
# What it writes is a file of facts, which may since have been edited, so it never replaces another.
_OUT = writes("csv", kind=lambda _: FileKind(label("a table of facts")))


@dataclass(frozen=True)
class InputTable:
    table: str
    position: int
    columns: list[str]
    rows: list[Row]
    notices: list[Message]
    is_written: bool = False


@task(
    "facts",
    label("An input table"),
    label("Give an input table as it stands, in the columns and units in which it is imported."),
    "facts",
    EVERY_ROLE,
    route="GET /facts/{table}",
)
def get_facts(
    viewpoint: Viewpoint,
    table: TableName,
    span: Annotated[Span | None, SPAN] = None,
    out: Annotated[Output | None, _OUT] = None,
) -> InputTable:
    require_table(table)
    facts = viewpoint.context.facts(viewpoint.position)
    view = viewpoint.view
    with viewpoint.heavy_work():
        in_force = facts_in_force(facts, TABLES[table], span or ALWAYS)
        rows = [row for fact in in_force if view is None or view.is_shown(fact) for row in rows_of(fact)]
    layout = input_tables().get(table)
    columns = [column.name for column in layout.columns] if layout else list(rows[0] if rows else ())
    notices = []
    if table == MeterRead.KIND and view is None and facts.sheets(ReadingsEstimated, span or ALWAYS):
        estimated = Message(
            "facts.estimates", "Some readings are estimated. Estimates are not imported: run {action} again."
        )
        notices.append(estimated.filled(action=Action("estimate")))
    if out:
        out.write(f"{table}.csv", csv_file([columns, *([_text(row.get(name)) for name in columns] for row in rows)]))
    return InputTable(table, viewpoint.position, columns, rows, notices, out is not None)


def _text(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return _Number(value)
    return "" if value is None else value


class _Number(Decimal):
    """Three decimals could be read back as a group of thousands, so they get a fourth."""

    def __str__(self) -> str:
        plain = f"{self:f}"
        return plain + "0" if len(plain.partition(".")[2]) == 3 else plain


@get_facts.sends
def send_facts(found: InputTable) -> dict[str, Any]:
    return {name: value for name, value in vars(found).items() if name != "is_written"}


@get_facts.shows
def show_facts(found: InputTable) -> Iterator[Block]:
    yield Notices(found.notices)
    if not found.is_written:
        used = [name for name in found.columns if any(row.get(name) not in (None, "") for row in found.rows)]
        yield Table(used, [[_cell(row.get(name)) for name in used] for row in found.rows[:ROWS_SHOWN]])
    yield label("Rows in force at position {position}: {count:,}.", position=found.position, count=len(found.rows))
    if len(found.rows) > ROWS_SHOWN and not found.is_written:
        yield label("The first {count} are shown. The file has them all.", count=ROWS_SHOWN)


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return label("yes") if value else label("no")
    return value if value is None or isinstance(value, Decimal | date) else str(value)
