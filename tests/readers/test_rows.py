"""Rows from a program."""

from collections import namedtuple
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
import pytest

from api.readers import ReadOptions, read_files, read_rows, read_tables, read_uploads
from domain.errors import Refusal
from tests.readers.saving import KNOWN, cells

ROW = {"meter": "001", "date": date(2026, 10, 5), "interval": np.int64(1), "export_kwh": 0.1 + 0.2}


class Frame:
    columns = tuple(ROW)

    def to_dict(self, orient):
        return {"records": [ROW | {"date": datetime(2026, 10, 5), "import_kwh": float("nan")}]}[orient]


@pytest.mark.parametrize(
    "rows",
    [[ROW], iter([ROW | {"export_kwh": Decimal("3E-1")}]), [namedtuple("Row", ROW)(**ROW)], Frame()],
)
def test_anything_that_gives_dictionaries(rows):
    assert cells(read_rows("meter_readings", rows, KNOWN)) == {("001", "2026-10-05", 1): (300, 0)}


def test_a_time_with_an_offset_becomes_market_time():
    rows = [{"unit": "SX-1", "time": datetime(2026, 10, 4, 17, 1, tzinfo=UTC), "mw": 5}]
    assert list(cells(read_rows(None, rows, KNOWN))) == [("SX-1", "2026-10-05", 60)]


@pytest.mark.parametrize("bad", [None, 5, b"x", object(), [None], [[1]], {"a": 1}, 10**5000, float("inf")], ids=type)
def test_bad_input_of_any_type_is_refused(bad):
    calls = [
        lambda: read_rows("meter_readings", bad, KNOWN),
        lambda: read_rows("meter_readings", [ROW | {"export_kwh": [] if bad == 5 else bad}], KNOWN),
        lambda: read_rows("meter_readings", [ROW], bad),
        lambda: read_rows("meter_readings", [ROW], KNOWN, bad),
        lambda: read_tables(bad, KNOWN),
        lambda: read_files(bad, KNOWN),
        lambda: read_uploads(bad, KNOWN),
        lambda: ReadOptions(minutes=[bad]),
    ]
    for call in calls:
        with pytest.raises(Refusal):
            call()


def test_strict_refuses_an_unknown_column():
    rows = [ROW | {"imprt_kwh": 5}]
    assert "meant to be import_kwh?" in read_rows(None, rows, KNOWN).notices[0]
    with pytest.raises(Refusal, match="'imprt_kwh' is not part of meter_readings"):
        read_rows(None, rows, KNOWN, ReadOptions(strict=True))


def test_a_refusal_names_every_table_and_row():
    tables = {
        "meter_readings": [ROW | {"export_kwh": "x"}, ROW, ROW | {"interval": 99}],
        "prices": [{"date": "soon", "period": 1, "smp": 5}],
    }
    with pytest.raises(Refusal) as refused:
        read_tables(tables, KNOWN)
    assert [problem.partition(", column")[0] for problem in refused.value.problems] == [
        "request/meter_readings, row 1",
        "request/meter_readings, row 3",
        "request/prices, row 1",
    ]
