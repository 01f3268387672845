"""A JSON schema for a row of each input table and each result table, for the OpenAPI document."""

from typing import Any

from api.layouts.inputs import Column, input_tables
from api.writers.tables.folder import RESULT_COLUMNS
from projections.settlement.tables import SCALES, SUBJECTS

Schema = dict[str, Any]
_BY_KIND: dict[str, Schema] = {
    "flag": {"type": ["boolean", "string"]},
    "number": {"type": ["number", "string"]},
    "integer": {"type": ["integer", "string"]},
    "day": {"type": "string", "format": "date"},
    "slots": {"type": ["integer", "string"], "description": "A number, or a range such as 1-48."},
}


def table_schemas() -> dict[str, Schema]:
    inputs = {
        f"input.{name}": {
            "type": "object",
            "description": str(table.note),
            "properties": {column.name: _input(column) for column in table.columns},
            "required": [column.name for column in table.columns if column.required],
        }
        for name, table in input_tables().items()
    }
    results = {
        f"result.{name}": {
            "type": "object",
            "description": "A row of the result table. More columns may be added.",
            "properties": {column: _result(column, SUBJECTS[name]) for column in columns.split()},
        }
        for name, columns in RESULT_COLUMNS.items()
        if name in SUBJECTS
    }
    return inputs | results


def _input(column: Column) -> Schema:
    schema = (
        {"type": "string", "enum": [*column.choices]}
        if column.choices
        else _BY_KIND.get(column.kind, {"type": "string"})
    )
    unit = {"x-unit": column.measure.base} if column.measure else {}
    return schema | unit | {"title": next(iter(column.headings), column.name), "x-key": column.key}


def _result(column: str, subject: str) -> Schema:
    if column in (subject, "date", "rulebook"):
        return {"type": "string"}
    if column in SCALES:
        return {"type": ["string", "null"], "description": "An exact decimal."}
    return {"type": ["integer", "null"]}
