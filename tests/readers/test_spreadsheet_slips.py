"""What a spreadsheet makes of ordinary typing."""

import io

import pytest
import xlsxwriter

from api.readers.containers.workbook import workbook_grids
from domain.event import Source


def rows_of(fill):
    with xlsxwriter.Workbook(content := io.BytesIO()) as workbook:
        fill(workbook.add_worksheet(), workbook.add_format({"num_format": "hh:mm"}))
    (grid,) = workbook_grids(Source(file="book.xlsx"), content.getvalue(), [])
    return grid.head


@pytest.mark.parametrize("steps", [24, 48])
def test_a_day_of_added_steps_ends_at_24_00(steps):
    assert rows_of(lambda sheet, clock: sheet.write_row(0, 0, [0, sum([1 / steps] * steps)], clock)) == [
        ["00:00:00", "24:00:00"]
    ]


def test_a_space_far_from_the_table_adds_no_cells():
    def fill(sheet, _):
        sheet.write_row(0, 0, ["meter", "date"])
        sheet.write_string("AB1048576", " ")

    assert rows_of(fill) == [["meter", "date"]]


def test_a_parameter_may_have_an_exponent(vwem, ledger):
    vwem("import", vwem.files(parameters="name,subject,valid_from,value\nperiod_minutes,,2026-01-01,6.0E+01"))
    assert ledger.facts("parameters")[0]["value"] == "60"
