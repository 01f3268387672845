"""A month issued under version 1, whose figures version 2 changes.

A boiler of a gas plant is out for 97 hours. Version 1 cuts Qc for the last 24 of them, at 300,000 đ an hour, and
version 2 does not, since a boiler's outage counts only at a coal plant.
"""

import json
import shutil
from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest
from fastapi.testclient import TestClient

from api.server.application import create_app
from domain import engines
from domain.corrections.correction import Correction
from domain.engines import LATEST, VERSION_1, VERSIONS, EngineVersion
from domain.errors import MissingFacts
from ledger import Ledger, verify
from projections.settlement.day import Engine
from tests.audit.ledgers import Database
from tests.dependencies.coal_plant import ISSUED_ON, JULY, MARKET, batch, files

CUT = 24 * 300_000
UNCUT_RC = 744 * 500_000
BOILER = "unit,boiler,time,status\nU,B1,2019-07-10 10:00,tripped\nU,B1,2019-07-14 11:00,returned"
INVOICE = "GEN-000001"


@pytest.fixture(scope="session")
def _released(new_vwem):
    vwem = new_vwem()
    gas = MARKET | {"plants": ["P,Plant,GEN,gas,direct,single_buyer,"]}
    vwem("import", files(vwem, **gas), vwem.files(outages=BOILER))
    with pytest.MonkeyPatch.context() as patch:
        for module in ("domain.engines", "domain.statements"):
            patch.setattr(f"{module}.LATEST", VERSION_1)
        with Ledger(vwem.location) as ledger:
            ledger.publish_statements("2019-07-14", date(2019, 7, 18))
            ledger.issue(JULY, ISSUED_ON)
    return vwem.location


@pytest.fixture
def old(_released, vwem):
    shutil.copy(_released, vwem.location)
    with Ledger(vwem.location) as ledger:
        yield ledger


def rc(charges):
    return sum(lines["rc"] for lines in charges.values())


def test_corrections_have_names_of_their_own_and_a_version_keeps_those_before_it():
    assert len({correction.name for correction in LATEST.corrections}) == len(LATEST.corrections)
    for version in VERSIONS.values():
        assert LATEST.corrections[: len(version.corrections)] == version.corrections


