"""Estimates of the wrong days, and how they are withdrawn."""

from datetime import date

import pytest

from api.readers import read_rows
from tests.small_markets import coal_unit, wind_farm

KEY = "meter,date,interval"


@pytest.fixture
def ordered(vwem, monkeypatch):
    """One standing order, which gives an estimate for any interval. Today is 3 March 2026."""
    monkeypatch.setattr("ledger.context.market_today", lambda: date(2026, 3, 3))
    vwem("import", vwem.files(**coal_unit(["2025-01-01 08:00,100"]), meters="meter,subject,role\nM,P,main"))


def on_record(ledger):
    return [(row.day.day, row.interval) for row in ledger.estimated_intervals("2026-03")]


def test_days_to_come_are_skipped_and_a_day_with_no_reading_is_named(vwem, ledger, ordered):
    assert "after today" in vwem("estimate", "2026-04", status=2).err
    notices = vwem("estimate", "2026-03").err
    assert (
        "skipped: 2026-03-04..2026-03-31" in notices and "no real reading in it: M on 2026-03-01..2026-03-03" in notices
    )
    assert len(on_record(ledger)) == 3 * 48


def test_estimates_are_retracted_singly_or_for_a_span_with_a_reason(vwem, ledger, ordered):
    vwem("estimate", "2026-03")
    assert "(retracted)" in vwem("estimate", "2026-03-01", "--retract", status=2).err
    vwem("estimate", "2026-03-01..2026-03-02", "--retract", "--reason", "too early")
    vwem("estimate", "2026-03-03", "--retract", "--meter", "M", "--interval", "2-48", "--reason", "too early")
    assert on_record(ledger) == [(3, 1)]
    assert "nothing to retract" in vwem("estimate", "2026-03-01", "--retract", "--reason", "again", status=2).err


@pytest.mark.parametrize(
    "table",
    [
        "meter,date,last_date,interval,retract_estimate\nM,2026-03-01,2026-03-02,,yes\nM,2026-03-03,,2-48,yes",
        "Điểm đo;Ngày;Đến ngày;Chu kỳ;Thu hồi ước tính\nM;01/03/2026;02/03/2026;;x\nM;03/03/2026;;2-48;x",
        f"{KEY},retract\nM,2026-03-01,1-48,yes\nM,2026-03-02,1-48,yes\nM,2026-03-03,2-48,yes",
    ],
)
def test_a_file_retracts_them_too(vwem, ledger, ordered, table):
    vwem("estimate", "2026-03")
    vwem("import", folder := vwem.files(rows=table), "--reason", "too early")
    position = vwem.position()
    vwem("import", folder)
    assert (on_record(ledger), vwem.position()) == ([(3, 1)], position)


def test_and_so_do_rows(vwem, ledger, ordered):
    vwem("estimate", "2026-03-01")
    row = {"meter": "M", "date": "2026-03-01", "interval": "1-47", "retract_estimate": True}
    ledger.record(read_rows("meter_estimates", [row], ledger), "too early")
    assert on_record(ledger) == [(1, 48)]


def test_an_unknown_column_does_not_widen_a_retraction_to_the_day(vwem, ordered):
    vwem("estimate", "2026-03-01")
    rows = vwem.files(rows="meter,date,period,retract_estimate\nM,2026-03-01,5,yes")
    assert "and no others" in vwem("import", rows, "--reason", "wrong", status=2).err


def test_a_rejected_reading_replaces_its_estimate_only_as_a_correction(vwem, ledger, ordered):
    first = vwem.files(readings=f"{KEY},export_kwh\nM,2026-03-01,1-48,7")
    rejection = vwem.files(rows=f"{KEY},retract\nM,2026-03-01,5,yes")
    vwem("import", first)
    vwem("import", rejection, "--reason", "a fault")
    retracted_at = vwem.position()
    vwem("estimate", "2026-03-01")
    vwem("import", rejection)
    assert f"at position {retracted_at}) → export_kwh 7," in vwem("import", first, status=2).err
    assert on_record(ledger) == [(1, 5)]
    vwem("import", vwem.files(readings=f"{KEY},export_kwh\nM,2026-03-01,5,8"))


def test_a_report_that_cannot_be_written_records_nothing(vwem, ledger, ordered):
    (vwem.folder / "taken.xlsx").mkdir()
    vwem("estimate", "2026-03-01", "--report", vwem.folder / "taken.xlsx", status=2)
    assert on_record(ledger) == []


@pytest.mark.parametrize(("command", "status"), [("check", 1), ("estimate", 2), ("settle", 2)])
def test_years_with_no_facts_are_named_as_a_range(vwem, command, status):
    vwem("import", vwem.files(**wind_farm("2019-06-01..2019-06-02")))
    said = vwem(command, "2019-06..2024-05", status=status)
    (line,) = (line for line in (said.out + said.err).splitlines() if "2019-06-03" in line)
    assert line.endswith("2019-06-03..2024-05-31")
