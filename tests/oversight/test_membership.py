"""Joining and leaving, and how a plant, a buyer or a contract is settled while it is no member."""

from datetime import date

import pytest

from domain.event import Source
from domain.facts.registry import UnitRegistered
from domain.oversight.membership import must_join_on
from tests.direct_purchase.factory import CONTRACTS, factory
from tests.oversight.members import DAY, due, member, report, two_buyers
from tests.small_markets import charges, wind_farm

UNITS = "unit,plant,installed_mw,ramp_up,ramp_down\n"
REGISTERS = "customer,month,normal_kwh,off_peak_kwh,peak_kwh\n"


@pytest.mark.parametrize(
    ("operating", "rulebook", "joins"),
    [
        ("2019-05-19", "vwem-2019", "2019-06-01"),
        ("2019-11-20", "vwem-2019", "2020-01-01"),
        ("2026-08-24", "vwem-2026", "2026-09-01"),
        ("2026-08-25", "vwem-2026", "2026-10-01"),
    ],
)
def test_a_plant_joins_on_the_first_of_a_month(operating, rulebook, joins):
    assert str(must_join_on(date.fromisoformat(operating), rulebook)) == joins


def test_a_plant_is_paid_its_contract_price_until_it_is_admitted(vwem):
    vwem("import", vwem.files(**wind_farm("2019-06-03..2019-06-04")))
    assert "cannot take this step" in member(vwem, "complete W 2019-05-24", status=2)
    # It must join on Saturday 1 June, and the seventh working day before that is Thursday 23 May.
    applied = member(vwem, "apply W 2019-05-24 --operating 2019-05-10")
    assert (applied["must_join_on"], applied["steps"][0]["due_on"]) == ("2019-06-01", "2019-05-23")
    assert applied["steps"][0]["late"]
    assert [day for day, _ in due(vwem, "2019-05-24", "W")] == ["2019-05-28"]
    member(vwem, "complete W 2019-05-28")
    assert "24 hours" in member(vwem, "admit W 2019-05-31 --from 2019-06-01", status=2)
    assert not member(vwem, "admit W 2019-05-31 --from 2019-06-04")["steps"][-1]["late"]
    assert charges(vwem.results("2019-06-03")) == {("GEN", "EVN", "W", "rout"): 24_000 * 1500}
    assert charges(vwem.results("2019-06-04"))["GEN", "EVN", "W", "rsmp"] == 24_000 * 1000
    assert "member_steps W 1" in vwem("explain", "W", "2019-06-03", 1, "rout", "--json").out


def test_leaving_changes_an_issued_month_and_can_be_undone(vwem):
    vwem("import", vwem.files(**wind_farm()))
    vwem("issue", "2019-06", "--date", "2019-07-10")
    before = charges(vwem.results("2019-06"))
    assert member(vwem, "leave W 2019-06-01 --from 2019-06-30")["steps"][0]["late"]
    assert [day for day, _ in due(vwem, "2019-06-02", "W")] == ["2019-06-11"]
    assert "months already issued" in member(vwem, "end W 2019-06-05")["notices"][0]
    assert charges(vwem.results("2019-06"))["GEN", "EVN", "W", "rout"] == 24_000 * 1500
    vwem("issue", "2019-06", "--date", "2019-07-20")
    vwem("member", "undo", "W", "--reason", "Wrong plant")
    assert charges(vwem.results("2019-06")) == before
    vwem("audit")


def test_a_plant_that_is_no_member_needs_its_contract_price(vwem):
    tables = wind_farm(DAY)
    vwem("import", vwem.files(**tables | {"parameters": tables["parameters"].rpartition("\n")[0]}))
    member(vwem, "end W 2019-06-01 --from 2019-06-01 --revoked")
    assert "contract_price" in vwem("settle", DAY, status=2).err


def test_a_plant_is_suspended_only_on_a_closed_violation(vwem):
    vwem("import", vwem.files(**wind_farm("2019-06-03..2019-06-04")))
    case = report(vwem, "2019-05-06")
    for step in ("accept", "verify"):
        vwem("violation", step, case, "--date", "2019-05-07")
    assert "Art. 130(2)" in member(vwem, "suspend W 2019-06-01 --from 2019-06-03", status=2)
    vwem("violation", "close", case, "--outcome", "violation", "--date", "2019-05-31")
    member(vwem, "suspend W 2019-06-01 --from 2019-06-03")
    member(vwem, "restore W 2019-06-02 --from 2019-06-02", status=2)
    member(vwem, "restore W 2019-06-02 --from 2019-06-04")
    settled = charges(vwem.results("2019-06-03..2019-06-04"))
    assert (settled["GEN", "EVN", "W", "rout"], settled["GEN", "EVN", "W", "rsmp"]) == (36_000_000, 24_000_000)


