"""A participant sees its own figures, contracts and bids, and nobody else's (C45 Art. 116-118)."""

import csv
import re
from datetime import date

import pytest

from api.readers import read_rows, read_uploads
from projections.explain.figures import PRICES
from tests.web import market as m
from tests.web.leaks import foreign_names

DAY, MONTH = m.DAY, m.MONTH
SUBJECTS = {"plant_periods": "plant", "unit_periods": "unit", "buyer_periods": "buyer", "dispatch": "unit"}


@pytest.fixture
def foreign(market):
    return foreign_names(market, m.PLANT)


def facts_in(tree):
    return [*([tree["figure"]] if "position" in tree else []), *(f for each in tree["inputs"] for f in facts_in(each))]


def test_the_search_for_leaks_finds_them_in_the_operators_answers(shared_site, foreign):
    operator = shared_site.api("operator")
    assert m.RIVAL_PLANT in foreign(operator.get(f"/api/v1/settlements/{DAY}"))
    for ending in ("xlsx", "pdf"):
        assert m.RIVAL_PLANT in foreign(operator.get(f"/api/v1/invoices/{m.RIVAL_INVOICE}/file?format={ending}"))


@pytest.mark.parametrize(
    ("who", "table", "own"),
    [
        ("participant", "plant_periods", {"HACTRANG"}),
        ("participant", "unit_periods", {"HACTRANG-S1", "HACTRANG-S2"}),
        ("participant", "dispatch", {"HACTRANG-S1", "HACTRANG-S2"}),
        ("participant", "buyer_periods", set()),
        ("buyer", "buyer_periods", {"DL-BAC"}),
        ("buyer", "plant_periods", {"LAMGIANG"}),  # the one plant that is contracted to the wholesale buyers
        ("customer", "plant_periods", set()),
    ],
)
def test_a_table_holds_its_own_rows_unchanged(shared_site, who, table, own):
    address = f"/api/v1/settlements/{DAY}/{table}?format=csv"
    seen, whole = ([*csv.DictReader(shared_site.api(each).get(address).text.splitlines())] for each in (who, "auditor"))
    assert {row[SUBJECTS[table]] for row in seen} == own
    assert seen == [row for row in whole if row[SUBJECTS[table]] in own]


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/invoices/CT-{0}-000001", 404),
        ("/invoices/CT-{0}-000001/file", 404),
        ("/invoices/CT-{0}-000001/balance", 404),
        ("/explanations/invoice?number=CT-{0}-000001&line=rsmp", 404),
        (f"/explanations/figure?subject={{0}}&date={DAY}&period=1&figure=qmq", 403),
        (f"/explanations/charge?span={DAY}&seller=CT-{{0}}&buyer=MUADIEN&plant={{0}}&line=rc", 403),
        (f"/statements/{DAY}/file?party={{0}}", 403),
        (f"/statements/{DAY}/file?party=CT-{{0}}", 403),
        (f"/history/meter_readings?key=M-{{0}}&key={DAY}&limit=1", 200),
    ],
)
def test_what_is_anothers_looks_like_what_does_not_exist(shared_site, address, status):
    client = shared_site.api("participant")
    real, unreal = (client.get(f"/api/v1{address.format(name)}") for name in (m.RIVAL_PLANT, "BENSAU"))
    assert (real.status_code, real.text) == (status, unreal.text.replace("BENSAU", m.RIVAL_PLANT))


def test_anothers_dispute_and_event_are_closed(shared_site, market):
    api, console = shared_site.api("participant"), shared_site.console("participant")
    assert [dispute["id"] for dispute in api.get("/api/v1/disputes").json()] == ["DSP-0001"]
    for address in ("/disputes/DSP-0002", "/disputes/DSP-0002/worth", f"/events/{market.rival_correction}"):
        assert api.get(f"/api/v1{address}").status_code == 404
    assert api.post("/api/v1/disputes/DSP-0002/steps/withdraw").status_code == 404
    for address in ("/disputes/DSP-0002", f"/log/{market.rival_correction}", f"/invoice?number={m.RIVAL_INVOICE}"):
        assert console.get(address).status_code == 404
    assert console.get(f"/day?subject=plant:{m.RIVAL_PLANT}").status_code == 403


def test_a_generators_explanations_name_no_other_plant(shared_site, foreign):
    client = shared_site.api("participant")
    for subject, figures in ((m.PLANT, ["rsmp", "rc", "rbp"]), ("HACTRANG-S2", ["scheduled_mw"]), ("market", PRICES)):
        for figure in figures:
            asked = {"subject": subject, "date": DAY, "period": 36, "figure": figure}
            response = client.get("/api/v1/explanations/figure", params=asked)
            assert (response.status_code, foreign(response)) == (200, set()), figure
    smp = client.get(f"/api/v1/explanations/figure?subject=market&date={DAY}&period=36&figure=smp")
    assert f"bids HACTRANG-S2 {DAY} period 36" in facts_in(smp.json())
    assert "withheld" in smp.text


