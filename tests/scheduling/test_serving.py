"""Who may solve and see a schedule over HTTP, and its page in the console."""

import io
import re
import zipfile
from datetime import date

import pytest
from fastapi.testclient import TestClient

from api.server.application import create_app
from ledger import Ledger
from tests.scheduling.markets import DAY, two_regions

ROUTE = f"/api/v1/schedules/{DAY}"


@pytest.fixture(scope="module")
def client_of(new_vwem):
    """GAS owns G1. The day-ahead schedule is published."""
    vwem = new_vwem()
    tables = two_regions()
    tables["participants"] += "\nGAS,Gas,generator"
    tables["plants"] = tables["plants"].replace("G1,GEN", "G1,GAS")
    vwem("import", vwem.files(**tables))
    roles = {"operator": ["operator"], "GAS": ["participant", "--participant", "GAS"]}
    tokens = {name: vwem("token", "create", "--role", *role).out.strip() for name, role in roles.items()}
    with Ledger(vwem.location) as ledger:
        app = create_app(ledger)

        def client(name):
            made = TestClient(app, headers={"Authorization": f"Bearer {tokens[name]}", "Accept-Language": "vi"})
            csrf = re.search(r'name="csrf" value="([^"]+)"', made.get("/sign-in").text)[1]
            made.post("/sign-in", data={"csrf": csrf, "token": tokens[name]}, follow_redirects=False)
            return made

        assert client("operator").post(ROUTE, json={}).status_code == 201
        yield client


def test_a_participant_solves_nothing_and_sees_others_bids_only_after_the_day(client_of, monkeypatch):
    gas = client_of("GAS")
    assert gas.get(ROUTE).status_code == gas.post(ROUTE, json={}).status_code == 403
    assert gas.post(f"{ROUTE}/what-if", files={"files": ("a.csv", b"")}).status_code == 403

    def units_in_the_merit_order():
        sent = gas.get("/do/schedule", params={"day": DAY, "published": "yes", "format": "zip"})
        rows = zipfile.ZipFile(io.BytesIO(sent.content)).read("merit_order.csv").decode().splitlines()
        return {row.split(",")[3] for row in rows[1:]}

    assert units_in_the_merit_order() == {"C1", "G1", "H1", "H2"}
    monkeypatch.setattr("api.tasks.scheduling.today", lambda: date.fromisoformat(DAY))
    assert units_in_the_merit_order() == {"G1"}


def test_a_participant_has_only_its_own_unit_explained(client_of):
    gas = client_of("GAS")
    asked = {"date": DAY, "period": 13, "figure": "mw"}
    assert "giới hạn dưới" in gas.get("/explain", params=asked | {"subject": "G1"}).text
    assert gas.get("/explain", params=asked | {"subject": "C1"}).status_code == 403


def test_the_operator_sends_a_what_if(client_of):
    load = f"region,date,period,load_mw\nnorth,{DAY},1,160".encode()
    found = client_of("operator").post(f"{ROUTE}/what-if", files={"files": ("load.csv", load)}).json()
    assert found["mw"] == [{"subject": "C1", "period": 1, "before": "200", "after": "210"}]


def test_the_page_draws_the_stack_the_prices_and_the_flow(client_of):
    page = client_of("GAS").get("/schedule").text
    assert page.count('<svg class="chart"') == 3
    assert all(words in page for words in ("Sa thải phụ tải: 20 MW", "south: 200.000", "Trào lưu trên NS"))
    assert "Chưa có lịch huy động" in client_of("GAS").get("/schedule", params={"date": "2019-10-08"}).text
