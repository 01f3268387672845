"""A party that has only what is published."""

from datetime import date

import pytest

from api.readers import read_uploads
from domain.errors import MissingFacts
from tests.readers.saving import REGISTRY

DAY = "2026-03-17"
TERMS = {"period_minutes": 30, "kpp": 1, "dppa_service_charge": 360, "dppa_balancing_charge": 160, "tariff": "T"}
CUSTOMER = (
    "participant,name,role\nG,Farm,generator\nPC,Supplier,buyer\nKH,Mill,customer",
    "plant,name,owner,technology,participation,contract\nSUN,Sun,G,solar,dppa,single_buyer",
    "meter,subject,role,factor\nMP,SUN,main,1\nMK,KH,main,-1",
    "name,valid_from,value\nsupplier,2026-01-01,PC\n" + "".join(f"{n},2026-01-01,{v}\n" for n, v in TERMS.items()),
    "tariff,valid_from,days,start,end,price\nT,2026-01-01,all,00:00,24:00,2000",
    "contract,plant,customer,share,strike_price,volume,valid_from\nC,SUN,KH,1,1500,matched,2026-01-01",
    f"meter,date,interval,export_kwh,import_kwh\nMP,{DAY},1-48,1025,0\nMK,{DAY},1-48,0,1500",
)
PLANT = (
    *REGISTRY.values(),
    "name,valid_from,value\nprice_cap,2026-01-01,1500",
    "unit,date,period,mw1,price1\n" + "".join(f"SX-{n},{DAY},1-48,600,900\n" for n in (1, 2)),
    f"meter,date,interval,export_kwh\n001,{DAY},1-48,1000",
    f"subject,date,period,contract_kwh\nSX,{DAY},1-48,0",
    f"date,period,can\n{DAY},1-48,100",
)


def record(ledger, *tables):
    ledger.record(read_uploads([(f"{n}.csv", text.encode()) for n, text in enumerate(tables)], ledger))


def test_fmp_and_cfmp_are_enough_for_a_customers_bill(ledger):
    record(ledger, *CUSTOMER, f"Ngày,Chu kỳ,FMP,CFMP\n{DAY},1-48,1000,1025")
    lines = {line: amount for each in ledger.settle(DAY).charges.values() for line, amount in each.items()}
    # k is 1.025, so the plant's 1,025 kWh are 1,000 at the customer.
    assert (lines["cdn"], lines["rc"], lines["cbl"]) == (48 * 1_000 * 1_025, 48 * 1_000 * 500, 48 * 500 * 2_000)
    k = ledger.explain("KH", date(2026, 3, 17), 1, "k")
    assert (k.value, [each.value for each in k.inputs]) == ("1.025", ["1025", "1000"])
    assert all(price.inputs[0].origin for price in k.inputs)

    record(ledger, f"date,period,smp,can,k\n{DAY},1-48,1100,100,1.025")
    settled = ledger.settle(DAY)
    assert [each["cdn"] for each in settled.charges.values() if "cdn" in each] == [48 * 1_000 * 1_230]
    assert any("published fmp differs" in notice for notice in settled.notices.lines())


def test_a_plant_is_asked_for_published_prices_and_warned_of_its_own(ledger):
    record(ledger, *PLANT)
    with pytest.raises(MissingFacts) as refused:
        ledger.settle(DAY)
    assert "smp" in str(refused.value) and "whole_market" not in str(refused.value)
    record(ledger, "name,valid_from,value\nwhole_market,2026-01-01,yes")
    assert any("one plant's bids" in notice for notice in ledger.settle(DAY).notices.lines())
