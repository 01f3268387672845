"""What the routes answer, and that it is what the command line gives."""

import csv
import json
import sqlite3
from contextlib import closing

import pytest

from api.server.application import create_app
from api.serving import limits
from api.serving.problems import problem_of
from domain import errors
from ledger import verify
from ledger.scratch import Scratch
from ledger.store.schema import events
from tests.web.market import DAY, INVOICE, METER, MONTH, OWNER, UNIT, readings

CSV = {"Accept": "text/csv"}
DECLARATION = {"event": "E1", "step": "declare", "kind": "startup", "subject": UNIT, "start": f"{DAY}T01:00"}


def upload(content, name="fix.csv"):
    return {"files": (name, content)}


@pytest.mark.parametrize("span", [DAY, "2026-02-27..2026-02-28"])
def test_csv_tables_are_the_command_lines_byte_for_byte(site, vwem, span):
    client, folder = site.api("auditor"), vwem.files()
    vwem("settle", span, "--out", folder)
    vwem("dispatch", span, "--out", folder)
    files = list(folder.iterdir())
    assert len(files) == 10
    for file in files:
        response = client.get(f"/api/v1/settlements/{span}/{file.stem}", headers=CSV)
        assert (response.content, response.headers["content-type"]) == (file.read_bytes(), "text/csv; charset=utf-8")


def test_a_span_too_long_to_cache_gives_the_same_rows(site, monkeypatch):
    address = "/api/v1/settlements/2026-02-27..2026-02-28/unit_periods"
    cached = site.api("participant").get(address, headers=CSV).content
    monkeypatch.setattr("api.tasks.settling.results.KEPT_DAYS", 1)
    site.app = create_app(site.ledger)
    assert site.api("participant").get(address, headers=CSV).content == cached


def test_json_pages_add_up_to_the_csv_with_no_float(shared_site):
    client, rows = shared_site.api("auditor"), []
    address = whole = "/api/v1/settlements/2026-02-27..2026-02-28/unit_periods?limit=500"
    while address:
        page = json.loads(client.get(address).text, parse_float=pytest.fail)
        rows, address = rows + page["rows"], page["next"]
    as_text = [{name: "" if value is None else str(value) for name, value in row.items()} for row in rows]
    assert as_text == [*csv.DictReader(client.get(whole, headers=CSV).text.splitlines())]
    assert page["total"] == len(rows) == 14 * 2 * 48


@pytest.mark.parametrize(
    ("accept", "given"),
    [
        ("*/*", "json"),
        ("text/csv, */*;q=0.1", "csv"),
        ("application/json, text/csv;q=0.5", "json"),
        ("TEXT/CSV", "csv"),
    ],
)
def test_the_accept_header_chooses_the_format(shared_site, accept, given):
    response = shared_site.api("auditor").get(f"/api/v1/settlements/{DAY}/prices", headers={"Accept": accept})
    assert given in response.headers["content-type"]


def test_invoices_and_explanations_are_the_command_lines(site, vwem):
    client = site.api("operator")
    assert client.get(f"/api/v1/invoices?month={MONTH}").json() == vwem("invoices", MONTH, "--json").json()
    explained = client.get(f"/api/v1/explanations/figure?subject={UNIT}&date={DAY}&period=3&figure=qdu")
    assert explained.json() == vwem("explain", UNIT, DAY, 3, "qdu", "--json").json()


def test_a_bundle_verifies(shared_site, tmp_path):
    (bundle := tmp_path / "bundle.zip").write_bytes(shared_site.api("auditor").get(f"/api/v1/bundles/{MONTH}").content)
    assert verify(bundle).passed


def test_an_import_is_tried_then_refused_then_recorded_once(site):
    client, before, sent = site.api("operator"), site.position(), upload(readings(METER, 20, 1_000))
    tried = client.post("/api/v1/imports?dry_run=true", files=sent).json()
    refused = client.post("/api/v1/imports", files=sent)
    assert (tried["corrected"], refused.status_code, site.position()) == ({"meter_readings": 1}, 422, before)
    assert "fix.csv, row 2" in refused.json()["problems"][0]
    for _ in range(2):
        assert client.post("/api/v1/imports", files=sent, data={"reason": "Tested"}).json()["position"] == before + 1
    assert tried["effect"] == client.get(f"/api/v1/differences/{MONTH}?from={before}").json()["changes"] != []
    versions = client.get("/api/v1/history/meter_readings", params={"key": [METER, DAY]}).json()["events"]
    assert [(v["type"], v["reason"]) for v in versions] == [("MeterRead", ""), ("MeterCorrected", "Tested")]


