"""Quantities, schedules, tax numbers and payment requests. Amounts are worked in `sunny` and the scenario's note."""

from collections import Counter
from decimal import Decimal

import pytest

from projections.statements.billed import BY_THE_MONTH
from tests.documents.reading import SCENARIOS, beside, invoice, scenario, sheets, statement, text
from tests.documents.sunny import DAYS, correct, record, sunny
from tests.documents.test_invoices import ADJUSTMENT, ORIGINAL, xml
from tests.model.random_market import write_market

PARAMETERS = "name,subject,valid_from,value"
FEES = "charge,plant,month,kind,amount"


def quantities(ledger, issued):
    (group,) = ledger.invoice_schedule(issued.number)
    return {entry.line: entry.quantity for entry in group.lines()}


@pytest.fixture
def september(vwem):
    sunny(vwem)("issue", "2026-09", "--date", "2026-10-15")
    return vwem


def test_every_line_has_its_energy_and_an_adjustment_has_the_change(vwem, ledger):
    scenario(vwem, "corrected-meter-reaches-everyone")
    originals = ledger.issue("2026-09").invoices
    vwem("import", SCENARIOS / "corrected-meter-reaches-everyone" / "correction", "--reason", "Read again")
    adjustments = ledger.issue("2026-09").invoices
    an_hour = {
        ("GEN", "SB"): {"rsmp": 148_000, "rc": 100_000},
        ("GAS-CO", "PC"): {"spot": 47_620, "uplift": 47_620, "rc": 40_000},
        ("SOLAR-CO", "SB"): {"rsmp": 12_000},
        ("SB", "PC"): {"spot": 20_000, "bulk_supply": 132_380},
        ("PC", "FACTORY"): {"cdn": 11_429, "cdppa": 11_429, "ccl": 11_429, "cbl": 8_571},
        ("SOLAR-CO", "FACTORY"): {"rc": 11_429},
    }
    assert {one.account[:2]: quantities(ledger, one) for one in originals} == {
        parties: {line: 720 * kwh for line, kwh in lines.items()} for parties, lines in an_hour.items()
    }
    assert {one.account[:2]: quantities(ledger, one) for one in adjustments} == {
        ("GEN", "SB"): {"rsmp": 4_000, "rc": 0},
        ("GAS-CO", "PC"): {"spot": -892, "uplift": -892, "rc": 0},
        ("SOLAR-CO", "SB"): {"rsmp": 0},
        ("SB", "PC"): {"spot": 0, "bulk_supply": 892},
        ("PC", "FACTORY"): {"cdn": -214, "cdppa": -214, "ccl": -214, "cbl": 214},
        ("SOLAR-CO", "FACTORY"): {"rc": -214},
    }


@pytest.mark.parametrize("seed", [5])
def test_the_buyers_shares_add_up_to_the_plants_own_energy(seed, vwem, ledger):
    first, _ = write_market(folder := vwem.files(), seed, True)
    vwem("import", folder)
    month = f"{first:%Y-%m}"
    vwem("settle", month, "--out", results := vwem.files())
    metered = Counter()
    header, *rows = (line.split(",") for line in (results / "plant_periods.csv").read_text("utf-8-sig").splitlines())
    for row in rows:
        metered.update(
            {(row[0], line): int(row[header.index(f"q{line[1:]}")] or 0) for line in ("rsmp", "rout", "rdu")}
        )
    billed = Counter()
    for issued in ledger.issue(month).invoices:
        if issued.plant and issued.lines.keys() & {"rsmp", "rout", "rdu"}:
            found = quantities(ledger, issued)
            assert all(found[line] == 1 for line in BY_THE_MONTH if line in found)
            billed.update({(issued.plant, line): kwh for line, kwh in found.items() if (issued.plant, line) in metered})
    assert len(billed) > 1 and billed == {key: metered[key] for key in billed}


def test_the_schedule_has_a_row_a_day_and_the_months_lines_last(vwem):
    record(sunny(vwem), fees=[FEES, "F,SUN,2026-09,fee,5000"], registers=["plant,month,kwh", "SUN,2026-09,72007"])
    vwem("issue", "2026-09", "--date", "2026-10-05")
    book = sheets(invoice(vwem, ORIGINAL))
    rows = [row for row in book["Schedule"] if len(row) == 6][1:]
    assert [row[0].date() for row in rows[:30]] == DAYS[:30]
    assert [row[2:] for row in rows] == [
        *[["kWh", 2_400, 1_000, 2_400_000]] * 30,
        ["kWh", 7, 900, 6_300],
        ["tháng", 1, 5_000, 5_000],
    ]
    assert beside(book["Schedule"], "Total to pay") == beside(book["Summary"], "Total to pay") == [77_772_204]
    assert ["Kèm theo bảng kê số 1, ngày 05 tháng 10 năm 2026."] in book["Summary"]
    alone = text(invoice(vwem, ORIGINAL, "--form", "schedule", ending="pdf", lang="vi"))
    for expected in ("Kèm theo hóa đơn số 1 ngày 05 tháng 10 năm 2026", "0312345678", "8%", "5.760.904", "NGƯỜI LẬP"):
        assert expected in alone
    assert xml(vwem, ORIGINAL)("DVTinh", "SLuong", "DGia") == ["kWh", "kWh", "tháng", "72000", "7", "1"]


