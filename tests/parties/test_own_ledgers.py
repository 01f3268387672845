"""A buyer's and a wind farm's own ledgers, with answers worked by hand. FMP is 1,100 and CFMP 1,122."""

from datetime import date
from decimal import Decimal

import pytest

from ledger import Refusal
from ledger.settling import parties
from projections.access import Party
from projections.findings import Wanted

FEBRUARY = [f"2026-02-{day:02}" for day in range(1, 29)]
DAY = FEBRUARY[0]


def daily(header, *rows):
    return "\n".join([header, *(row.format(day=day) for day in FEBRUARY for row in rows)])


COMMON = {
    "participants": """participant,name,role
        EVN,EVN,single_buyer
        GEN,Gen,generator
        PC,PC,buyer
        MILL,Mill,customer""",
    "prices": daily("date,period,smp,can,k", "{day},1-24,1000,100,1.02"),
}
PARAMETERS = "name,subject,valid_from,value\nperiod_minutes,,2026-01-01,60\nvat_rate,,2026-01-01,0.08\n"
BUYER = COMMON | {
    "plants": """plant,name,owner,technology,participation,contract
        COAL,Coal,GEN,coal,direct,buyers
        GAS,Gas,GEN,gas,direct,allocated""",
    "parameters": PARAMETERS
    + """own_party,,2026-01-01,PC
        x1,,2026-01-01,0.1
        bulk_supply_price,PC,2026-01-01,1700
        contract_price,COAL,2026-01-01,1500
        contract_price,GAS,2026-01-01,1800""",
    "meters": "meter,subject,role,factor\nM,PC,main,-1",
    "meter_readings": daily("meter,date,interval,export_kwh,import_kwh", "M,{day},1-48,0,5000"),
    "purchase_ratios": daily("plant,date,period,x2", "COAL,{day},1-24,0.25"),
    "buyer_quantities": daily("buyer,plant,date,period,qc_kwh", "PC,COAL,{day},1-24,2000", "PC,GAS,{day},1-24,300"),
    "buyer_charges": "buyer,plant,month,line,amount\nPC,COAL,2026-02,uplift,-7000",
}
CONTRACT = "contract,plant,customer,share,strike_price,volume,valid_from\n"
WIND_FARM = COMMON | {
    "plants": "plant,name,owner,technology,participation,contract\nWIND,Wind,GEN,wind,dppa,single_buyer",
    "parameters": PARAMETERS + "own_party,,2026-01-01,GEN",
    "meters": "meter,subject,role,factor\nM,WIND,main,1",
    "meter_readings": daily("meter,date,interval,export_kwh", "M,{day},1-48,500"),
    "dppa_contracts": CONTRACT + "F1,WIND,MILL,0.6,1400,produced,2026-01-01",
}


def without(tables, *names):
    return {name: text for name, text in tables.items() if name not in names}


def wanted(ledger, span):
    return {gap.wanted for gap in parties.missing_facts(ledger.context, span)}


def sources(node):
    return {fact.origin.file for fact in node.facts()}


def test_a_buyer_settles_and_explains_its_month_from_what_is_published(vwem, ledger):
    vwem("import", vwem.files(**BUYER))
    periods = 28 * 24
    assert ledger.settle("2026-02").charges == {
        ("EVN", "PC", ""): {"spot": periods * 1000 * 1122, "bulk_supply": periods * 6500 * 1700},
        ("EVN", "PC", "GAS"): {"rc": periods * 300 * 700},
        ("GEN", "PC", "COAL"): {"spot": periods * 2500 * 1122, "uplift": -7000, "rc": periods * 2000 * 400},
    }
    assert ledger.rows(DAY, "plant_periods") == []
    assert "purchase_ratios.csv" in sources(ledger.explain("PC", date(2026, 2, 1), 1, "bulk_kwh"))
    assert "buyer_charges" in " ".join(ledger.settle(DAY).notices.lines())
    with pytest.raises(Refusal, match="not worked in the ledger of PC"):
        ledger.explain("COAL", date(2026, 2, 1), 1, "qmq")


def test_a_buyer_is_asked_only_for_what_its_charges_need(vwem, ledger):
    vwem("import", vwem.files(**without(BUYER, "purchase_ratios", "buyer_quantities", "buyer_charges")))
    assert wanted(ledger, DAY) == {Wanted("buyer_quantities", "qm2_kwh"), Wanted("buyer_quantities", "qc_kwh")}
    coal = daily("buyer,plant,date,period,qm2_kwh,qc_kwh", "PC,COAL,{day},1-24,2400,2000")
    vwem("import", vwem.files(buyer_quantities=coal, purchase_ratios=BUYER["purchase_ratios"]))
    assert {row["qm2"] for row in ledger.rows(DAY, "buyer_periods")} == {2400}
    assert wanted(ledger, "2026-02") == {Wanted("buyer_quantities", "qc_kwh"), Wanted("buyer_charges", "uplift")}