def test_a_json_number_keeps_every_digit(site):
    client, json_type = site.api("operator"), {"Content-Type": "application/json"}
    body = json.dumps(DECLARATION | {"price": "?"}).replace('"?"', "123456789012345.000001")
    declared = client.post("/api/v1/confirmations", content=body, headers=json_type).json()
    assert declared["latest"]["price"] == "123456789012345.000001"


def test_rows_in_json_are_read_like_a_files(site):
    client, row = (
        site.api("operator"),
        {"meter": METER, "date": "2026-03-01", "interval": "1-2", "export_kwh": 1250.125},
    )
    receipt = client.post("/api/v1/facts", json={"tables": {"meter_readings": [row]}}).json()
    assert receipt["new"] == {"meter_readings": 2}
    assert [1_250_125] * 2 in client.get(f"/api/v1/events/{receipt['position']}").json()["fields"].values()


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ("[" * 100_000, 400),
        ('{"amount": 5, "amount": 6}', 400),
        ('{"amount": 5.5}', 422),
        ('{"amount": NaN}', 422),
        ('{"amount": true}', 422),
        ("{", 422),
        ('{"amount": 5, "reference": "\\ud800"}', 422),
    ],
    ids=range(7),
)
def test_doubtful_json_pays_nothing(shared_site, body, status):
    address, json_type = f"/api/v1/invoices/{INVOICE}/payments", {"Content-Type": "application/json"}
    response = shared_site.api("operator").post(address, content=body, headers=json_type)
    assert (response.status_code, response.json()["status"]) == (status, status)


def test_a_retried_payment_is_paid_once_even_after_a_restart(site):
    address, key = f"/api/v1/invoices/{INVOICE}", {"Idempotency-Key": "k1"}
    first, again = (site.api("operator").post(f"{address}/payments", json={"amount": 5}, headers=key) for _ in range(2))
    assert (again.status_code, again.json(), again.headers["idempotent-replayed"]) == (201, first.json(), "true")
    site.app = create_app(site.ledger)
    assert site.api("operator").post(f"{address}/payments", json={"amount": 5}, headers=key).json() == first.json()
    site.app.state.service.scratch = Scratch(None)  # as if its folder were lost
    later, other = (site.api("operator").post(f"{address}/payments", json={"amount": n}, headers=key) for n in (5, 6))
    assert (later.status_code, later.json()["type"]) == (409, "urn:vwem:already-carried-out")
    assert (other.status_code, other.json()["type"]) == (422, "urn:vwem:key-reused")
    assert [each["amount"] for each in site.api("auditor").get(f"{address}/balance").json()["movements"]] == [5]


def test_a_retried_import_does_not_undo_a_later_correction(site):
    def send(kwh, key):
        sent = {"files": upload(readings(METER, 20, kwh)), "data": {"reason": "Tested"}}
        return site.api("operator").post("/api/v1/imports", **sent, headers={"Idempotency-Key": key})

    first, _, position = send(1, "a"), send(2, "b"), site.position()
    assert (send(1, "a").json(), send(3, "a").status_code, site.position()) == (first.json(), 422, position)
    assert site.ledger.audit().passed


def test_a_participant_declares_but_cannot_make_an_event_count(site):
    owner, operator = site.api("participant"), site.api("operator")

    def step(client, **changes):
        return client.post("/api/v1/confirmations", json=DECLARATION | changes)

    assert step(owner).json()["counted"] is None
    assert [step(owner, step=name).status_code for name in ("determine", "confirm")] == [403, 403]
    assert step(owner, event="E2", subject="BENSAO-GT1").status_code == 403
    assert step(site.api("buyer"), event=" E1 ", subject="DL-BAC").status_code == 403
    assert step(operator, step="determine").json()["counted"]["status"] == "determined"
    assert step(owner, step="withdraw").status_code == 403
    assert step(owner, step="contest", reason="It began at 02:00").json()["standing"] == "in talks"


