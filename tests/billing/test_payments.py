import csv
from collections import Counter

import pytest

from tests.billing.markets import ADJUSTMENT, INVOICE, hydro_market, owed, reading, refused


def adjust(vwem, kwh, on="2026-07-20"):
    vwem("import", reading(vwem, kwh), "--reason", "Read again")
    vwem("issue", "2026-06", "--date", on)


def pay(vwem, amount, on, number=INVOICE, *options):
    return vwem("pay", number, amount, "--date", on, *options).out.split()[2]


def test_part_payments_and_monthly_compounding(issued):
    assert owed(issued, "2026-06-30") == (0, 0)
    pay(issued, "584.000.000", "2026-07-31")
    assert owed(issued, "2026-07-30") == (1_584_000_000, 0)
    assert owed(issued, "2026-08-31") == (1_000_000_000, 6_200_000)
    assert owed(issued, "2026-09-30") == (1_000_000_000, 6_200_000 + 6_037_200)
    assert "1,006,200,000  7.3%" in issued("balance", INVOICE, "--date", "2026-09-30").out
    pay(issued, 1_012_237_200, "2026-09-30")
    assert owed(issued, "2030-01-01") == (0, 0)


def test_the_rate_is_the_one_on_the_due_date(issued):
    issued("import", issued.files(parameters="name,subject,valid_from,value\ndeposit_rate,,2026-08-01,0.5"))
    assert owed(issued, "2026-08-10") == (1_584_000_000, 3_168_000)


def test_a_missing_rate_is_named_only_once_interest_runs(vwem):
    vwem("import", hydro_market(vwem, deposit_rate=""))
    vwem("issue", "2026-06", "--date", "2026-07-01")
    assert owed(vwem, "2026-07-31") == (1_584_000_000, 0)
    pay(vwem, 5, "2026-08-05")
    assert "deposit_rate" in refused(vwem, "balance", INVOICE, "--date", "2026-08-01")
    assert "deposit_rate" in vwem("calendar", "--date", "2026-08-09").out


@pytest.mark.parametrize(
    ("number", "amount", "on", "cause"),
    [
        (INVOICE, "0", "2026-07-05", "whole number"),
        (INVOICE, "-5", "2026-07-05", "whole number"),
        (INVOICE, "12.5", "2026-07-05", "whole number"),
        (INVOICE, "1,000.000", "2026-07-05", "whole number"),
        (INVOICE, "9" * 19, "2026-07-05", "whole number"),
        (INVOICE, "1584000001", "2026-07-05", "more than is owed"),
        (INVOICE, "5", "2026-06-30", "is dated 2026-07-01"),
        (INVOICE, "5", "2026-13-01", "not a date"),
        ("GEN-9", "5", "2026-07-05", "no invoice"),
    ],
)
def test_a_wrong_payment_is_refused(issued, number, amount, on, cause):
    assert cause in refused(issued, "pay", number, amount, "--date", on)


def test_a_payment_entered_twice_is_caught(issued):
    pay(issued, 1_000_000_000, "2026-07-20", INVOICE, "--reference", "FT1")
    assert "already on payment" in refused(issued, "pay", INVOICE, 5, "--date", "2026-07-21", "--reference", "ft1")
    assert "more than is owed" in refused(issued, "pay", INVOICE, 1_000_000_000, "--date", "2026-07-21")
    assert "is overpaid" in issued("pay", INVOICE, 1_000_000_000, "--date", "2026-07-19").err


def test_a_reversed_payment_was_never_made(issued):
    payment = pay(issued, 1_584_000_000, "2026-07-20")
    issued("reverse", payment, "--reason", "Another invoice's", "--date", "2026-08-15")
    assert owed(issued, "2026-08-10") == (1_584_000_000, 3_168_000)
    assert issued("balance", INVOICE, "--as-of", payment, "--json").json() == {"principal": 0, "interest": 0}
    assert "already been reversed" in refused(issued, "reverse", payment, "--reason", "Again")
    assert "no payment 1." in refused(issued, "reverse", 1, "--reason", "Not a payment")


@pytest.mark.parametrize("refund", [1_102_200, -1_102_200])
def test_a_negative_adjustment_is_the_sellers_debt(issued, refund):
    pay(issued, 1_584_000_000, "2026-07-15")
    adjust(issued, 0)  # 1,000 kWh less: −1,100,000 đ, due on 19 August
    assert owed(issued, "2026-08-19", ADJUSTMENT) == (-1_100_000, 0)
    assert owed(issued, "2026-08-29", ADJUSTMENT) == (-1_100_000, -2_200)
    pay(issued, refund, "2026-08-29", ADJUSTMENT)
    assert owed(issued, "2026-12-01", ADJUSTMENT) == (0, 0)


