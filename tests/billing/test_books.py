"""The hydro plant earns 48,000,000 đ a day before VAT. June is invoiced on 1 July, and is due on the 31st."""

from collections import Counter
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from tests.billing.markets import INVOICE, hydro_market, reading, refused


def net_by_account(postings):
    totals = Counter()
    for posting in postings:
        totals[posting.account] += posting.debit - posting.credit
    return {account: total for account, total in totals.items() if total}


def cells(path):
    return [cell for row in CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python() for cell in row]


def test_revenue_goes_by_trading_month_and_names_a_month_that_cannot_be_settled(issued, ledger):
    issued("import", reading(issued, 1500), "--reason", "Read again")
    ledger.issue("2026-06", date(2026, 9, 1))
    issued("import", reading(issued, 1200), "--reason", "And again")
    found = issued("revenue", "2026", "--for", "GEN", "--json")
    assert [(row["month"], row["invoiced"], row["adjusted"], row["accrued"]) for row in found.json()] == [
        ("2026-06", 1_440_000_000, 500_000, -300_000),
        ("2026-07", 0, 0, 1_488_000_000),
        ("2026-08", 0, 0, 1_488_000_000),
    ]
    assert "2026-05, 2026-09" in found.err
    assert [each.number for each in ledger.revenue("SB", "2026-09").prior_period] == ["GEN-000002"]
    issued(
        "import", issued.files(m="meter,date,interval,export_kwh,retract\nM1,2026-06-10,1,1200,yes"), "--reason", "Lost"
    )
    (row,) = issued("revenue", "2026-06", "--for", "SB", "--json").json()
    assert (row["side"], row["plant"], row["invoiced"], row["accrued"]) == ("purchases", "HYD", 1_440_000_000, None)


def test_accruals_put_each_months_revenue_in_that_month(issued, ledger):
    june, july = (ledger.full_journal("GEN", month, accruals=True).postings for month in ("2026-06", "2026-07"))
    assert net_by_account(june) == {"1388": 1_440_000_000, "511": -1_440_000_000}
    assert net_by_account(july) == {
        "1388": 48_000_000, "511": -1_488_000_000, "131": 1_584_000_000, "33311": -144_000_000,
    }  # fmt: skip


def test_what_is_recorded_for_closed_days_is_posted_on_the_first_open_day(issued, ledger):
    issued("close", "2026-08", "--for", "GEN")
    closed = ledger.journal("GEN", "2026-07..2026-08")
    payment = ledger.pay(INVOICE, 1_584_000_000, date(2026, 7, 31))
    issued("map-account", "112", "1121", "--for", "GEN")
    assert ledger.journal("GEN", "2026-07..2026-08") == closed
    september = ledger.journal("GEN", "2026-09")
    assert {(posting.on, posting.prior_period) for posting in september} == {(date(2026, 9, 1), True)}
    assert net_by_account(september) == {"1121": 1_584_000_000, "131": -1_593_820_800, "515": 9_820_800}
    assert [each.on for each in ledger.journal("SB", "2026-07") if each.entry == f"P{payment}"] == [
        date(2026, 7, 31)
    ] * 2
    assert "closed already" in refused(issued, "close", "2026-07", "--for", "GEN")
    assert "before it has ended" in refused(issued, "close", "2099-01", "--for", "GEN")


def test_a_month_whose_interest_is_unknown_cannot_be_closed(vwem):
    vwem("import", hydro_market(vwem, deposit_rate=""))
    vwem("issue", "2026-06", "--date", "2026-07-01")
    assert "deposit_rate" in refused(vwem, "close", "2026-08", "--for", "GEN")


def test_the_confirmation_has_each_movement_and_its_amount_in_words(issued, ledger):
    ledger.pay(INVOICE, 587_168_000, date(2026, 8, 10))  # 584,000,000 and ten days' interest
    path = issued.folder / "confirmation.xlsx"
    found = issued("confirmation", "2026-08", "--for", "SB", "--with", "GEN", "--json", "--out", path).json()
    assert (found["opening"], found["closing"]) == (-1_584_000_000, -1_004_200_000)
    assert [(each["kind"], each["amount"]) for each in found["movements"]] == [
        ("payment", 587_168_000),
        ("interest", -3_168_000 - 4_200_000),
    ]
    text = " ".join(map(str, cells(path)))
    assert "Single buyer còn nợ Generator 1.004.200.000 đ" in text
    assert "Một tỷ không trăm lẻ bốn triệu hai trăm nghìn đồng" in text


def test_the_vat_listing_goes_by_the_e_invoices_date(issued, ledger):
    assert INVOICE in issued("vat", "2026-07", "--for", "SB").err
    issued("einvoice", INVOICE, "0000042", "--series", "1C26TAA", "--date", "2026-08-02")
    assert issued("vat", "2026-07", "--for", "SB", "--json").json() == []
    (row,) = issued("vat", "2026-08", "--for", "SB", "--json").json()
    assert (row["side"], row["einvoice_number"], row["net"], row["vat"]) == (
        "purchases",
        "0000042",
        1_440_000_000,
        144_000_000,
    )
    assert {posting.einvoice_number for posting in ledger.journal("GEN", "2026-07")} == {"0000042"}
    assert "reason" in refused(issued, "einvoice", INVOICE, "43", "--date", "2026-08-02")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("GEN-000009,1,2026-08-03", "no invoice"),
        ("GEN-000001,7,2026-08-03\nGEN-000002,007,2026-08-03", "has the e-invoice number"),
        ("GEN-000001,7,2025-08-03", "cannot be dated"),
    ],
)
def test_a_table_of_e_invoice_numbers_is_checked(issued, ledger, rows, cause):
    ledger.issue("2026-07", date(2026, 8, 3))
    folder = issued.files(numbers=f"invoice,einvoice_number,einvoice_date\n{rows}")
    assert cause in refused(issued, "einvoices", folder / "numbers.csv")
