"""`vwem template`, and the names and notes that every table must have."""

import csv
import io

import openpyxl
import pytest

from api.layouts.inputs import input_tables
from api.readers.tables.headings import column_named, heading_of
from api.writers.templates import WORKBOOK, template_files
from domain.catalogue import TABLES
from tests.readers.saving import as_csv, facts, read


@pytest.fixture(scope="module")
def files():
    return template_files()


def test_the_folder_imports_as_it_is_and_the_workbook_adds_nothing(vwem, tmp_path):
    vwem("template", tmp_path / "blank")
    notices = vwem("import", *(tmp_path / "blank").glob("*.csv")).err.splitlines()
    assert [notice for notice in notices if "after today" not in notice] == []  # the examples are of 2099
    position = vwem.position()
    assert not vwem("import", tmp_path / "blank").err
    assert vwem.position() == position >= len(input_tables())


def test_a_filled_in_table_is_never_written_over(vwem):
    folder = vwem.files(prices="date,period,can")
    assert "prices.csv" in vwem("template", folder, status=2).err
    assert [path.name for path in folder.iterdir()] == ["prices.csv"]


def test_every_table_but_the_estimates_can_be_imported():
    assert TABLES.keys() - input_tables().keys() == {"meter_estimates", "member_steps"}


@pytest.mark.parametrize("name", input_tables())
def test_a_table_is_known_by_its_columns_in_either_language(files, name):
    table = input_tables()[name]
    for column in table.columns:
        assert column.headings, f"add a Vietnamese name for {column.name}"
        assert all(column_named(table, heading_of(label)) == column for label in column.headings)
    header, *rows = csv.reader(files[f"{name}.csv"].decode("utf-8-sig").splitlines())
    english = facts(read(files[f"{name}.csv"]))
    assert {fact.KIND for fact in english} == {name}
    assert facts(read(as_csv([[table.column(column).headings[0] for column in header], *rows]))) == english


def test_the_workbook_has_lists_notes_and_text_columns(files):
    book = openpyxl.load_workbook(io.BytesIO(files[WORKBOOK]))
    meters = book["meters"]
    [roles] = meters.data_validations.dataValidation
    sheet, area = roles.formula1.replace("'", "").split("!")
    assert [cell.value for (cell,) in book[sheet][area]][:3] == ["main", "terminal", "backup"]
    assert "Công tơ" in meters["A1"].comment.text and "Part of the row's key" in meters["A1"].comment.text
    assert meters.column_dimensions["A"].number_format == "@"