def test_a_new_price_changes_no_quantity_and_has_no_unit_price(september):
    record(september, "--reason", "Published again", prices=["date,period,smp", "2026-09-05,1,1000.5"])
    correct(september, 53, day="2026-09-06")
    record(september, "--reason", "Published again", prices=["date,period,smp", "2026-09-06,1,1001"])
    september("issue", "2026-09", "--date", "2026-10-20")
    rows = [row[2:] for row in sheets(invoice(september, ADJUSTMENT))["Schedule"] if "kWh" in row]
    assert rows == [["kWh", 0, 50], ["kWh", 3, Decimal("1034.333333"), 103 * 1_001 - 100_000]]


def test_a_new_rate_takes_the_old_net_back_at_the_old_rate(september):
    record(september, parameters=[PARAMETERS, "vat_rate,,2026-09-01,0.1"], fees=[FEES, "F,SUN,2026-09,fee,1000000"])
    september("issue", "2026-09", "--date", "2026-10-20")
    found = xml(september, ADJUSTMENT)
    assert found("LTSuat/*") == ["8%", "-72000000", "-5760000", "10%", "73000000", "7300000"]
    assert found("HHDVu/ThTien", "HHDVu/TSuat") == ["-72000000", "72000000", "1000000", "8%", "10%", "10%"]
    assert found("TgTCThue", "TgTThue", "TgTTTBSo") == ["1000000", "1540000", "2540000"]
    rows = sheets(invoice(september, ADJUSTMENT))["Summary"]
    assert (beside(rows, "VAT (8%)"), beside(rows, "VAT (10%)")) == ([-5_760_000], [7_300_000])


def test_the_tax_number_starts_again_each_year(vwem):
    sunny(vwem, days=DAYS)("issue", "2026-09", "--date", "2026-12-20")
    vwem("issue", "2026-10", "--date", "2027-01-04")
    correct(vwem, 60, day="2026-10-05")
    vwem("issue", "2026-10", "--date", "2027-01-05")
    assert xml(vwem, "SUN-CO-000002")("KHHDon", "SHDon", "SBKe") == ["C27TYY", "1", "1"]
    assert xml(vwem, "SUN-CO-000003")("SHDon", "KHHDCLQuan", "SHDCLQuan") == ["2", "C27TYY", "1"]


def test_a_document_names_an_interpretation_that_is_not_the_default(september):
    record(september, parameters=[PARAMETERS, "reading_halves,,2026-09-10,even"])
    correct(september, 60)
    september("issue", "2026-09", "--date", "2026-10-20")
    assert "reading_halves" not in text(invoice(september, ORIGINAL)) + text(statement(september, "2026-09-09", "SUN"))
    assert "reading_halves = even" in text(invoice(september, ADJUSTMENT, ending="pdf"))
    assert "reading_halves = even" in text(statement(september, "2026-09-10", "SUN"))


def test_a_request_takes_off_what_was_paid_and_not_what_was_reversed(september):
    september("pay", ORIGINAL, "30000000", "--date", "2026-10-20", "--reference", "FT1")
    september("pay", ORIGINAL, "1000", "--date", "2026-10-21")
    september("reverse", september.position(), "--reason", "Another invoice's", "--date", "2026-10-22")
    rows = sheets(invoice(september, ORIGINAL, "--form", "request"))["Summary"]
    assert beside(rows, "FT1")[-1] == -30_000_000
    assert beside(rows, "Requested") == [47_760_000, 0, 47_760_000]
    assert "Bốn mươi bảy triệu bảy trăm sáu mươi nghìn đồng" in str(rows)


def test_a_late_payment_clears_its_interest_first(september):
    """Ten days late at 8% a year: R(77,760,000 × 0.08 × 10 / 365) = 170,433."""
    september("pay", ORIGINAL, "77760000", "--date", "2026-11-24")
    rows = sheets(invoice(september, ORIGINAL, "--form", "request"))["Summary"]
    assert beside(rows, "Requested")[-1] == 170_433
