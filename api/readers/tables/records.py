"""Tables in which each row is one fact."""

from typing import Any, cast

from pydantic import ValidationError

from api.layouts.inputs import RETRACT
from api.readers.cells.words import DASHES, Unreadable, excerpt, filled, fold, text_of
from api.readers.grid import Row
from api.readers.limits import MOST_RECORDS
from api.readers.tables.body import Body
from api.readers.tables.header import Field, Header
from api.readers.tables.headings import heading_of
from api.readers.tables.values import EMPTY, is_empty, read_parameter, read_value
from domain.facts.fact import Entry, FactRetracted, Record
from domain.facts.operations import PRICED, OperatingEventLogged
from domain.facts.parameters import PARAMETERS, ParameterSet
from domain.messages import Message, Text, joined
from domain.validation import cause_of

Causes = dict[str, Text]  # by column name
TOO_MANY_RECORDS = Message("rows.too_many", "it is past the limit of {most:,} rows for the table {table}.")


def read_records(body: Body, header: Header) -> None:
    titles = {field.column.name: field.title for field in header.fields}
    labelled = [field.index for field in header.fields if field.column.kind in ("day", "month", "moment")]
    if header.table.fact is ParameterSet and "value" in titles and heading_of(titles["value"]).measure:
        raise Unreadable(
            Message(
                "parameters.unit_in_heading", "parameters have units of their own, so the heading of value takes none."
            )
        )
    if any(filled(row) for _, row in body.grid.numbered(body.start + MOST_RECORDS)):
        raise Unreadable(TOO_MANY_RECORDS.filled(most=MOST_RECORDS, table=header.table.name))
    for number, row in body.rows():
        causes: Causes = {}
        if fact := _fact(number, row, header, body, causes):
            body.intake.entries.append(Entry(fact, body.grid.at(number)))
        elif not body.is_filler(number, row, labelled):
            for name, cause in causes.items():
                body.intake.problem(body.grid.place(number, titles.get(name, name)), cause)


def _fact(number: int, row: Row, header: Header, body: Body, causes: Causes) -> Record | FactRetracted | None:
    table = cast(type[Record], header.table.fact)
    retracts = _values(row, [f for f in header.fields if f.column is RETRACT], body, causes).get(RETRACT.name)
    columns = [column for column in header.table.columns if column.key or not retracts]
    fields = [field for field in header.fields if field.column in columns]
    values = _values(row, fields, body, causes)
    for column in columns:
        if column.required and column.name not in values and column.name not in causes:
            values[column.name] = None
            causes |= {} if column.may_be_empty else {column.name: EMPTY}
    if table is ParameterSet and causes.keys() <= {"value"}:
        _read_parameter(values, row, fields, body, causes)
    for field in fields:
        if field.column.may_be_empty and field.column.name in values and text_of(row[field.index]) in DASHES:
            _weigh_dash(table, values, field, number, body, causes)
    if causes:
        return None
    if retracts:
        return FactRetracted(kind=table.KIND, fact_key=table.model_construct(**values).key())
    try:
        return table(**values)
    except ValidationError as error:
        causes |= dict(_cause(fault, row, fields) for fault in error.errors())
        return None


def _values(row: Row, fields: list[Field], body: Body, causes: Causes) -> dict[str, Any]:
    values = {}
    for field in fields:
        if not is_empty(row[field.index], field.column):
            try:
                values[field.column.name] = read_value(row[field.index], field.column, field.measure, body.intake)
            except Unreadable as fault:
                causes[field.column.name] = fault.cause
    return values


def _weigh_dash(
    table: type[Record], values: dict[str, Any], field: Field, number: int, body: Body, causes: Causes
) -> None:
    """Where a number may be left out, a dash could mean that as well as zero."""
    name = field.column.name
    if table is not OperatingEventLogged:
        body.note_once(
            name,
            number,
            Message(
                "dash.zero",
                "the dash under {column} was read as 0. Leave the cell empty for no value.",
                column=field.title,
            ),
        )
    elif name == "start_hours" and values.get("kind") == "slow_start":
        causes[name] = Message(
            "dash.hours", "a dash could be zero hours or none given. Write the hours, or leave it empty."
        )
    elif name == "price" and values.get("kind") in PRICED:
        causes[name] = Message("dash.price", "a dash could be a price of zero or no price. Write 0, or leave it empty.")
    else:
        del values[name]


def _read_parameter(values: dict[str, Any], row: Row, fields: list[Field], body: Body, causes: Causes) -> None:
    """What kind of value a parameter takes depends on its name."""
    name = values["name"] = next((known for known in PARAMETERS if fold(known) == fold(values["name"])), values["name"])
    for field in fields:
        if field.column.name == "value" and name in PARAMETERS and not is_empty(row[field.index], field.column):
            causes.pop("value", None)  # as text, a number with an exponent looks like a shortened id
            try:
                values["value"] = read_parameter(name, row[field.index], body.intake)
            except Unreadable as fault:
                causes["value"] = Message("parameters.value", "for {name}, {cause}", name=name, cause=fault.cause)


def _cause(fault: Any, row: Row, fields: list[Field]) -> tuple[str, Message]:
    name = str(fault["loc"][0]) if fault["loc"] else ""
    cell = next((row[field.index] for field in fields if field.column.name == name), None)
    if cell is None:
        return name, joined([cause_of(fault), "."], "")
    return name, Message("cell.refused", "{cell!r} is refused: {cause}.", cell=excerpt(cell), cause=cause_of(fault))
