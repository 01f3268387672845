"""Forms 15 and 17: written from one ledger, checked against it, and imported into another."""

from datetime import datetime

import pytest

from domain.facts.operations import OperatingEventLogged, OutageEntry
from ledger import Ledger
from tests.checking.sheets import checked, copied, saved, written

MONTH = "2026-02"
REGISTER = {
    "participants": "participant,name,role\nGEN,Công ty Phát điện Thử,generator",
    "plants": "plant,name,owner,technology,participation,contract\nCOAL,Nhiệt điện Thử,GEN,coal,direct,single_buyer",
    "units": "unit,plant,installed_mw,ramp_up,ramp_down\nS1,COAL,300,5,5\nS2,COAL,300,5,5",
    "parameters": "name,subject,valid_from,value\nperiod_minutes,,2026-01-01,30",
}
EVENTS = """event,kind,subject,start,end
    E1,shutdown,S1,2026-02-02 01:00:30,2026-02-02 03:00
    E2,agc_test,S2,2026-02-03 08:00,2026-02-03 09:00
    E3,coal_shortage,COAL,2026-02-04 00:00,2026-02-05 00:00"""
OUTAGES = """unit,time,status,planned_start,planned_end
    S1,2026-02-06 06:15,tripped,,
    S1,2026-02-06 15:57,start_succeeded,,
    S1,2026-02-10 08:00,tripped,,
    S1,2026-02-14 09:00,returned,,
    S2,2026-02-12 00:00,repair_started,2026-02-12 00:00,2026-02-13 00:00
    S2,2026-02-14 00:00,start_succeeded,,
    S2,2026-02-20 10:00,tripped,,"""


@pytest.fixture(scope="module")
def plant(new_vwem):
    vwem = new_vwem()
    vwem("import", vwem.files(**REGISTER, events=EVENTS, outages=OUTAGES))
    return vwem


@pytest.fixture(scope="module")
def recorded(plant):
    with Ledger(plant.location) as opened:
        yield opened


def lines(sheets):
    return [" ".join(str(cell) for cell in row if cell != "") for rows in sheets.values() for row in rows]


def test_form_15_has_every_table_and_says_how_each_outage_stands(recorded):
    said = lines(written(recorded, MONTH, "COAL", "vi", "events"))
    assert "BẢNG XÁC NHẬN SỰ KIỆN THÁNG 2 NĂM 2026" in said
    assert sum(line.startswith("Bảng ") for line in said) == 19
    assert "S1 10-02-2026 08:00 14-02-2026 09:00 tổ máy chưa hòa lưới sau sự cố trong tháng 2" in said
    assert "S2 20-02-2026 10:00 28-02-2026 23:59 tổ máy sự cố kéo dài qua tháng 2" in said


def test_form_15_is_no_correction_of_the_ledger_that_wrote_it(plant, recorded):
    before = plant.position()
    plant("import", saved(plant, written(recorded, MONTH, "COAL", "vi", "events")))
    assert plant.position() == before


def test_form_15_gives_another_ledger_its_events_and_outages(recorded, vwem, ledger):
    vwem("import", vwem.files(**REGISTER), saved(vwem, written(recorded, MONTH, "COAL", "vi", "events")))
    assert {(each.kind, each.subject, each.start, each.end) for each in ledger.records(OperatingEventLogged)} == {
        ("shutdown", "S1", datetime(2026, 2, 2, 1), datetime(2026, 2, 2, 3)),
        ("agc_test", "S2", datetime(2026, 2, 3, 8), datetime(2026, 2, 3, 9)),
        ("coal_shortage", "COAL", datetime(2026, 2, 4), datetime(2026, 2, 5)),
    }
    assert sorted((each.unit, each.time.day, each.status) for each in ledger.records(OutageEntry)) == [
        ("S1", 10, "tripped"),
        ("S1", 14, "returned"),
        ("S2", 12, "repair_started"),
        ("S2", 14, "start_succeeded"),
        ("S2", 20, "tripped"),
    ]


@pytest.mark.parametrize(("form", "times"), [("events", 3 * 2 + 2 * 2 + 4), ("outages", 2 * 2 + 1 + 2)])
def test_each_time_is_compared_to_the_minute_and_none_may_be_left_out(recorded, form, times):
    sheets = written(recorded, MONTH, "COAL", "vi", form)
    found = checked(recorded, MONTH, sheets)
    assert found.agrees and found.compared == times
    (rows,) = (late := copied(sheets)).values()
    outage = next(row for row in rows if "10-02-2026" in row)
    outage[outage.index("09:00")] = "09:01"
    assert [(each.subject, each.starts_at) for each in checked(recorded, MONTH, late).mismatches] == [("S1", "end")]
    rows.remove(outage)
    assert [(each.subject, each.starts_at) for each in checked(recorded, MONTH, late).mismatches] == [("S1", "start")]
