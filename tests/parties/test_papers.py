"""Statements and invoices from one party's own ledger, and the check of the operator's statement in it."""

import pytest
from python_calamine import CalamineWorkbook

from ledger import Ledger
from tests.checking.sheets import checked, copied, row_of, saved
from tests.checking.sheets import written as written_by
from tests.direct_purchase.test_private_wire import rooftop
from tests.parties.examples import BUYER, PERIODS, WIND_FARM, files

MONTH = "2026-02"
DAY = "2026-02-10"
QM2 = 1250 * PERIODS


@pytest.fixture(scope="module")
def buyer(new_vwem):
    vwem = new_vwem()
    vwem("import", BUYER)
    with Ledger(vwem.location) as ledger:
        yield ledger


@pytest.fixture(scope="module")
def statements(buyer):
    return {span: written_by(buyer, span, "PC") for span in (MONTH, DAY)}


def with_uplift_price(sheets, price):
    sheets = copied(sheets)
    row_of(sheets["Table 7"], "Total")[3] = price
    return sheets


def cells(path):
    book = CalamineWorkbook.from_path(path)
    return [row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()]


def words(path):
    return " ".join(str(cell) for row in cells(path) for cell in row)


def test_a_buyers_statement_gives_qm2_and_the_uplift_on_trust(vwem, ledger, statements):
    vwem("import", *files(BUYER, "buyer_charges", "purchase_ratios"))
    vwem("import", saved(vwem, statements[DAY]))
    assert {row["qm2"] for row in ledger.rows(DAY, "buyer_periods")} == {1250}
    found = checked(ledger, DAY, copied(statements[DAY], "Table 9"))
    assert found.agrees
    assert found.tally.on_trust == 48 + 1 + 48  # Qm2 with its total, and CFMP

    vwem("import", BUYER / "purchase_ratios.csv", saved(vwem, statements[MONTH]))
    assert ledger.settle(MONTH).charges["GEN", "PC", "THANDEN"]["uplift"] == 8_400_000


@pytest.mark.parametrize(("price", "wrong_by"), [(5.0, None), (5.01, -0.01 * QM2)])
def test_the_total_is_held_to_the_uplift_per_kwh(buyer, statements, price, wrong_by):
    found = checked(buyer, MONTH, copied(with_uplift_price(statements[MONTH], price), "Table 7"))
    assert [(each.starts_at, each.figures[0].excess) for each in found.errors] == (
        [("spot_total", wrong_by)] if wrong_by else []
    )
    assert found.tally.on_trust == (1 if wrong_by else 2)


def test_an_uplift_per_kwh_is_right_to_its_printed_decimals(vwem, ledger, statements):
    sheets = copied(with_uplift_price(statements[MONTH], 5.12), "Table 7")
    row_of(sheets["Table 7"], "Total")[4] += QM2 * 124 // 1000  # 5.124 đ/kWh
    assert checked(ledger, MONTH, sheets).agrees
    row_of(sheets["Table 7"], "Total")[4] += QM2 * 2 // 1000
    assert not checked(ledger, MONTH, sheets).agrees


def test_a_contracts_statement_has_a_subtotal_for_each_month(vwem, ledger):
    march = {
        "meter_readings": "meter,date,interval,export_kwh\nM1,2026-03-01,1-48,1000",
        "prices": "date,period,smp,can\n2026-03-01,1-48,1000,100",
        "allocations": "contract,date,period,matched_kwh\nF2,2026-03-01,1-48,100",
    }
    vwem("import", WIND_FARM, vwem.files(**march))
    span = "2026-02-27..2026-03-01"
    sheets = written_by(ledger, span, "F1")
    rows = [row for own in sheets.values() for row in own if str(row[0]).startswith("Subtotal for")]
    assert [[cell for cell in row[1:] if cell] for row in rows] == [[96 * 300, 96 * 90_000], [48 * 600, 48 * 180_000]]
    assert checked(ledger, span, sheets).agrees

    earned = vwem("contract", "earnings", "2026", "--contract", "F2", "--json").json()
    assert [(row["days"], row["days_in_force"], row["rc"]) for row in earned["rows"]] == [
        (28, 28, -10_000 * PERIODS),
        (1, 31, -10_000 * 48),
    ]
    assert earned["missing"]


