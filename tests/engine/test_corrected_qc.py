"""Qc under each engine version, worked by hand. The plant meters 50,000 kWh against a planned 80,000."""

from datetime import date

import pytest

from tests.engine.corrected_market import BIDS, EVENTS, OUTAGES, notices, one_plant, settled, table

DAY = "2025-06-05"
ALL_DAY = list(range(1, 25))


@pytest.fixture
def lowered(vwem, ledger):
    """Records a market, and gives the periods whose Qc is the meter's under version 1 and under version 2."""

    def record(day, technology="coal", span=None, **tables):
        vwem("import", vwem.files(**one_plant(span or day, technology, **tables)))
        found = []
        for engine in (1, 2):
            qc = settled(ledger, day, engine).contracts.qc[0].tolist()
            assert set(qc) <= {50_000, 80_000}
            for period in (1, 9, 24):
                explained = ledger.explain("P", date.fromisoformat(day), period, "qc", engine=engine)
                assert explained.value == qc[period - 1]
                assert explained.formula.startswith("min") == (qc[period - 1] == 50_000)
                assert list(explained.facts())
            found.append([period for period in ALL_DAY if qc[period - 1] == 50_000])
        return tuple(found)

    return record


@pytest.mark.parametrize(("failed", "version_2"), [("10:00:00", ALL_DAY), ("10:00:01", [])])
def test_a_return_is_final_only_after_more_than_72_hours(lowered, failed, version_2):
    log = ("U,,2019-06-01 02:00,tripped", "U,,2019-06-01 10:30,returned", f"U,,2019-06-04 {failed},start_failed")
    found = lowered("2019-06-05", span="2019-06-01..2019-06-05", outages=table(OUTAGES, *log))
    assert found == ([], version_2)


@pytest.mark.parametrize(("value", "first"), [("next_period", 12), ("same_period", 11)])
def test_the_72_hours_may_be_counted_from_the_period_of_the_trip(lowered, ledger, value, first):
    log = table(OUTAGES, "U,,2025-06-02 10:00,tripped")
    found = lowered(DAY, outages=log, parameters=[f"reading_72_hours,,2025-01-01,{value}"])
    assert found[1] == list(range(first, 25))
    explained = ledger.explain("P", date(2025, 6, 5), first, "qc")
    assert "hour 73 of" in explained.why
    assert any(fact.value == value for fact in explained.facts()) == (value == "same_period")


@pytest.mark.parametrize(
    ("month", "technology", "version_2"),
    [("2019-06", "coal", ALL_DAY), ("2019-06", "hydro", []), ("2025-06", "oil", []), ("2026-08", "gas", ALL_DAY)],
)
def test_where_a_boiler_counts(lowered, ledger, month, technology, version_2):
    log = table(OUTAGES, f"U,B1,{month}-01 02:00,tripped")
    assert lowered(f"{month}-05", technology, outages=log) == (ALL_DAY, version_2)
    assert ("boiler's outage log changes nothing" in notices(ledger, f"{month}-05")) == (not version_2)


@pytest.mark.parametrize(("month", "first"), [("2025-06", 1), ("2026-08", 8)])
def test_an_unplanned_repair_within_a_planned_one_has_its_own_window(lowered, month, first):
    planned = f"U,,{month}-01 00:00,repair_started,{month}-01 00:00,{month}-20 00:00"
    log = table(OUTAGES, planned, f"U,,{month}-02 06:00,unplanned_repair_started", f"U,,{month}-05 12:00,returned")
    assert lowered(f"{month}-05", outages=log) == ([], list(range(first, 13)))


@pytest.mark.parametrize(("declared_mw", "version_2"), [("79.999", ALL_DAY), ("80", [])])
def test_a_coal_shortage_counts_all_day_if_too_little_is_declared(lowered, ledger, declared_mw, version_2):
    events = table(EVENTS, f"E,coal_shortage,U,{DAY} 12:00,{DAY} 14:00")
    bids = table(BIDS, f"U,{DAY},1-24,,,50,1,,,60,{declared_mw}", "U,2025-06-04,1-24,,,50,1")
    assert lowered(DAY, events=events, bids=bids) == ([13, 14], version_2)
    assert ("coal shortage changes nothing" in notices(ledger, DAY)) == (not version_2)


@pytest.mark.parametrize(
    ("start_hours", "version_2"), [("5", [8, 9, 10]), ("4.5", [7, 8, 9, 10]), ("7", []), ("", list(range(1, 11)))]
)
def test_a_slow_start_counts_from_two_hours_past_the_contracts_time(lowered, start_hours, version_2):
    events = table(EVENTS, f"E,slow_start,U,{DAY} 00:00,{DAY} 09:00,{start_hours}")
    assert lowered(DAY, events=events) == (list(range(1, 10)), version_2)


