"""What a feed may do, and how programs read facts back."""

import re
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from api.layouts.inputs import input_tables
from api.server.application import create_app
from vwem import Refusal, read_rows

ROOT = Path(__file__).parents[2]
DAY = "2019-06-03"


def reading(kwh, **more):
    return {"meter": "001", "date": "2019-06-04", "interval": 1, "export_kwh": kwh} | more


@pytest.fixture
def client(vwem, ledger):
    vwem("import", ROOT / "examples" / "one-plant")
    app = create_app(ledger)
    return lambda role: TestClient(app, headers={"Authorization": f"Bearer {ledger.create_token(role)}"})


def post(client, *rows, **more):
    return client.post("/api/v1/facts", json={"tables": {"meter_readings": list(rows)}} | more)


def test_a_feed_neither_corrects_nor_revives_nor_issues(client, ledger):
    feed = client("feed")
    post(feed, reading(100), reading(100, interval=2))
    ledger.record(
        read_rows("meter_readings", [reading(250), reading("", interval=2, retract="yes")], ledger), "Checked"
    )
    receipt = post(feed, reading(100), reading(7, interval=2), reading(5, interval=3), reason="nightly").json()
    assert (receipt["new"], receipt["corrected"], receipt["skipped_count"]) == ({"meter_readings": 1}, {}, 2)
    assert [(row["interval"], row["export_kwh"]) for row in ledger.facts("meter_readings", "2019-06-04")] == [
        (1, 250),
        (3, 5),
    ]
    assert post(feed, reading(9, interval=4), dry_run=True).json()["effect"] is None
    assert [feed.post("/api/v1/issues/2019-06").status_code, feed.get("/api/v1/events").status_code] == [403, 403]


def test_strict_and_an_expected_position_refuse(client, ledger):
    operator = client("operator")
    position = ledger.head().position
    assert post(operator, reading(1, remark="x"), strict=True).status_code == 422
    assert post(operator, reading(1), expected_position=position - 1).status_code == 409
    assert post(operator, reading(1), expected_position=position).json()["position"] == position + 1


def test_a_near_miss_is_refused_and_another_parameter_is_named(client):
    auditor = client("auditor")
    assert "as_of" in auditor.get("/api/v1/events?asof=5").json()["detail"]
    assert "meter_readings" in auditor.get("/api/v1/events?kind=meter_reading").json()["detail"]
    assert "trace" in auditor.get("/api/v1/events?trace=1").headers["Warning"]


def test_events_come_in_plain_units_with_the_place_reached(client, ledger):
    operator = client("operator")
    position = post(operator, reading("100")).json()["position"]
    (event,) = operator.get(f"/api/v1/events?after={position - 1}").json()["events"]
    assert (event["fields"]["exports"], event["rows"][0]["export_kwh"]) == ([100_000], "100")
    empty = operator.get(f"/api/v1/events?after={position}").json()
    assert (empty["events"], empty["position"], empty["hash"]) == ([], *ledger.head())


def test_openapi_describes_each_table(client):
    schemas = client("auditor").get("/openapi.json").json()["components"]["schemas"]
    assert {f"input.{name}" for name in input_tables()} <= set(schemas)
    assert schemas["input.meter_readings"]["required"] == ["meter", "date", "interval", "export_kwh"]
    assert "rsmp" in schemas["result.plant_periods"]["properties"]


def test_every_table_comes_out_as_it_goes_in(vwem, ledger, new_vwem):
    vwem("template", blank := vwem.files())
    (blank / "all_tables.xlsx").unlink()
    vwem("import", blank)
    thousandths = reading("1.125") | {"meter": ledger.facts("meters")[0]["meter"]}
    ledger.record(read_rows("meter_readings", [thousandths], ledger))
    out, other = vwem.files(), new_vwem()
    for table in input_tables():
        vwem("facts", table, "--out", out / f"{table}.csv")
    other("import", out)
    for table in input_tables():
        assert other("facts", table, "--json").json()["rows"] == vwem("facts", table, "--json").json()["rows"], table
    assert ledger.facts("meter_readings", "2019-06-04")[0]["export_kwh"] == Decimal("1.125")


def test_its_facts_settle_the_same_in_an_empty_ledger(vwem, ledger, new_vwem):
    vwem("import", ROOT / "examples" / "one-plant")
    out, other = vwem.files(), new_vwem()
    for table in filter(ledger.facts, input_tables()):
        vwem("facts", table, "--out", out / f"{table}.csv")
    other("import", out)
    assert other.results(DAY) == vwem.results(DAY)


@pytest.mark.parametrize(
    "call",
    [
        lambda ledger: ledger.record({"meter": "001"}),
        lambda ledger: ledger.pay("GEN-000001", 5, "2019-08-01"),
        lambda ledger: ledger.pay("GEN-000001", 5.5),
        lambda ledger: ledger.settle(date(2019, 6, 3)),
        lambda ledger: ledger.settle(None),
        lambda ledger: ledger.invoice(1),
        lambda ledger: read_rows("meter_readings", 5, ledger),
    ],
)
def test_input_of_the_wrong_type_is_a_refusal(ledger, call):
    with pytest.raises(Refusal):
        call(ledger)


def run(code, folder):
    (folder / "script.py").write_text(code, encoding="utf-8")
    return subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True, encoding="utf-8")


def test_the_manuals_code_prints_what_it_says(tmp_path):
    (code,) = re.findall("```python\n(.*?)```", (ROOT / "docs" / "engineer.md").read_text("utf-8"), re.DOTALL)
    done = run(code.replace("examples/", f"{ROOT.as_posix()}/examples/"), tmp_path)
    assert done.stdout.split() == re.findall(r"  # (\S+)", code), done.stderr


def test_a_users_own_api_module_is_named(tmp_path):
    (tmp_path / "api.py").touch()
    done = run("from vwem import Ledger, MarketLog\nprint('loaded')\nfrom vwem import read_files", tmp_path)
    assert done.stdout == "loaded\n" and str(tmp_path / "api.py") in done.stderr
