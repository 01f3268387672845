"""What `check` says of an outage log or an event that the meters and bids make doubtful."""

import pytest

from tests.engine.corrected_market import BIDS, EVENTS, OUTAGES, one_plant, table

DAY = "2019-06-05"
READINGS = "meter,date,interval,export_kwh"


@pytest.fixture
def checked(vwem):
    def check(*log, status, kwh=0, **tables):
        orders = f"unit,time,mw\nU,{DAY} 00:00,50"
        if log:
            tables["outages"] = table(OUTAGES, *log)
        vwem("import", vwem.files(**one_plant(DAY, kwh=kwh, dispatch_orders=orders, **tables)))
        said = vwem("check", DAY, status=status)
        return " ".join((said.out + said.err).split())

    return check


def test_a_unit_that_generates_in_a_forced_outage(checked):
    said = checked("U,,1991-06-24 10:00,tripped", kwh=50_000, status=1)
    assert "generates during the forced outage that began at 1991-06-24 10:00:00" in said


def test_energy_in_the_periods_of_a_trip_and_its_return_is_no_finding(checked):
    readings = table(READINGS, f"M,{DAY},1-6,1000", f"M,{DAY},7-10,0", f"M,{DAY},11-48,1000")
    said = checked(f"U,,{DAY} 02:30,tripped", f"U,,{DAY} 05:30,start_succeeded", meter_readings=readings, status=0)
    assert "forced outage" not in said


@pytest.mark.parametrize(("earlier_kwh", "status"), [(0, 1), (1000, 0)])
def test_a_trip_after_a_return_with_no_energy_between(checked, earlier_kwh, status):
    readings = table(READINGS, f"M,2019-06-04,1-48,{earlier_kwh}", f"M,{DAY},1-48,0")
    log = ("U,,2019-06-01 00:00,tripped", "U,,2019-06-04 12:00,returned", f"U,,{DAY} 06:00,tripped")
    said = checked(*log, meter_readings=readings, status=status)
    assert ("no metered energy since it returned at 2019-06-04 12:00:00" in said) == bool(status)


@pytest.mark.parametrize(("returned", "status"), [("11:59", 1), ("12:00", 0)])
def test_a_return_that_still_bids_nothing(checked, returned, status):
    bids = table(BIDS, f"U,{DAY},1-12,,,0,1", f"U,{DAY},13-24,,,100,1")
    said = checked("U,,2019-06-04 00:00,tripped", f"U,,{DAY} {returned},returned", bids=bids, status=status)
    assert ("still offers 0 MW" in said) == bool(status)


def test_a_units_repair_that_leaves_a_boilers_outage_open(checked):
    repair = f"U,,{DAY} 00:00,repair_started,{DAY} 00:00,2019-06-20 00:00"
    assert "does not end the outage of U B1" in checked("U,B1,2019-06-01 00:00,tripped", repair, status=1)


@pytest.mark.parametrize(("end", "status"), [("10:59", 1), ("11:00", 0)])
def test_a_run_during_a_planned_outage_of_under_a_period(checked, end, status):
    events = table(EVENTS, f"E,run_during_planned_outage,U,{DAY} 10:00,{DAY} {end}")
    assert ("lasts under one period" in checked(events=events, status=status)) == bool(status)


@pytest.mark.parametrize(("tripped", "noticed"), [("09:29:59", False), ("09:30:00", True), ("11:30:00", True)])
def test_a_shutdown_near_a_trip(checked, tripped, noticed):
    events = table(EVENTS, f"E,shutdown,P,{DAY} 10:00,{DAY} 11:00")
    said = checked(f"U,,{DAY} {tripped},tripped", events=events, status=0)
    assert ("A stop caused by a fault is no shutdown" in said) == noticed


@pytest.mark.parametrize("step", ["declare", "determine"])
def test_the_same_is_said_when_the_shutdown_is_put_forward(vwem, step):
    vwem("import", vwem.files(**one_plant(DAY, outages=table(OUTAGES, f"U,,{DAY} 10:00,tripped"))))
    times = ("--start", f"{DAY} 10:00", "--end", f"{DAY} 11:00", "--date", "2019-06-06")
    said = vwem("event", step, "E", "--kind", "shutdown", "--subject", "U", *times)
    assert "A stop caused by a fault is no shutdown" in " ".join((said.out + said.err).split())
