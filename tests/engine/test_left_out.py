"""Facts that are withdrawn or do not count, and the notices that say so."""

import pytest

from tests.small_markets import charges, wind_farm

DAY, TWO_DAYS = "2019-06-01", "2019-06-01..2019-06-02"
RSMP = ("GEN", "EVN", "W", "rsmp")
A_DAYS_RSMP = 24 * 1_000 * 1_000


@pytest.mark.parametrize(
    "table",
    [
        {
            "plants": "plant,name,owner,technology,participation,contract,valid_to\nV,V,GEN,wind,dppa,single_buyer,"
            + DAY
        },
        {
            "plants": "plant,name,owner,technology,participation,contract\nV,V,GEN,wind,dppa,single_buyer",
            "meters": f"meter,subject,role,valid_to\n002,V,main,{DAY}\n003,V,main,",
            "idle": f"meter,date,interval,export_kwh\n003,{DAY},1-48,0\n003,2019-06-02,1-48,0",
        },
    ],
)
def test_readings_after_a_registration_has_ended_get_a_notice(vwem, table):
    readings = f"meter,date,interval,export_kwh\n002,{DAY},1-48,500\n002,2019-06-02,1-48,500"
    other = {"meters": "meter,subject,role\n002,V,main", "readings": readings} | table
    vwem("import", vwem.files(**wind_farm(TWO_DAYS)), vwem.files(**other))
    assert charges(vwem.results(TWO_DAYS))["GEN", "EVN", "V", "rsmp"] == A_DAYS_RSMP
    assert "outside its valid_from and valid_to: 002 on 2019-06-02\n" in vwem("settle", TWO_DAYS).err


@pytest.mark.parametrize(("status", "hours"), [("declared", 24), ("determined", 23)])
def test_an_event_that_is_only_declared_gets_a_notice(vwem, status, hours):
    events = f"event,kind,subject,start,end,status\nE,islanded,W,{DAY} 09:00,{DAY} 10:00,{status}"
    vwem("import", vwem.files(**wind_farm(DAY), events=events))
    assert charges(vwem.results(DAY))[RSMP] == hours * 1_000 * 1_000
    assert ("(islanded) is only declared" in vwem("settle", DAY).err) == (status == "declared")


def test_a_retracting_row_withdraws_whatever_of_it_is_on_record(vwem):
    vwem("import", vwem.files(**wind_farm(DAY)))
    header = "date,period,can,smp,k,pb_min,pb_max,retract\n"
    refused = vwem("import", vwem.files(p=f"{header}{DAY},1,,,,,,yes\n{DAY},30,,,,,,yes"), "--reason", "r", status=2)
    assert ("row 2" in refused.err, "row 3: nothing is on record" in refused.err) == (False, True)
    vwem("import", vwem.files(p=f"{header}{DAY},23-48,,,,,,yes"), "--reason", "published in error")
    assert vwem("settle", DAY, status=2).err.count(f"{DAY} [23-24]") == 2
