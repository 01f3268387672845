"""The statements of buyers and customers. The scenario's own note works out one hour, and a month is 720 of them."""

from decimal import Decimal

import pytest

from tests.documents.reading import beside, scenario, sheets, statement, text
from tests.documents.sunny import DAYS, record, sunny


@pytest.fixture(scope="module")
def market(new_vwem):
    return scenario(new_vwem(), "corrected-meter-reaches-everyone")


def test_a_buyers_day_follows_tables_8_and_9(market):
    book = sheets(statement(market, "2026-09-15", "PC"))
    assert book["Table 8"][2] == [1, 20_000, 840, 16_800_000]
    assert book["Table 9"][2] == [1, 47_620, 840, 40_000_800]
    assert book["Table 11"][2] == [1, 12_000_000]
    assert book["Table 10"][2] == [1, 200_000, 20_000, 47_620, 0, 132_380, 1500, 198_570_000]


def test_a_buyers_month_follows_tables_6_and_7_and_prints_the_uplift_per_kwh(market):
    book = sheets(statement(market, "2026-09", "PC"))
    assert book["Table 6"][-1] == ["Total", 720 * 16_800_000]
    per_kwh = Decimal("-0.0168")  # −800 / 47,620
    assert beside(book["Table 7"], "Total") == [720 * 40_000_800, 720 * 47_620, per_kwh, 720 * 40_000_000]
    payable, receivable = (
        40_000_000 + 12_000_000 + 16_800_000 + 198_570_000,
        9_600_360 + 4_571_600 + 1_142_900 + 17_142_000,
    )
    assert beside(book["Summary"], "Total") == [720 * payable, 720 * receivable]


def test_the_single_buyer_sees_what_it_pays_and_is_paid_and_nothing_of_others(market):
    path = statement(market, "2026-09", "SB")
    payable, receivable = 118_400_000 + 20_000_000 + 9_600_000, 16_800_000 + 198_570_000
    assert beside(sheets(path)["Summary"], "Total") == [720 * payable, 720 * receivable]
    assert sheets(path)["Table 2"][-2][-1] == 720 * payable
    assert "GAS" not in text(path) and "FACTORY" not in text(path)


def test_a_customers_bill_has_its_four_charges_and_its_forward_contract(market):
    book = sheets(statement(market, "2026-09-15", "FACTORY"))
    assert book["Summary"][0] == ["ELECTRICITY BILL"]
    assert book["Table 2"][2] == [1, 20_000, 11_429, 11_429, 8_571, 840, 1, 2000]
    assert book["Table 3"][2] == [1, 9_600_360, 4_571_600, 1_142_900, 17_142_000, 32_456_860]
    assert book["Table 4"][2] == [1, 11_429, 1000, 800, 2_285_800]
    assert beside(book["Summary"], "Total") == [24 * 32_456_860]
    assert [row[-1] for row in book["Summary"] if "SOLAR" in row] == [24 * 2_285_800]


def test_a_plant_under_direct_purchase_adds_its_forward_contract_to_the_market_payments(market):
    summary = sheets(statement(market, "2026-09", "SOLAR"))["Summary"]
    assert beside(summary, "Total, with") == [720 * (9_600_000 + 2_285_800)]


def test_a_private_wire_is_on_the_bill_and_on_the_plants_statement(vwem):
    record(
        sunny(vwem),
        participants=["participant,name,role", "MILL,Nhà máy xay,customer"],
        plants=["plant,name,owner,technology,participation,contract,embedded", "ROOF,Mái,SUN-CO,solar,indirect,,yes"],
        meters=["meter,subject,role", "W,ROOF,private_wire"],
        private_wires=["wire,plant,customer,meter,agreed_price,valid_from", "W1,ROOF,MILL,W,1100,2026-01-01"],
        parameters=["name,subject,valid_from,value", "price_ceiling,ROOF,2026-01-01,1200"],
        meter_readings=["meter,date,interval,export_kwh", *(f"W,{day},1-48,10" for day in DAYS[:30])],
    )
    assert sheets(statement(vwem, "2026-09-01", "MILL"))["Table 2"][2] == [1, 20, 1100, 22_000]
    assert beside(sheets(statement(vwem, "2026-09", "MILL"))["Summary"], "W1")[-1] == 720 * 22_000
    owner = sheets(statement(vwem, "2026-09", "SUN-CO"))["Summary"]
    assert beside(owner, "ROOF") == [0, 0, 0, 0, 720 * 22_000, 720 * 22_000]
    assert beside(owner, "Total")[-1] == 72_000_000 + 720 * 22_000

    record(vwem, parameters=["name,subject,valid_from,value", "price_ceiling,ROOF,2026-09-30,1000"])
    vwem("issue", "2026-09")
    bill = sheets(statement(vwem, "2026-09", "MILL"))
    assert [row[1:] for row in bill["Table 2"][-3:-1]] == [[480, 1100, 528_000], [480, 1000, 480_000]]
    assert bill["Invoices"][2][3:5] == ["SUN-CO", "ROOF"]
    assert "price_ceiling" in text(statement(vwem, "2026-09-30", "MILL", lang="vi"))
    roof = statement(vwem, "2026-09", "ROOF")
    assert "not charged" not in text(roof) and sheets(roof)["Table 3"][-1] == ["Total", 0]