@pytest.mark.parametrize(
    ("who", "figure"), [("buyer", "cm1"), ("buyer", "cm2"), ("customer", "rc"), ("customer", "cdn")]
)
def test_a_buyers_explanations_hold_no_other_partys_facts(shared_site, who, figure):
    asked = {"subject": m.HOLDERS[who][1], "date": DAY, "period": 24, "figure": figure}
    seen, whole = (shared_site.api(each).get("/api/v1/explanations/figure", params=asked) for each in (who, "auditor"))
    facts = facts_in(seen.json())
    assert seen.json()["value"] == whole.json()["value"]
    assert any(fact.startswith("bids ") for fact in facts_in(whole.json()))
    assert any(f"M-{asked['subject']}" in fact for fact in facts)
    own = rf"{asked['subject']}|HD-DETMAY|^prices |^parameters \w+ 2026|^retail_tariffs |^loss_rates "
    assert [fact for fact in facts if not re.search(own, fact)] == []


def test_the_buyer_follows_a_plants_charge_to_its_periods_and_not_to_its_meters_or_bids(shared_site):
    client = shared_site.api("single_buyer")
    invoiced = client.get(f"/api/v1/explanations/invoice?number={m.INVOICE}&line=rsmp").json()
    (charge,) = invoiced["inputs"]
    assert (len(charge["inputs"]), sum(day["value"] for day in charge["inputs"])) == (28, invoiced["value"])
    day = shared_site.console("single_buyer").get(f"/explain/invoice?number={m.INVOICE}&line=rsmp&path=0.9").text
    assert "Period 48" in day
    asked = {"subject": m.PLANT, "date": DAY, "period": 36, "figure": "rsmp"}
    tree = client.get("/api/v1/explanations/figure", params=asked)
    assert tree.json()["value"] == shared_site.ledger.explain(m.PLANT, date.fromisoformat(DAY), 36, "rsmp").value
    assert "withheld" in tree.text
    assert {fact.split()[0] for fact in facts_in(tree.json())} <= {"parameters", "prices", "events", "outages"}


def test_the_log_holds_every_own_reading_and_nothing_foreign(shared_site, foreign):
    client, after, events = shared_site.api("participant"), 0, []
    while after is not None:
        response = client.get("/api/v1/events", params={"after": after, "limit": 150})
        assert not foreign(response)
        events, after = events + response.json()["events"], response.json()["next"]
    assert sum(event["key"].startswith(f"{m.METER}|") and event["kind"] == "meter_readings" for event in events) == 28
    assert {"bids", "prices", "invoices", "parameters"} <= (kinds := {event["kind"] for event in events})
    assert not kinds & {"tokens", "issues", "load_forecasts", "dppa_contracts", "proposals", "evidence_files"}


def test_a_rivals_correction_shows_as_an_amount_with_no_name(shared_site, market, foreign):
    client = shared_site.api("participant")
    (adjustment,) = (found for found in client.get("/api/v1/invoices").json() if found["kind"] == "adjustment")
    (cause,) = adjustment["causes"]
    assert (cause["amount"], cause["facts"], cause["reason"]) == (adjustment["net"], [], "")
    for form in ("format=pdf", "format=xml", "format=xlsx&form=agreement"):
        assert not foreign(client.get(f"/api/v1/invoices/{adjustment['number']}/file?{form}"))
    difference = client.get(f"/api/v1/differences/{MONTH}?from={market.issued_at}")
    assert (difference.json()["gains"], foreign(difference)) == ({m.OWNER: adjustment["net"]}, set())
    assert not foreign(shared_site.console("participant").get("/invoice", params={"number": adjustment["number"]}))


def test_missing_facts_are_named_only_to_the_operator(shared_site, foreign):
    assert foreign(shared_site.api("operator").get("/api/v1/settlements/2026-03-01"))
    api, console = shared_site.api("participant"), shared_site.console("participant")
    for address in ("settlements/2026-03-01", "statements/2026-03-01/file", f"differences/{DAY}?from=200"):
        assert ((response := api.get(f"/api/v1/{address}")).status_code, foreign(response)) == (422, set())
    for address in (
        "/?month=2026-03",
        "/day?date=2026-03-01",
        "/merit-order?date=2026-03-01",
        "/differences?since=200",
    ):
        assert ((response := console.get(address)).status_code, foreign(response)) == (200, set())
    gaps = api.get("/api/v1/checks/2026-03-01")
    assert m.METER in gaps.text
    assert not foreign(gaps)