def test_an_adjustment_to_a_provisional_invoice_bears_interest_from_that_invoices_due_date(vwem):
    vwem("import", hydro_market(vwem))
    vwem("issue", "2026-06", "--provisional", "--date", "2026-07-20")  # due on 19 August
    adjust(vwem, 2000, on="2026-08-29")
    assert owed(vwem, "2026-08-29", ADJUSTMENT) == (1_100_000, 2_200)


def test_the_next_request_offsets_an_adjustment_without_taxing_it_again(issued, ledger):
    pay(issued, 1_584_000_000, "2026-07-15")
    adjust(issued, 0)
    issued("issue", "2026-07", "--date", "2026-08-03")  # 31 days: 1,636,800,000 đ
    issued("issue", "2026-08", "--date", "2026-09-03")
    assert "1,635,700,000" in issued("offset", "GEN-000003", "--dry-run").out
    assert owed(issued, "2026-08-03", ADJUSTMENT) == (-1_100_000, 0)
    assert [ledger.payment_request(number).offsets for number in (INVOICE, "GEN-000004")] == [(), ()]
    issued("offset", "GEN-000003")
    position = issued.position()
    assert "1,635,700,000" in issued("offset", "GEN-000003").out
    assert issued.position() == position
    assert owed(issued, "2026-12-01", ADJUSTMENT) == (0, 0)
    assert owed(issued, "2026-08-03", "GEN-000003") == (1_635_700_000, 0)
    issued("reverse", position, "--reason", "To be refunded")
    assert owed(issued, "2026-08-03", "GEN-000003") == (1_636_800_000, 0)


def test_an_offset_that_was_paid_cannot_be_reversed_or_made_too_late(issued):
    adjust(issued, 2000)
    issued("issue", "2026-07", "--date", "2026-08-03")
    issued("offset", "GEN-000003")
    offset = issued.position()
    pay(issued, 1_637_900_000, "2026-08-04", "GEN-000003")
    assert "Reverse that payment first" in refused(issued, "reverse", offset, "--reason", "No")
    assert "overpay" in refused(issued, "pay", ADJUSTMENT, 5, "--date", "2026-07-21")


def test_ageing_splits_what_is_owed_by_days_overdue(issued):
    issued("issue", "2026-07", "--date", "2026-08-03")  # due on 2 September
    bands = [
        issued("balances", "--for", "SB", "--date", day, "--json").json()[0] for day in ("2026-08-30", "2026-08-31")
    ]
    assert [list(row["bands"].values()) for row in bands] == [
        [1_636_800_000, 1_584_000_000, 0, 0, 0],
        [1_636_800_000, 0, 1_584_000_000, 0, 0],
    ]
    assert bands[0]["total"] == 3_220_800_000 + 9_504_000
    assert "Nothing is owed" in issued("balances", "--for", "OTHER").out
    assert "Did you mean 'GEN'" in refused(issued, "balances", "--for", "GENN")


def journal(vwem, span, party):
    path = vwem.folder / "journal.csv"
    vwem("journal", span, "--for", party, "--out", path)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def net_by(column, rows):
    totals = Counter()
    for row in rows:
        totals[row[column]] += int(row["debit"]) - int(row["credit"])
    return {name: total for name, total in totals.items() if total}


def test_the_journal_balances_and_ties_to_what_is_owed(issued):
    pay(issued, 584_000_000, "2026-07-31")
    issued("reverse", pay(issued, 7, "2026-08-02"), "--reason", "Mistyped")
    sellers = journal(issued, "2026-07-01..2026-08-10", "GEN") + journal(issued, "2026-08-11..2026-09-30", "GEN")
    assert net_by("entry", sellers) == {}
    assert net_by("account", sellers) == {
        "131": 1_012_237_200, "511": -1_440_000_000, "33311": -144_000_000, "112": 584_000_000, "515": -12_237_200,
    }  # fmt: skip
    assert net_by("account", journal(issued, "2026-07..2026-09", "SB")) == {
        "331": -1_012_237_200, "632": 1_440_000_000, "1331": 144_000_000, "112": -584_000_000, "635": 12_237_200,
    }  # fmt: skip


def test_a_name_like_a_formula_stays_text_in_the_journal(vwem):
    folder = hydro_market(vwem)
    for path in folder.iterdir():
        path.write_text(path.read_text().replace("GEN", "=1+1"))
    vwem("import", folder)
    vwem("issue", "2026-06", "--date", "2026-07-01")
    row = journal(vwem, "2026-07", "SB")[0]
    assert (row["counterparty"], row["invoice"], row["entry"]) == ("'=1+1", "'=1+1-000001", "'=1+1-000001")
