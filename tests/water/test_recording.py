"""What a simulation records, how it is audited, and who sees it."""

import io
import re
import sys
import zipfile
from datetime import date

import pytest
from fastapi.testclient import TestClient

from api.server.application import create_app
from domain.market_time import Span
from domain.planning.market_tables import UnitMonthPlanned, WaterValued, YearAheadPriceSimulated
from domain.planning.quantity_tables import MonthAheadPlanned, MonthPlanned, OutputExpected
from domain.water.simulation import SimulationRecorded
from ledger import Ledger
from tests.water.basins import MONDAY, Results, basin, briefly, daily, monday

RECORD = ("simulate", "week", MONDAY, *briefly(), "--record")


@pytest.fixture(scope="module")
def recorded(new_vwem):
    vwem = new_vwem()
    vwem("import", vwem.files(**basin()))
    vwem(*RECORD)
    return vwem


def test_a_week_feeds_its_water_value_and_leaves_other_columns(vwem, ledger):
    tables = basin(
        water_values=f"plant,week,water_value,region_reserve\nLAKE,{MONDAY},900,0.2",
        reservoir_limits=f"plant,week,limit_level_m\nLAKE,{monday(-1)},110.001",
    )
    vwem("import", vwem.files(**tables))
    position = vwem.position()
    assert "changes what is on record" in vwem(*RECORD, status=2).err
    assert vwem.position() == position
    assert "due by 2019-10-02 10:00" in vwem(*RECORD, "--reason", "our own run").err
    facts = ledger.context.facts()
    (row,) = facts.records(WaterValued)
    assert (row.water_value, row.below_limit, str(row.region_reserve)) == (4000, True, "0.2")
    sheets = facts.sheets(OutputExpected, Span.parse("2019-10"))  # it stores exactly seven days
    assert {sheet.subject for sheet in sheets} == {"LAKE"}
    assert sum(sum(sheet.values) for sheet in sheets) == pytest.approx(1_680_000_000, abs=84_000)
    assert "To replace it" in vwem(*RECORD, status=2).err


def test_a_month_feeds_the_bid_caps(vwem, ledger):
    first = date(2019, 9, 30)
    tables = basin(weeks=5, stored_mw=0, first=first)
    tables["inflow_forecasts"] = tables["inflow_forecasts"].replace(",0", ",5")
    tables["monthly_unit_plans"] = "unit,month,variable_cost\nCOAL-1,2019-10,1000"
    tables["reservoirs"] = "plant,valid_from,storage\nLAKE,2018-01-01,over_a_week"
    vwem("import", vwem.files(**tables))
    folder = vwem.files()
    vwem("simulate", "month", "2019-10", *briefly(5), "--record", "--out", folder)
    facts = ledger.context.facts()
    assert {row.plant: row.planned_kwh for row in facts.records(MonthAheadPlanned)}["COAL"] == 31 * 2_400_000
    assert {row.unit: row.load_factor for row in facts.records(UnitMonthPlanned)}["GAS-1"] == 1
    assert [row.water_value for row in facts.records(WaterValued)] == [4000] * 5
    assert not facts.sheets(OutputExpected, Span.of_day(first))
    position = vwem.position()
    vwem("import", *(folder / f"{name}.csv" for name in ("expected_output", "water_values", "monthly_unit_plans")))
    assert vwem.position() == position
    assert re.search(r"LAKE-1.*4,?000", vwem("plan", "bid-caps", "2019-10-07..2019-10-13").out)
    vwem("audit")