def test_reconciling_is_no_way_to_read_anothers_figures(shared_site):
    real = shared_site.api("auditor").get(f"/api/v1/settlements/{DAY}/plant_periods").json()["rows"]
    qmq = next(row["qmq"] for row in real if row["plant"] == m.RIVAL_PLANT)
    theirs = {"file": ("x.csv", f"plant,date,period,qmq\n{m.RIVAL_PLANT},{DAY},1,5\n{m.PLANT},{DAY},1,5\n")}
    assert f'"ours":{qmq}' in shared_site.api("auditor").post(f"/api/v1/reconciliations/{DAY}", files=theirs).text
    assert f"{qmq}" not in shared_site.api("participant").post(f"/api/v1/reconciliations/{DAY}", files=theirs).text


@pytest.mark.parametrize(
    "content",
    [
        m.readings(m.RIVAL_METER, 20, 1).decode(),
        f"name,subject,valid_from,value\ncontract_price,{m.RIVAL_PLANT},2026-01-01,1\n",
        f"meter,subject,role\n{m.RIVAL_METER},{m.PLANT},backup\n",
        f"plant,name,owner,technology,participation,contract\n{m.RIVAL_PLANT},Ours,{m.OWNER},gas,direct,buyers\n",
        f"meter,subject,role,valid_from\n{m.RIVAL_METER},{m.PLANT},main,{DAY}\n",
        f"meter,subject,role,backs_up\nB-HACTRANG,{m.PLANT},backup,{m.RIVAL_METER}\n",
        f"unit,plant,installed_mw,ramp_up,ramp_down,valid_from\nBENSAO-GT1,{m.PLANT},1,1,1,{DAY}\n",
        f"plant,name,owner,technology,participation,contract,valid_from\nBENSAO,X,{m.OWNER},gas,direct,buyers,{DAY}\n",
    ],
)
def test_a_proposal_cannot_touch_or_reveal_anothers_facts(shared_site, content):
    sent = {"files": ("x.csv", content)}
    response = shared_site.api("participant").post("/api/v1/disputes/DSP-0001/proposal", files=sent)
    assert (response.status_code, response.json()["problems"]) == (403, ["x.csv, row 2"])


def test_the_other_party_may_give_its_own_value_only_for_what_is_at_issue(site):
    for interval, status in ((21, 403), (20, 200)):
        sent = {"files": ("x.csv", m.readings(m.METER, interval, 5))}
        assert site.api("single_buyer").post("/api/v1/disputes/DSP-0001/proposal", files=sent).status_code == status


def test_a_proposal_may_correct_an_own_registration(site):
    sent = {"files": ("x.csv", f"meter,subject,role,factor\n{m.METER},{m.PLANT},main,1.001\n")}
    assert site.api("participant").post("/api/v1/disputes/DSP-0001/proposal", files=sent).status_code == 200


def test_a_second_adjustments_explanation_does_not_quote_the_firsts_causes(site):
    site.ledger.record(read_uploads([("x.csv", m.readings(m.RIVAL_METER, 31, 1_000))], site.ledger), "Again")
    invoice = next(found for found in site.ledger.issue(MONTH).invoices if found.buyer == "DL-BAC" and not found.plant)
    asked = {"number": invoice.number, "line": "spot"}
    response = site.api("buyer").get("/api/v1/explanations/invoice", params=asked)
    assert (response.status_code, m.RIVAL_PLANT in response.text) == (200, False)


def test_a_sold_plants_days_go_with_their_owner(site):
    sale = {"plant": m.RIVAL_PLANT, "name": "Sold", "owner": m.OWNER, "technology": "gas", "participation": "direct"}
    sale |= {"contract": "single_buyer", "valid_from": "2026-02-27"}
    site.ledger.record(read_rows("plants", [sale], site.ledger), "Sold")
    client = site.api("participant")
    rows = client.get("/api/v1/settlements/2026-02-26..2026-02-27/plant_periods").json()["rows"]
    assert {row["date"] for row in rows if row["plant"] == m.RIVAL_PLANT} == {"2026-02-27"}
    history = client.get("/api/v1/history/meter_readings", params={"key": m.RIVAL_METER}).json()["events"]
    assert [event["fields"]["day"] for event in history] == ["2026-02-27", "2026-02-28"]
    assert client.get(f"/api/v1/statements/{MONTH}/file?party={m.RIVAL_PLANT}").status_code == 403
