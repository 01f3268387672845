import pytest

from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.parameters import ParameterSet
from tests.small_markets import charges, coal_unit, wind_farm

DAY, READINGS = "2019-06-03", "meter,date,interval,export_kwh,retract\n"
RSMP = "GEN", "EVN", "W", "rsmp"


@pytest.fixture
def farm(vwem):
    folder = vwem.files(**wind_farm(DAY))
    vwem("import", folder)
    return folder


def test_the_same_files_twice_record_nothing(vwem, farm):
    before = vwem.position()
    assert "Nothing new" in vwem("import", farm).out
    assert vwem.position() == before


def test_a_changed_value_is_refused_without_a_reason_and_shows_old_against_new(vwem, farm):
    before = vwem.position()
    refused = vwem("import", vwem.files(late=READINGS + f"001,{DAY},7,650,"), status=2).err
    assert all(part in refused for part in ("late.csv, row 2", "export_kwh 500", "export_kwh 650", "--reason"))
    assert vwem.position() == before


def test_a_correction_is_a_new_event_and_the_old_answer_stays_readable(vwem, farm):
    before = vwem.position()
    vwem("import", vwem.files(late=READINGS + f"001,{DAY},7,650,"), "--reason", "meter swapped", "--recorder", "clerk")
    assert charges(vwem.results(DAY))[RSMP] == 24_150_000
    assert charges(vwem.results(DAY, "--as-of", before))[RSMP] == 24_000_000
    old, new = vwem("history", "meter_readings", "001", DAY, "--interval", 7, "--json").json()
    assert (old["type"], new["type"], new["recorder"]) == ("MeterRead", "MeterCorrected", "clerk")
    assert (new["reason"], new["source"], new["position"]) == ("meter swapped", "late.csv, row 2", before + 1)
    assert "meter swapped" in vwem("log").out


def test_the_ledger_can_be_read_as_of_a_time(vwem, farm, ledger):
    before, then = ledger.position(), ledger.event(ledger.position()).stamp.recorded_at
    vwem("import", vwem.files(late=READINGS + f"001,{DAY},7,650,"), "--reason", "meter swapped")
    assert [ledger.position(at) for at in (then.isoformat(), "1999-01-01", "2099-01-01")] == [before, 0, before + 1]
    assert "ends at" in vwem("settle", DAY, "--as-of", 999, status=2).err
    assert "neither a position nor a time" in vwem("settle", DAY, "--as-of", "yesterday", status=2).err


def test_a_retracted_reading_is_missing_and_never_zero(vwem, farm):
    withdrawal = vwem.files(late=READINGS + f"001,{DAY},7-8,,yes")
    vwem("import", withdrawal, status=2)
    vwem("import", withdrawal, "--reason", "rejected")
    out = vwem.folder / "results"
    assert f"meter readings: 001 on {DAY} [7-8]" in vwem("settle", DAY, "--out", out, status=2).err
    assert not out.exists()


def test_a_dry_run_records_nothing(vwem, farm):
    before = vwem.position()
    assert "export_kwh 650" in vwem("import", vwem.files(late=READINGS + f"001,{DAY},7,650,"), "--dry-run").out
    assert vwem.position() == before


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (READINGS + f"1,{DAY},1,5,", "leading zeros"),
        (READINGS + "001,2019-06-04,1,5,\n001,2019-06-04,1,6,", "row 3"),
        (READINGS + "001,2019-06-04,1,-5,", "must be from 0"),
        (READINGS + "001,2019-06-09,1,,yes", "nothing is on record to retract"),
        ("date,period,can\n2019-06-04,25,100", "no period 25"),
        ("meter,subject,role\n002,WW,main", "Did you mean 'W'"),
        ("name,subject,valid_from,value\nvat_rate,,2020-01-01,8", "0.08 is 8%"),
        ("participant,name,role\nEVN2,Another,single_buyer", "only one single_buyer"),
        ("participant,name,role,retract\nGEN,Generator,generator,yes", "still names 'GEN'"),
    ],
)
def test_one_bad_row_stops_the_whole_import(vwem, farm, table, cause):
    before, good = vwem.position(), "date,period,smp\n2019-06-20,1,900"
    refused = vwem("import", vwem.files(bad=table, good=good), "--reason", "test", status=2).err
    assert "bad.csv" in refused
    assert cause in refused
    assert vwem.position() == before


def test_an_order_in_the_wrong_unit_is_refused(vwem):
    assert "Is it in kW" in vwem("import", vwem.files(**coal_unit(["2026-03-01 08:00,15000"])), status=2).err


def test_an_invalid_bid_is_recorded_and_reported(vwem):
    bids = "unit,date,period,mw1,price1,mw2,price2\nS1,2026-03-02,1-48,100,900,200,800"
    done = vwem("import", vwem.files(**coal_unit(["2026-03-01 08:00,100"]), bids=bids))
    assert "invalid and will not be used" in done.err
    assert len(vwem("history", "bids", "S1", "--json").json()) == 1


def test_every_missing_fact_is_named_at_once(vwem):
    tables = wind_farm("2019-06-01..2019-06-02") | {
        "parameters": "name,subject,valid_from,value\nperiod_minutes,,2019-01-01,60"
    }
    vwem("import", vwem.files(**tables))
    refused = vwem("settle", "2019-06-01..2019-06-04", status=2).err
    assert "meter readings: 001 on 2019-06-03..2019-06-04" in refused
    assert "parameter alpha: W on 2019-06-01..2019-06-04" in refused
    assert "capacity price can" in refused


def test_a_script_records_facts_and_settles_through_the_ledger(farm, ledger):
    batch = Batch(
        [Entry(ParameterSet(name="alpha", subject="W", valid_from="2019-01-01", value="1"), Source(file="script"))]
    )
    with pytest.raises(Refusal, match="give a reason"):
        ledger.record(batch)
    assert ledger.record(batch, "fully contracted").corrected == {"parameters": 1}
    assert ledger.settle(DAY).charges["GEN", "EVN", "W"]["rc"] == 24_000 * 400


def test_a_read_command_makes_no_ledger(vwem):
    assert "no ledger" in vwem("settle", DAY, status=2).err.lower()
    assert vwem.position() == 0
    assert not vwem.location.exists()


@pytest.mark.parametrize("rows", [(), (7,), (2, 3, 4, 5), (9, 9, 9, 9), (2, 50, 98, 146), (5, 4, 3, 2), (2, 3, 4, 6)])
def test_a_facts_rows_are_stored_and_read_back_however_they_are_spaced(rows):
    assert tuple(Source.model_validate_json(Source(file="a.csv", rows=rows).model_dump_json()).rows) == rows