def test_each_published_column_is_withdrawn_by_itself_and_seen_only_by_its_parties(vwem, ledger):
    both = f"buyer,plant,date,period,qm2_kwh,qc_kwh\nPC,COAL,{DAY},1-24,2400,2000"
    vwem("import", vwem.files(**without(BUYER, "buyer_quantities"), buyer_quantities=both))
    withdrawn = f"buyer,plant,date,period,qm2_kwh,retract\nPC,COAL,{DAY},2,2400,yes"
    vwem("import", vwem.files(buyer_quantities=withdrawn), "--reason", "misread")
    assert [row["qm2"] for row in ledger.rows(DAY, "buyer_periods")[:3]] == [2400, 2500, 2400]

    facts = ledger.context.facts()
    quantity = ledger.history("buyer_quantities", "PC", "COAL", "qc_kwh", DAY)[0].event
    ratio = ledger.history("purchase_ratios", "COAL", DAY)[0].event
    for event in (quantity, ratio):
        audiences = [Party(facts, party) for party in ("EVN", "GEN", "PC", "MILL")]
        seeing = [each.party for each in audiences if each.might_see(event.KIND, event.about()) and each.sees(event)]
        assert seeing == ["GEN", "PC"]


def test_a_lone_buyer_is_not_invoiced_every_buyers_share(vwem):
    partial = without(BUYER, "purchase_ratios", "buyer_quantities", "buyer_charges") | {
        "plants": "plant,name,owner,technology,participation,contract\nCOAL,Coal,GEN,biomass,direct,buyers",
        "parameters": PARAMETERS + "x1,,2026-01-01,0.1\nalpha,COAL,2026-01-01,0",
        "meters": BUYER["meters"] + "\nG,COAL,main,1",
        "meter_readings": BUYER["meter_readings"] + daily("", "G,{day},1-48,900,0"),
    }
    vwem("import", vwem.files(**partial))
    assert "own_party" in vwem("settle", DAY).err
    before = vwem.position()
    assert "PC would pay for all of COAL" in vwem("issue", "2026-02", status=2).err
    assert vwem.position() == before


@pytest.mark.parametrize(
    ("parameter", "cause"),
    [
        ("whole_market,,2026-02-01,yes", "own_party would be GEN"),
        ("own_party,,2026-03-01,WIND", "is not a registered"),
        ("share,,2026-02-01,0.5", "needs a contract"),
        ("share,F2,2026-02-10,0.5", "add up to 1.1"),
    ],
)
def test_parameters_that_cannot_hold_are_refused(vwem, parameter, cause):
    contracts = WIND_FARM["dppa_contracts"] + "\nF2,WIND,MILL,0.4,,,2026-01-01"
    vwem("import", vwem.files(**without(WIND_FARM, "prices", "meter_readings") | {"dppa_contracts": contracts}))
    refused = vwem("import", vwem.files(parameters=f"name,subject,valid_from,value\n{parameter}"), status=2)
    assert cause in " ".join(refused.err.split())


def test_an_amendment_keeps_a_contracts_past(vwem, ledger):
    vwem("import", vwem.files(**WIND_FARM))
    ledger.record(parties.amendment(ledger.context, "F1", date(2026, 2, 11), Decimal("0.5"), Decimal(1300)))
    (earned,) = parties.contract_earnings(ledger.context, "2026-02", "F1").months
    assert (earned.qm, earned.qc) == (None, 24 * (10 * 600 + 18 * 500))
    assert earned.rc == 24 * (10 * 600 * 300 + 18 * 500 * 200)
    assert [terms.share for terms in parties.contract_terms(ledger.context, "F1").values()] == [Decimal("0.6"), 0.5]
    assert "dppa_contracts.csv" in sources(ledger.explain("F1", date(2026, 2, 10), 1, "rc"))
    assert "entered by hand" in sources(ledger.explain("F1", date(2026, 2, 11), 1, "rc"))

    own = vwem.results("2026-02", "--for", "F1")
    assert [(row["buyer"], int(row["amount"])) for row in own["charges"]] == [("MILL", earned.rc)]
    assert (len(own["contract_periods"]), own["plant_periods"]) == (28 * 24, [])


def test_a_correction_that_shortens_a_contract_names_the_days_and_their_worth(vwem):
    vwem("import", vwem.files(**WIND_FARM))
    later = vwem.files(dppa_contracts=CONTRACT + "F1,WIND,MILL,0.5,1400,produced,2026-02-03")
    done = vwem("import", later, "--reason", "new share")
    said = " ".join((done.out + done.err).split())
    assert "2026-01-01..2026-02-02" in said
    assert f"{2 * 24 * 600 * 300:,}" in said


def test_a_plant_needs_the_published_matched_energy_and_no_tariff(vwem, ledger):
    vwem("import", vwem.files(**WIND_FARM | {"dppa_contracts": CONTRACT + "F1,WIND,MILL,,,matched,2026-01-01"}))
    assert wanted(ledger, DAY) == {Wanted("allocations", "matched_kwh"), Wanted("dppa_contracts", "strike_price")}