def test_the_audit_passes_and_lists_what_the_corrected_rule_is_worth(old, vwem):
    (month,) = vwem("audit", "--json").json()["months"]
    drift = month["changed_since_issue"]
    (rule,) = drift["rules"]
    assert (drift["events"], drift["net"], rule["net"], drift["vat"][0]["change"]) == (0, CUT, CUT, CUT // 10)
    assert "boiler" in rule["sentence"] and "Art." in rule["article"]
    assert f"worth {CUT:,} đồng" in vwem("audit", "--report", vwem.folder / "audit.xlsx").out
    assert [(found.month, found.net) for found in old.months_to_adjust()] == [(JULY, CUT)]


def test_an_adjustment_names_the_rule_apart_from_the_facts_and_replays(old, vwem):
    old.record(batch(old, "other_charges", "C,P,2019-07,tax,500"), "A late tax")
    (adjustment,) = old.issue(JULY).invoices
    rule, fact = adjustment.causes
    assert (adjustment.engine_version, adjustment.net, rule.amount, fact.amount) == (LATEST.number, CUT + 500, CUT, 500)
    assert rule.article in rule.reason and not rule.facts and (fact.rules, fact.reason) == ((), "A late tax")
    old.export(JULY, bundle := BytesIO())
    assert verify(bundle).faults == old.audit().faults == old.months_to_adjust() == []

    database = Database(vwem)
    moved = [rule.model_dump() | {"amount": CUT - 1}, fact.model_dump() | {"amount": 501}]
    database.reseal(database.find(adjustment.number), causes=moved)
    database.rebuild_chain()
    assert any("down to the corrected rule" in fault.message for fault in old.audit().faults)


def test_the_facts_come_first_when_a_corrected_rule_needs_one_that_came_later(old, monkeypatch):
    needy = Correction("needy", "It needs a later fact.", "Art. 1", ("vwem-2019",), {"outage_cuts_qc_of": ()})
    settle_day = Engine.settle

    def demanding(engine, day):
        if needy in engine.facts.engine.corrections and engine.facts.position < arrived:
            raise MissingFacts("A later fact is missing.")
        return settle_day(engine, day)

    arrived = old.record(batch(old, "other_charges", "C,P,2019-07,tax,500")).position
    monkeypatch.setattr(Engine, "settle", demanding)
    monkeypatch.setattr(engines, "LATEST", later := EngineVersion(2, (needy,)))
    monkeypatch.setitem(VERSIONS, 2, later)
    (adjustment,) = old.issue(JULY).invoices
    assert [(cause.rules, cause.amount) for cause in adjustment.causes] == [((), 500), (("needy",), CUT)]
    assert old.audit().faults == []


def test_what_was_issued_is_shown_explained_and_signed_under_its_own_version(old, vwem):
    tree = vwem("explain", INVOICE, "rc", "--json").json()
    assert tree["value"] == tree["inputs"][0]["value"] == UNCUT_RC - CUT
    vwem("explain", INVOICE, "rc", "--engine", 2, status=2)
    published = old.statement(JULY, "GEN")
    assert (published.publication.stage, rc(published.charges)) == ("final", UNCUT_RC - CUT)
    assert old.statement("2019-07-14", "GEN").publication.stage == "preliminary"
    corrected = old.statement(JULY, "GEN", engine=2)
    assert (corrected.publication.stage, rc(corrected.charges)) == ("draft", UNCUT_RC)
    assert old.accept_statement(JULY, "GEN").figures_digest == published.figures_digest != corrected.figures_digest


def test_each_command_works_as_the_version_chosen(old, vwem):
    start = old.position()
    theirs = vwem.files(charges=f"line,amount\nrc,{UNCUT_RC - CUT}") / "charges.csv"
    vwem("reconcile", JULY, theirs, "--engine", 1)
    vwem("reconcile", JULY, theirs, status=1)
    assert f"{UNCUT_RC - CUT:,}" in vwem("settle", JULY, "--engine", 1).out
    assert "no version 9" in vwem("settle", JULY, "--engine", 9, status=2).err
    old.record(batch(old, "parameters", "contract_price,P,2019-07-01,1001"))
    for engine, qc, hours_cut in ((1, 2_000, 24), (2, 5_000, 0)):
        assert vwem("explain", "P", "2019-07-14", 1, "qc", "--engine", engine, "--json").json()["value"] == qc
        (line,) = vwem("diff", JULY, "--from", start, "--engine", engine, "--json").json()["lines"]
        assert line["change"] == 744 * 5_000 - hours_cut * 3_000


def test_an_interpretation_has_a_worth_like_any_fact(old):
    start = old.record(batch(old, "outages", "U,2019-07-20 10:00,tripped", "U,2019-07-25 10:00,returned")).position
    old.record(batch(old, "parameters", "reading_72_hours,,2019-07-01,same_period"))
    (step,) = old.diff(JULY, start).steps
    assert [(line.line, line.change) for line in step.lines] == [("rc", -300_000)]
    assert "reading_72_hours" in step.facts[0].name


def test_http_takes_the_version_and_lists_the_rule(old, vwem):
    token = vwem("token", "create", "--role", "auditor").out.strip()
    client = TestClient(create_app(old), headers={"Authorization": f"Bearer {token}"})

    def get(path, **query):
        response = client.get(f"/api/v1/{path}", params=query)
        assert response.status_code == 200, response.text
        return response.json()

    for engine, amount in ((2, UNCUT_RC), (1, UNCUT_RC - CUT)):
        charges = get(f"settlements/{JULY}", engine=engine)["charges"]
        assert [charge["amount"] for charge in charges if charge["line"] == "rc"] == [amount]
    assert get("explanations/invoice", number=INVOICE, line="rc")["inputs"][0]["value"] == UNCUT_RC - CUT
    (month,) = get("audit")["months"]
    assert month["needs_issuing"] and month["corrected_rules"][0]["changes"][0]["amount"] == CUT
    assert get("audit", as_of=old.invoice(INVOICE).position)["months"][0]["revisions"] == []


def test_a_bundle_is_checked_under_the_version_that_wrote_it(old):
    old.export(JULY, written := BytesIO())
    with ZipFile(written) as source, ZipFile(earlier := BytesIO(), "w") as target:
        manifest = json.loads(source.read("manifest.json"))
        assert manifest.pop("engine_version") == LATEST.number
        target.writestr("manifest.json", json.dumps(manifest))
        for name in ("events.txt", "chain.txt"):
            target.writestr(name, source.read(name))
    found = verify(earlier, on_day=lambda day: None)
    assert found.passed and found.months[0].drift is None and rc(found.settlement.charges) == UNCUT_RC - CUT
    assert any("engine version 1" in note for note in found.notes)
    assert verify(written).months[0].drift.net == CUT