def test_a_year_feeds_output_and_the_unconstrained_price(vwem, ledger):
    """With no water, coal sets the price at night, and by day gas does, under the cap of 1319."""
    first = date(2018, 12, 31)
    loads = daily("region,date,period,load_mw", "north,{},1-12,80", "north,{},13-24,120", weeks=53, first=first)
    vwem("import", vwem.files(**basin(weeks=53, stored_mw=0, first=first, regional_loads=loads)))
    vwem("simulate", "year", 2019, "--extra-weeks", 0, "--rounds", 1, "--record")
    facts = ledger.context.facts()
    prices = facts.sheets(YearAheadPriceSimulated, Span.parse("2018-12..2020-01"))
    assert len(prices) == 365
    assert {sheet.values for sheet in prices} == {(1_000_000_000,) * 12 + (1_319_000_000,) * 12}
    planned = {(row.plant, row.month): row.expected_kwh for row in facts.records(MonthPlanned)}
    assert planned["COAL", "2019-02"] == 28 * 24 * 90_000


def test_reading_and_auditing_need_no_solver(recorded, monkeypatch):
    assert "NOT CHECKED" not in recorded("audit", "--resolve").err
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert Results(recorded, "--published").lake("water_value") == 4000
    assert "NOT CHECKED" in recorded("audit").err
    assert "pip install" in recorded("audit", "--resolve", status=2).err


@pytest.mark.parametrize(
    ("part", "changes", "words"),
    [
        ("", {"inputs_digest": "0" * 64}, "not those that it names"),
        ("", {"expected_cost": 1}, "fresh run"),
        ("weeks", {"output_kwh": ()}, "not those that it names"),
        ("weeks", {"shortage_kwh": ((900,) * 5,)}, "Supply and load do not add up"),
        ("reservoirs", {"storage_m3": (5_000,)}, "Water does not add up"),
        ("reservoirs", {"own_values": (1,)}, "does not follow from it"),
    ],
)
def test_the_audit_fails_a_simulation_that_does_not_add_up(vwem, ledger, part, changes, words):
    vwem("import", vwem.files(**basin()))
    vwem(*RECORD)
    (true,) = ledger.context.facts().reader.streams(SimulationRecorded.KIND, [f"week|{MONDAY}"])
    simulation = true.event.simulation
    changes = {part: (getattr(simulation, part)[0].model_copy(update=changes),)} if part else changes
    with ledger.context.writing("forged") as writer:
        writer.append(SimulationRecorded(simulation=simulation.model_copy(update=changes)))
    said = vwem("audit", "--resolve", status=1)
    assert words in " ".join((said.out + said.err).split())


def test_only_its_owner_sees_a_plants_output_and_water_value(recorded):
    tokens = {
        name: recorded("token", "create", "--role", "participant", "--participant", name).out.strip()
        for name in ("DAM", "GEN")
    }
    route = f"/api/v1/simulations/week/{MONDAY}"
    with Ledger(recorded.location) as ledger:
        app = create_app(ledger)
        dam, gen = (TestClient(app, headers={"Authorization": f"Bearer {token}"}) for token in tokens.values())
        for client, token in zip((dam, gen), tokens.values(), strict=True):
            client.headers["Accept-Language"] = "vi"
            csrf = re.search(r'name="csrf" value="([^"]+)"', client.get("/sign-in").text)[1]
            client.post("/sign-in", data={"csrf": csrf, "token": token}, follow_redirects=False)
        assert dam.get(route).status_code == dam.post(route, json={}).status_code == 403
        assert dam.get(route, params={"published": True}).json()["water_values"][0]["water_value"] == "4000.000"
        assert gen.get(route, params={"published": True}).json()["water_values"] == []
        asked = {"ahead": "week", "when": str(MONDAY), "published": "yes", "format": "zip"}
        sent = zipfile.ZipFile(io.BytesIO(gen.get("/do/simulate", params=asked).content))
        assert not any(b"LAKE" in sent.read(name) for name in sent.namelist())
        assert b"COAL" in sent.read("plant_weeks.csv")
        page = dam.get("/water").text
        assert page.count('<svg class="chart"') == 2 and "Mực nước tối ưu" in page
        anothers = gen.get("/water", params={"plant": "LAKE"}).text
        assert "không có hồ chứa nào" in anothers and '<svg class="chart"' not in anothers
