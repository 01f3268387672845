"""What a clerk is told on issuing. The hydro plant meters 1,440,000 kWh in June, at 1,000 đ."""

from datetime import date, timedelta

import pytest

from tests.billing.markets import INVOICE, hydro_market, reading, refused

PROVISIONAL = "issue", "2026-06", "--provisional", "--date", "2026-07-20"
PARAMETER = "name,subject,valid_from,value,retract\n"
NO_PRICE = f"{PARAMETER}contract_price,HYD,2019-01-01,1000,yes"


@pytest.fixture
def change(vwem):
    vwem("import", hydro_market(vwem))
    return lambda table: vwem("import", vwem.files(table=table), "--reason", "a correction")


def nets(vwem):
    return [invoice["net"] for invoice in vwem("invoices", "2026-06", "--json").json()]


def test_days_with_no_contract_price_are_not_left_off_a_provisional_invoice(vwem, change):
    change(f"{NO_PRICE}\ncontract_price,HYD,2026-06-11,1200,")
    assert "contract_price: HYD on 2026-06-01..2026-06-10" in refused(vwem, *PROVISIONAL)
    change(f"{PARAMETER}contract_price,HYD,2026-06-01,900,")
    vwem(*PROVISIONAL)
    assert nets(vwem) == [48_000 * (10 * 900 + 20 * 1200)]
    assert "it has one already: HYD" in vwem(*PROVISIONAL).err
    vwem("audit")


def test_a_plant_that_gets_no_provisional_invoice_is_named(vwem, change):
    change(NO_PRICE)
    told = vwem(*PROVISIONAL)
    assert "it has no contract_price: HYD" in told.err and "no plant is left" in told.out


def test_a_provisional_invoice_says_that_it_rests_on_an_estimate(vwem, change):
    change("meter,date,interval,export_kwh,retract\nM1,2026-06-10,7,1000,yes")
    vwem("estimate", "2026-06-10")
    assert "estimated reading: HYD on 2026-06-10 [4]" in vwem(*PROVISIONAL).err
    assert nets(vwem) == [1_440_000_000]


def test_a_buyers_own_terms_and_an_early_date_are_noticed(vwem, change):
    change(f"{PARAMETER}payment_days,SB,2019-01-01,45,\nvat_rate,SB,2019-01-01,0.1,")
    told = vwem("issue", "2026-06", "--date", "2026-06-15").err
    assert "seller's payment_days, and not its buyer's own: SB" in told and "vat_rate" not in told
    assert "dated 2026-06-15, before 2026-06 ended" in told


def test_upholding_names_the_other_issued_months_that_it_reaches(issued):
    issued("issue", "2026-07", "--date", "2026-08-01")
    claim = "--by", "GEN", "--amount", 1, "--reason", "Misread", "--date", "2026-07-10"
    issued("dispute", "open", INVOICE, *claim, "--propose", reading(issued, 2000, "2026-07-01"))
    assert "already issued: 2026-07." in issued("dispute", "resolve", "DSP-0001", "--outcome", "upheld").err


def test_a_dispute_with_no_date_is_not_dated_before_its_invoice(vwem, change):
    dated = date.today() + timedelta(days=200)
    vwem("issue", "2026-06", "--date", dated)
    opened = vwem("dispute", "open", INVOICE, "--by", "SB", "--amount", 1, "--reason", "Misread")
    assert f"answers by {dated + timedelta(days=15)}" in opened.err


def test_after_a_provisional_invoice_lateness_runs_from_the_settlement(vwem, change):
    vwem(*PROVISIONAL)
    for number, day in enumerate(("2026-09-01", "2026-10-01", "2026-10-02")):
        change(f"{PARAMETER}contract_price,HYD,2026-06-01,{1001 + number},")
        vwem("issue", "2026-06", "--date", day)
    assert [invoice["late"] for invoice in vwem("invoices", "2026-06", "--json").json()] == [False, False, False, True]
