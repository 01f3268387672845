"""Blank input tables: a CSV file for each, and one workbook with all of them."""

from pathlib import Path

from api.csv_text import csv_file
from api.readers.tables.schema import input_tables
from api.templates.examples import example_rows
from api.templates.workbook import template_workbook
from domain.errors import Refusal

WORKBOOK = "all_tables.xlsx"


def template_files() -> dict[str, bytes]:
    files = {
        f"{name}.csv": csv_file([[column.name for column in table.columns], *example_rows(table)])
        for name, table in input_tables().items()
    }
    return files | {WORKBOOK: template_workbook()}


def write_templates(folder: Path) -> list[Path]:
    """Never writes over a file that someone has filled in."""
    files = {folder / name: content for name, content in template_files().items()}
    if changed := [path.name for path, content in files.items() if path.exists() and path.read_bytes() != content]:
        raise Refusal(f"{folder} has files that would be written over. Choose another folder.", changed)
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        path.write_bytes(content)
    return list(files)