def test_a_buyer_that_is_no_member_buys_everything_in_bulk(vwem):
    vwem("import", vwem.files(**two_buyers()))
    assert "no such step" in member(vwem, "suspend B 2019-06-01 --from 2019-06-01", status=2)
    member(vwem, "apply B 2019-06-01 --operating 2019-07-01")
    assert charges(vwem.results(DAY)) == {
        ("EVN", "A", "", "spot"): 24 * 200 * 1100,
        ("EVN", "A", "", "bulk_supply"): 24 * 800 * 2000,
        ("EVN", "B", "", "bulk_supply"): 24 * 500 * 2000,
        ("GEN", "A", "W", "spot"): 24 * 1000 * 1100,
        ("GEN", "A", "W", "rc"): 24 * 500 * 400,
    }
    assert "member_steps B 1" in vwem("explain", "B", DAY, 1, "qm1", "--json").out
    assert "member_steps B 1" in vwem("explain", "A", DAY, 1, "qm2", "--json").out
    member(vwem, "end A 2019-06-01 --from 2019-06-01 --revoked")
    assert "buyer that is a member" in vwem("settle", DAY, status=2).err


def qualified(kv=22, mw=10):
    return factory(kpp=f"kpp,F,2023-01-01,1.25\nvoltage_kv,F,2023-01-01,{kv}") | {"units": f"{UNITS}U,W,{mw},1,1"}


def test_a_contract_delivers_nothing_until_it_is_admitted(vwem):
    vwem("import", vwem.files(**qualified()))
    as_member = charges(vwem.results("2025-09-05"))
    assert "--expected-kwh" in member(vwem, "apply W-F 2025-08-04", status=2)
    assert "5(2)(a)" in member(vwem, "apply W-F 2025-08-04 --expected-kwh 199999", status=2)
    member(vwem, "apply W-F 2025-08-04 --expected-kwh 200000")
    assert {row["qm"] for row in vwem.results("2025-09-05")["customer_periods"]} == {"0"}
    member(vwem, "forward W-F 2025-08-05")
    assert due(vwem, "2025-08-05", "W-F") == [("2025-08-12", "EVN"), ("2025-08-12", "PC")]
    member(vwem, "confirm W-F 2025-08-06 --by PC")
    member(vwem, "confirm W-F 2025-08-06 --by PC", status=2)
    member(vwem, "reply W-F 2025-08-07", status=2)
    confirmed = member(vwem, "confirm W-F 2025-08-13 --by EVN")
    assert (confirmed["steps"][-1]["late"], confirmed["duties"][0]["due_on"]) == (True, "2025-08-20")
    for line in ("reply W-F 2025-08-20", "ready W-F 2025-08-25", "admit W-F 2025-08-26 --from 2025-09-01"):
        member(vwem, line)
    assert charges(vwem.results("2025-09-05")) == as_member
    assert "--reason" in member(vwem, "suspend W-F 2025-09-05", status=2)
    assert not member(vwem, "suspend W-F 2025-09-05 --reason Lapsed")["is_member"]


def test_a_year_of_low_use_bars_an_application_and_makes_a_suspension_due(vwem):
    months = ["2024-11", "2024-12", *(f"2025-{month:02}" for month in range(1, 11))]
    registers = REGISTERS + "\n".join(f"F,{month},199999,0,0" for month in months)
    contracts = CONTRACTS + "W-F,W,F,1,1500,matched,2024-01-01,"
    vwem("import", vwem.files(**qualified() | {"dppa_contracts": contracts}, time_of_use_registers=registers))
    assert "199,999" in member(vwem, "apply W-F 2025-11-03 --expected-kwh 900000", status=2)
    assert [day for day, _ in due(vwem, "2025-12-01", "W-F")] == ["2026-01-01"]
    member(vwem, "suspend W-F 2026-01-05 --reason Ineligible")
    assert due(vwem, "2026-01-06", "W-F") == []


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (qualified(kv=6), "6 kV"),
        (qualified(mw="9.9"), "9.9 MW"),
        (qualified() | {"plants": factory()["plants"].replace("wind", "coal")}, "not wind"),
    ],
)
def test_a_barred_party_is_refused_with_the_article(vwem, tables, cause):
    refusal = vwem("import", vwem.files(**tables), status=2).err
    assert cause in refusal and "Decree 57, Art. 2(2)" in refusal


def test_a_barred_contract_on_record_still_settles_and_can_be_ended(vwem, ledger):
    vwem("import", vwem.files(**factory()))
    before = charges(vwem.results("2025-09-05"))
    vwem("import", vwem.files(units=f"{UNITS}U,W,5,1,1"), status=2)
    with ledger.context.writing() as writer:  # as the first release took it
        unit = UnitRegistered(unit="U", plant="W", installed_mw=5, ramp_up=1, ramp_down=1)
        writer.append_sourced([(unit, Source(file="units.csv"), False)])
    vwem("import", vwem.files(**factory()))
    assert "Art. 2(2) bars it" in vwem("settle", "2025-09-05").err
    assert charges(vwem.results("2025-09-05")) == before
    for row, status in (("1,1600,matched,2025-01-01,", 2), ("1,1500,matched,2025-01-01,2025-12-31", 0)):
        vwem("import", vwem.files(dppa_contracts=f"{CONTRACTS}W-F,W,F,{row}"), "--reason", "Amended", status=status)
