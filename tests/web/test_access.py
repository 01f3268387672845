"""Whose a fact is on a day, and what each audience is told of it."""

from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from api.readers import read_uploads
from api.writers.forms.files import statement_file
from domain.invoices import Account
from domain.market_time import Span
from ledger import Ledger
from projections.access import Everyone, Ownership, Public
from projections.access.explanations import Narrowing
from tests.billing.markets import coal_market
from tests.web import market as m
from tests.web.leaks import text_of

PLANTS = "plant,name,owner,technology,participation,contract,valid_from\n"
PARAMETERS = "name,subject,valid_from,value\n"
READINGS = "meter,date,interval,export_kwh\n"


def record(ledger, reason="", **files):
    return ledger.record(read_uploads([(f"{name}.csv", text.encode()) for name, text in files.items()], ledger), reason)


@pytest.fixture
def coal(vwem):
    """GEN's coal plant in June 2019, at 1,400 đ/kWh. SB is the single buyer, and OTHER has no plant."""
    vwem("import", coal_market(vwem))
    with Ledger(vwem.location) as ledger:
        yield ledger


def shown(ledger, party, table, *key):
    return ledger.history_seen_by(ledger.visibility(party), table, *key)


def sell(ledger):
    record(ledger, plants=f"{PLANTS}COAL,Coal,OTHER,coal,direct,single_buyer,2019-06-16")


def test_a_parameter_is_an_owners_only_if_it_was_in_force_on_one_of_its_days(coal):
    def prices(party):
        return [found.event.value for found in shown(coal, party, "parameters", "contract_price")]

    sell(coal)
    assert (prices("GEN"), prices("OTHER")) == (["1400"], ["1400"])
    record(coal, parameters=f"{PARAMETERS}contract_price,COAL,2019-06-16,1357")
    assert (prices("GEN"), prices("OTHER")) == (["1400"], ["1357"])
    record(coal, parameters=f"{PARAMETERS}contract_price,COAL,2019-06-15,1390")
    assert (prices("GEN"), prices("OTHER")) == (["1400", "1390"], ["1357"])


def test_each_owner_signs_for_its_own_events_under_its_own_name(coal):
    record(coal, events="event,kind,subject,start,end\nEARLY,test,COAL,2019-06-10 08:00,2019-06-10 09:00")
    sell(coal)
    pages = {
        party: PdfReader(
            BytesIO(statement_file(coal.context, "2019-06", party, "pdf", "en", form="events").content)
        ).pages
        for party in ("GEN", "OTHER")
    }
    old, new = ("".join(page.extract_text() for page in pages[party]) for party in ("GEN", "OTHER"))
    assert ("(GEN)" in old, "OTHER" in old, "EARLY" in old) == (True, False, True)
    assert ("(OTHER)" in new, "(GEN)" in new, "EARLY" in new) == (True, False, False)


def test_a_reason_and_a_files_name_go_to_those_who_may_see_the_whole_import(coal):
    def told(party, period):
        history = shown(coal, party, "prices", "smp", "2019-06-05")
        stamp = next(found.stamp for found in history if found.event.slots == (period,))
        return stamp.reason, stamp.source and stamp.source.file

    price = "date,period,smp\n2019-06-05,{},950"
    record(coal, "Public", news=price.format(1))
    record(coal, "Mixed", lender=price.format(2), ours=f"{READINGS}M1,2019-06-05,1,7")
    record(coal, "Mixed again", prices=price.format(3), ours=f"{READINGS}M1,2019-06-05,1,8")
    assert [told("GEN", period) for period in (1, 2)] == [("Public", "news.csv"), ("Mixed", "lender.csv")]
    assert [told("OTHER", period) for period in (1, 2, 3)] == [("Public", "news.csv"), ("", None), ("", "prices.csv")]
    steps = coal.diff("2019-06", coal.position() - 5, party="SB").steps
    assert [step.reason for step in steps] == ["Public", "", ""]


def test_the_public_sees_what_is_published_and_the_operator_everything(coal):
    ownership = Ownership(coal.context.facts())
    events = [found.event for found in coal.log(1, coal.position(), 1_000).events]
    assert {event.KIND for event in filter(Public(ownership).sees, events)} == {"participants", "prices", "parameters"}
    assert not any(event.about() for event in filter(Public(ownership).sees, events) if event.KIND == "parameters")
    assert all(map(Everyone(ownership).sees, events))


