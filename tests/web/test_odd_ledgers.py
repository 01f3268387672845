"""The pages hold up on other rulebooks, on an empty ledger, on PostgreSQL, and with nonsense in their addresses."""

import re
from pathlib import Path

import pytest
from starlette.testclient import TestClient

from api.readers import read_files
from api.server.application import create_app
from domain.access import Holder
from ledger import Ledger
from tests.postgres import location, postgres  # noqa: F401
from tests.web.market import DAY, INVOICE, MONTH, PLANT

SCENARIOS = Path(__file__).parents[1] / "scenarios"
MENU = "/ /day /merit-order /differences /confirmations /statements /invoices /disputes /audit /log /month/gaps"


def signed_in(ledger):
    client = TestClient(app := create_app(ledger))
    client.get(f"/sign-in/{app.state.sessions.new_link(Holder('operator'))}", follow_redirects=False)
    return client


def test_an_empty_ledger_has_every_page(ledger):
    client = signed_in(ledger)
    assert {path: client.get(path).status_code for path in MENU.split()} == dict.fromkeys(MENU.split(), 200)


@pytest.mark.parametrize("scenario", ["leaving-the-market-2012", "outage-edges"])
def test_every_subject_of_a_scenario_has_its_day_drawn(ledger, scenario):
    ledger.record(read_files([SCENARIOS / scenario / "input"], ledger))
    client = signed_in(ledger)
    days = re.findall(r'class="whole" href="([^"]+)"', client.get("/").text)
    assert days
    for subject in re.findall(r'<option value="(\w+:[^"]+)"', client.get(days[-1]).text):
        assert "<svg" in client.get(f"{days[-1]}&subject={subject}").text
    assert "SMP" in client.get(days[-1].replace("/day", "/merit-order")).text


@pytest.mark.parametrize("location", ["postgresql"], indirect=True)
def test_tokens_keys_and_the_log_work_on_postgresql(location):  # noqa: F811
    with Ledger(location) as ledger:
        client = TestClient(create_app(ledger), headers={"Authorization": f"Bearer {ledger.create_token('operator')}"})
        files = [("files", (path.name, path.read_bytes())) for path in (SCENARIOS / "one-plant-day/input").iterdir()]
        first, again = (client.post("/api/v1/imports", files=files, headers={"Idempotency-Key": "a"}) for _ in range(2))
        assert (again.json(), again.headers["idempotent-replayed"]) == (first.json(), "true")
        assert client.get("/api/v1/events?kind=requests").json()["events"][0]["position"] == ledger.head().position
        assert "<svg" in signed_in(ledger).get("/day").text


@pytest.mark.parametrize("nonsense", ["-1", "9" * 30, "đ%2F..", "2099-12-31"])
def test_nonsense_in_an_address_is_never_the_servers_fault(shared_site, nonsense):
    client = shared_site.console("operator")
    for address in (
        *("/?month={}", "/day?date={}", "/day?subject={}", "/merit-order?date={}", "/merit-order?period={}"),
        *("/log?start={}", "/log/{}", "/log?page={0}&as_of={0}", "/charges?span={}", "/disputes/{}"),
        *(f"/differences?span={DAY}&since={{}}", f"/invoices?month={MONTH}&page={{}}", "/invoice?number={}"),
        f"/explain?subject={PLANT}&date={DAY}&period={{}}&figure=qmq",
        f"/explain?subject={PLANT}&date={DAY}&period=1&figure=qmq&path={{}}",
        f"/explain/invoice?number={INVOICE}&line={{}}",
    ):
        assert client.get(address.format(nonsense)).status_code < 500, address