def test_a_negative_month_says_who_owes_whom(vwem, ledger):
    vwem("import", WIND_FARM)
    vwem("issue", MONTH, "--date", "2026-03-20")
    numbers = {invoice.buyer: invoice.number for invoice in ledger.invoices(MONTH)}
    owed = 10_000 * PERIODS * 108 // 100
    for form in ("invoice", "request"):
        vwem("invoice", numbers["KILN"], "--form", form, "--lang", "en", "--out", path := vwem.folder / f"{form}.xlsx")
        assert f"(GEN) owes Công ty Gốm Đất Đỏ (KILN) {owed:,} đ" in words(path)
    assert row_of(cells(path), "Requested").count(owed) == 2
    assert "BUYER" in words(path)
    assert "SELLER" not in words(path)
    for buyer, is_negative in (("KILN", True), ("MILL", False)):
        said = vwem("invoice", numbers[buyer], "--out", path := vwem.folder / f"{buyer}.xml").err
        for text in (" ".join(said.split()), path.read_text("utf-8")):
            assert ("must agree how to invoice it" in text) == is_negative

    money = vwem("money", "--date", "2026-03-20", "--json").json()
    assert [(debt["other"], debt["contract"]) for debt in money["debts"] if debt["amount"] < 0] == [("KILN", "F2")]
    assert (money["to_pay"], money["to_receive"]) == (owed, (500 * 1100 + 90_000) * PERIODS * 108 // 100)

    no_rate = "name,subject,valid_from,value,retract\ndeposit_rate,,2026-01-01,0.05,yes"
    vwem("import", vwem.files(parameters=no_rate), "--reason", "misread")
    overdue = vwem("money", "--date", "2026-09-01", "--json").json()
    assert overdue["to_pay"] == owed
    assert all(debt["as_invoiced"] for debt in overdue["debts"])
    assert "deposit_rate" in overdue["notices"][0]


def test_a_matched_quantity_is_taken_on_trust_and_a_produced_one_is_checked(vwem, ledger):
    vwem("import", WIND_FARM)
    trusted = [checked(ledger, DAY, written_by(ledger, DAY, contract)).tally.on_trust for contract in ("F1", "F2")]
    assert trusted == [0, 48 + 1]


def test_terms_from_a_day_to_come_are_priced_on_the_last_month(vwem):
    vwem("import", WIND_FARM)
    before = vwem.position()
    amend = "contract", "amend", "F1", "--from", "2026-06-01", "--share", "0.5"
    previewed = vwem(*amend, "--dry-run", "--json").json()
    assert (previewed["effect"], previewed["illustrated_on"]) == ([], MONTH)
    assert [line["amount"] for line in previewed["illustration"]] == [-50 * 300 * PERIODS]
    assert "add up to 1.1" in vwem(*amend[:-1], "0.8", status=2).err
    assert vwem.position() == before


def test_a_customers_statement_totals_the_suppliers_bill_apart(vwem, ledger):
    theirs = {
        "parameters": """name,subject,valid_from,value
            period_minutes,,2026-01-01,30
            own_party,,2026-01-01,MILL
            supplier,MILL,2026-01-01,EPTC
            tariff,MILL,2026-01-01,T
            kpp,MILL,2026-01-01,1
            dppa_service_charge,,2026-01-01,300
            dppa_balancing_charge,,2026-01-01,100""",
        "retail_tariffs": "tariff,valid_from,days,start,end,price\nT,2026-01-01,all,00:00,24:00,2000",
        "meters": "meter,subject,role,factor\nL,MILL,main,-1",
        "meter_readings": f"meter,date,interval,export_kwh,import_kwh\nL,{DAY},1-48,0,400",
        "prices": f"date,period,smp,can,k\n{DAY},1-48,1000,100,1",
        "allocations": f"contract,date,period,allocated_kwh\nF1,{DAY},1-48,300",
        "dppa_contracts": """contract,plant,customer,strike_price,volume,valid_from
            F1,MUIXANH,MILL,1400,matched,2026-01-01""",
    }
    vwem("import", WIND_FARM / "participants.csv", WIND_FARM / "plants.csv", vwem.files(**theirs))
    sheets = written_by(ledger, DAY, "MILL")
    first = next(iter(sheets.values()))
    assert 48 * (300 * (1100 + 300 + 100) + 100 * 2000) in row_of(first, "Total")
    assert 48 * 300 * 300 in row_of(first, "F1")
    assert checked(ledger, DAY, sheets).agrees


@pytest.mark.parametrize(
    ("party", "lines"), [("GEN", "private_wire surplus"), ("F", "private_wire"), ("EVN", "surplus")]
)
def test_each_side_of_a_private_wire_keeps_its_own_ledger(vwem, ledger, party, lines):
    tables = rooftop("1300,2025-01-01,rooftop_to_grid,EVN,", f"own_party,,2025-01-01,{party}")
    if party == "F":  # it does not know what the roof sends to the grid
        tables["meters"] = "meter,subject,role\nWIRE,R,private_wire"
        tables["meter_readings"] = "\n".join(row for row in tables["meter_readings"].split("\n") if "GRID" not in row)
    vwem("import", vwem.files(**tables))
    whole = {("GEN", "F", "R", "private_wire"): 1440 * 70 * 1300, ("GEN", "EVN", "R", "surplus"): 1440 * 20 * 1050}
    settled = ledger.settle("2025-06").charges
    found = {(*account, line): amount for account in settled for line, amount in settled[account].items()}
    assert found == {key: whole[key] for key in whole if key[3] in lines.split()}
    assert party == "EVN" or checked(ledger, "2025-06-02", written_by(ledger, "2025-06-02", party)).agrees