def test_a_plants_buyer_follows_it_only_under_the_rules_of_2025(coal):
    record(coal, parameters=f"{PARAMETERS}rulebook,,2019-06-20,vwem-2025")
    for party, expected in (("SB", [False, True]), ("OTHER", [False, False])):
        assert [coal.visibility(party).follows("unit", "S1", date(2019, 6, day)) for day in (19, 20)] == expected
    events = (f"{name},test,COAL,2019-06-{day} 08:00,2019-06-{day} 09:00,{status}" for name, day, status in (
        ("OLD", 10, "confirmed"), ("NEW", 21, "confirmed"), ("CLAIMED", 22, "declared"),
    ))  # fmt: skip
    record(coal, events="\n".join(["event,kind,subject,start,end,status", *events]))
    assert [found.event.event for found in shown(coal, "SB", "events")] == ["NEW"]
    assert shown(coal, "SB", "bids") == shown(coal, "SB", "meter_readings") == []


def test_a_buyer_has_its_plants_statement_without_the_other_buyers_part(shared_site):
    address = f"/api/v1/statements/{m.DAY}/file?lang=en&party="
    assert "DL-NAM" in text_of(shared_site.api("operator").get(f"{address}LAMGIANG"))
    own = shared_site.api("buyer").get(f"{address}LAMGIANG")
    assert (own.status_code, "DL-BAC" in text_of(own), "DL-NAM" in text_of(own)) == (200, True, False)
    assert shared_site.api("buyer").get(f"{address}{m.PLANT}").status_code == 403
    assert shared_site.api("single_buyer").get(f"{address}LAMGIANG").status_code == 403


def test_a_formula_hides_what_its_inputs_hide(shared_site):
    address = f"/api/v1/explanations/figure?subject=KH-DETMAY&date={m.DAY}&period=24&figure=qm"
    whole, seen = (shared_site.api(who).get(address).json()["inputs"][0] for who in ("auditor", "customer"))
    metered = str(whole["inputs"][0]["value"])
    assert f"R({metered} × 0.45 / " in whole["formula"]
    assert (seen["value"], seen["formula"]) == (whole["value"], whole["formula"].replace(metered, "…"))


def test_a_direct_purchase_plant_follows_its_contract_to_the_period(shared_site):
    ledger, day = shared_site.ledger, Span.parse(m.DAY)
    root = ledger.explain_charge(day, Account("CT-GIOLANH", "KH-DETMAY", "GIOLANH"), "rc")
    (seen,) = Narrowing(ledger.stamps_seen_by(ledger.visibility("CT-GIOLANH")), day, "rc").tree(root).inputs
    assert seen.value == sum(period.value for period in seen.inputs) != 0
    quantity, contract, price = seen.inputs[0].inputs
    assert seen.inputs[0].formula.endswith(f"R((1800 − {price.value}) × {quantity.value})")
    assert (contract.figure, [each.figure for each in quantity.inputs]) == (
        "dppa_contracts HD-DETMAY-GIOLANH",
        ["withheld"],
    )


def test_each_side_of_an_invoice_sees_the_causes_that_are_its_own(site):
    sent = {"files": ("ours.csv", f"meter,date,interval,export_kwh,import_kwh\nM-KH-DETMAY,{m.DAY},24,0,5")}
    operator = site.api("operator")
    operator.post("/api/v1/imports", files=sent, data={"reason": "Meter test"}, headers={"Idempotency-Key": "1"})
    invoice = next(each for each in site.ledger.issue(m.MONTH).invoices if each.plant == "GIOLANH")
    unnamed = invoice.model_copy(update={"causes": (invoice.causes[0].model_copy(update={"facts": ()}),)})
    for stored in (invoice, unnamed):  # engine version 1 named only the plant's facts
        (customers,) = site.ledger.invoice_seen_by(stored, site.ledger.visibility("KH-DETMAY")).causes
        (plants,) = site.ledger.invoice_seen_by(stored, site.ledger.visibility("CT-GIOLANH")).causes
        assert (customers.reason, customers.facts[0].split()[:2]) == ("Meter test", ["meter_readings", "M-KH-DETMAY"])
        assert (plants.reason, plants.facts, plants.amount) == ("", (), invoice.net)