@pytest.mark.parametrize(
    ("subject", "other", "version_2"), [("U", "test,P", []), ("U", "agc_test,U", [1]), ("P", "test,U", [1])]
)
def test_a_test_in_the_month_before_excuses_a_slow_start(lowered, subject, other, version_2):
    slow = f"E,slow_start,{subject},2025-05-31 10:00,2025-06-01 00:00,5"
    events = table(EVENTS, slow, f"T,{other},2025-05-31 11:00,2025-05-31 12:00")
    assert lowered("2025-06-01", events=events) == ([], version_2)


def gas_market(vwem, *events, **tables):
    vwem("import", vwem.files(**one_plant("2025-06-02..2025-06-06", "gas", events=table(EVENTS, *events), **tables)))


def first_periods_qc(vwem, span, *options):
    return [int(row["qc"]) for row in vwem.results(span, *options)["plant_periods"] if row["period"] == "1"]


STOP = "gas_maintenance,P,2025-06-03 18:00,2025-06-07 00:00,,2025-06-02 00:00,2025-06-05 06:00"


def test_gas_maintenance_moves_qc_before_it_is_lowered(vwem, ledger):
    """Stopped on the 4th to 6th and planned for the 2nd to 4th: the 5th goes to the 2nd, and the 6th to the 3rd."""
    gas_market(vwem, f"E,{STOP}", f"AGAIN,{STOP}", "S,gas_shortage,P,2025-06-03 00:00,2025-06-03 01:00")
    assert first_periods_qc(vwem, "2025-06-02..2025-06-06") == [160_000, 50_000, 80_000, 0, 0]
    assert first_periods_qc(vwem, "2025-06-02") == [160_000]
    assert first_periods_qc(vwem, "2025-06-02..2025-06-06", "--engine", 1) == [80_000, 50_000, 80_000, 80_000, 80_000]
    moved = ledger.explain("P", date(2025, 6, 2), 1, "qc").inputs[0]
    assert moved.formula == "Qc₀ + ΔQc = 80000 + 80000"
    assert "maintenance on 2025-06-05" in moved.why
    assert len(moved.inputs) == 4
    assert ledger.explain("P", date(2025, 6, 5), 1, "qc").inputs[0].value == 0


def test_the_source_days_qc_is_a_missing_fact(vwem):
    gas_market(vwem, f"E,{STOP}", contract_quantities="subject,date,period,contract_kwh\nP,2025-06-02,1-24,1")
    assert "P on 2025-06-05" in vwem("settle", "2025-06-02", status=2).err


def test_moves_that_share_a_day_are_refused_by_name(vwem):
    other = "gas_maintenance,U,2025-06-06 00:00,2025-06-07 00:00,,2025-06-02 00:00,2025-06-03 00:00"
    gas_market(vwem, f"FIRST,{STOP}", f"SECOND,{other}")
    refusal = vwem("settle", "2025-06-02", status=2).err
    assert "FIRST moves 2025-06-05 to 2025-06-02" in refusal
    assert "SECOND moves 2025-06-06 to 2025-06-02" in refusal


@pytest.mark.parametrize(
    "times",
    [
        "2025-06-04 00:00,2025-06-06 00:00,,2025-06-02 00:00",
        "2025-06-02 12:00,2025-06-06 00:00,,2025-06-02 00:00,2025-06-04 00:00",
        "2025-06-02 00:00,2025-06-05 12:00,,2025-06-03 00:00,2025-06-05 23:00",
        "2025-06-04 00:00,2025-06-05 00:00,,2025-05-20 00:00,2025-05-21 00:00",
    ],
    ids=["no planned end", "starts on the planned date", "ends on the planned date", "planned in another month"],
)
def test_gas_maintenance_that_moves_nothing(vwem, times):
    gas_market(vwem, f"E,gas_maintenance,P,{times}")
    assert first_periods_qc(vwem, "2025-06-02..2025-06-06") == [80_000] * 5


@pytest.mark.parametrize(("second_start", "priced_periods"), [("00:00:00", 10), ("00:00:01", 24)])
def test_before_2019_interventions_that_touch_count_as_one(vwem, ledger, second_start, priced_periods):
    first = "A,intervention,,2015-06-04 14:00,2015-06-05 00:00"
    events = table(EVENTS, first, f"B,intervention,,2015-06-05 {second_start},2015-06-05 14:00")
    vwem("import", vwem.files(**one_plant("2015-06-04..2015-06-05", events=events)))
    assert settled(ledger, "2015-06-05", 1).participation.priced.all()
    assert settled(ledger, "2015-06-05", 2).participation.priced.sum() == priced_periods
    assert settled(ledger, "2015-06-04", 2).participation.priced.sum() == (14 if priced_periods == 10 else 24)


def test_what_has_no_end_gets_a_notice(vwem):
    events = table(EVENTS, "E,suspension,,2025-06-05 12:00")
    log = table(OUTAGES, "U,,1991-06-24 10:00,tripped")
    vwem("import", vwem.files(**one_plant(DAY, events=events, outages=log)))
    said = " ".join(vwem("settle", DAY).err.split())
    assert "Event E (suspension) began at 2025-06-05 12:00:00 and has no end" in said
    assert "began at 1991-06-24 10:00:00 has no end on record" in said
