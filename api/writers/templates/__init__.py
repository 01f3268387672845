"""Blank input tables: a CSV file for each, and one workbook with all of them."""

from pathlib import Path

from api.layouts.inputs import input_tables
from api.writers import Destination, template_kind
from api.writers.tables.csv_text import csv_file
from api.writers.templates.workbook import template_workbook

WORKBOOK = "all_tables.xlsx"


def template_files() -> dict[str, bytes]:
    files = {
        f"{name}.csv": csv_file([[column.name for column in table.columns], *table.examples])
        for name, table in input_tables().items()
    }
    return files | {WORKBOOK: template_workbook()}


def write_templates(folder: Path) -> list[Path]:
    """Never writes over a file that someone has filled in."""
    files = {Destination(folder / name, template_kind(blank)): blank for name, blank in template_files().items()}
    for destination, blank in files.items():
        destination.write(blank)
    return [destination.path for destination in files]