def test_a_participant_acts_as_itself_and_today(site):
    owner, buyer = site.api("participant"), site.api("single_buyer")
    claim = {"target": INVOICE, "amount": 7, "reason": "Too low"}
    for change in ({"by": "MUADIEN"}, {"date": "2026-03-20"}):
        assert owner.post("/api/v1/disputes", data=claim | change).status_code == 403
    assert owner.post("/api/v1/disputes/DSP-0001/steps/answer", json={"text": "Agreed"}).json()["status"] == "open"
    answered = buyer.post("/api/v1/disputes/DSP-0001/steps/answer", json={"text": "No"}).json()
    assert (answered["status"], answered["by"], answered["steps"][-1]["by"]) == ("answered", OWNER, "MUADIEN")


def test_every_refusal_is_a_client_error():
    kinds = [errors.Refusal, *(kind for kind in vars(errors).values() if kind in errors.Refusal.__subclasses__())]
    assert len(kinds) >= 6
    assert all(400 <= problem_of(kind("No."), None).status < 500 for kind in kinds)


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("/settlements/October/prices", 422, "is not a span"),
        ("/settlements/2020-01..2026-01", 422, "at most 366 days"),
        (f"/settlements/{DAY}/price", 422, "plant_periods"),
        (f"/settlements/{DAY}?as_of=99999999", 404, "the ledger ends at"),
        ("/settlements/2026-03-01/prices", 422, "meter readings"),
        ("/invoices/a%00b", 400, "control character"),
        ("/nowhere", 404, "nothing at this address"),
    ],
)
def test_an_error_is_a_problem_document(shared_site, address, status, words):
    response = shared_site.api("auditor").get(f"/api/v1{address}", headers=CSV)
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.json().keys() >= {"type", "title", "status", "detail"}
    assert words in response.text


def test_a_body_past_its_limit_is_refused_with_or_without_a_length(shared_site):
    client, address, body = shared_site.api("operator"), f"/api/v1/issues/{MONTH}", b" " * (limits.PLAIN_BYTES + 1)
    assert [client.post(address, content=content).status_code for content in (body, iter([body]))] == [413, 413]


@pytest.mark.parametrize("content_type", ["multipart/form-data; boundary=a", "multipart/form-data", "text/csv"])
def test_a_broken_upload_is_the_senders_error(shared_site, content_type):
    headers = {"Content-Type": content_type, "Idempotency-Key": "k"}
    for client, address in ((shared_site.api("operator"), "/api/v1/imports"), (shared_site.anyone(), "/sign-in")):
        assert client.post(address, content=b"--b\r\n\xff\r\n", headers=headers).status_code in (400, 403, 422)


def test_a_failed_audit_is_reported_though_the_head_has_not_moved(site):
    api, console = site.api("auditor"), site.console("auditor")
    assert api.get("/api/v1/audit?month=2026-01").json()["passed"]
    with closing(sqlite3.connect(site.path)) as database, database:
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f"DROP TRIGGER {trigger}")
        forged = "CAST(replace(CAST(state AS TEXT), 'clerk', 'cleek') AS BLOB)"
        database.execute(f"UPDATE {events.name} SET state = {forged} WHERE id = 7")
    found = api.get("/api/v1/audit?month=2026-01").json()
    assert (found["passed"], found["faults"][0]["position"]) == (False, 7)
    assert "The audit fails" in console.get("/month/audit?month=2026-01").text


def test_a_participants_submissions_have_a_rate(site):
    client = site.api("buyer")
    statuses = [client.post("/api/v1/confirmations").status_code for _ in range(limits.PARTICIPANT_POSTS + 1)]
    assert statuses[-2:] == [422, 429]
    assert client.get("/api/v1/me").status_code == site.api("customer").get("/api/v1/me").status_code == 200


def test_an_id_with_a_slash_and_accents_reaches_its_invoice(site):
    owner, client = "Cty Điện/Số 1", site.api("operator")
    plant = {"plant": "HACTRANG", "name": "H", "owner": owner, "technology": "coal", "participation": "direct"}
    tables = {
        "participants": [{"participant": owner, "name": "Công ty", "role": "generator"}],
        "plants": [plant | {"contract": "single_buyer", "k": "0.932"}],
    }
    assert client.post("/api/v1/facts", json={"tables": tables, "reason": "Sold"}).status_code == 200
    assert f"{owner}-000001" in [each["number"] for each in client.post(f"/api/v1/issues/{MONTH}").json()["invoices"]]
    assert client.get(f"/api/v1/invoices/{owner}-000001").json()["seller"] == owner
    assert client.get(f"/api/v1/invoices/{owner}-000001/file?format=xml").status_code == 200
