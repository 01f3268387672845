"""June is 1,584,000,000 đ, due on 31 July; July is 1,636,800,000, due on 31 August."""

import shutil

import pytest

from tests.billing.markets import INVOICE, owed, refused

JULY = "GEN-000002"
HEADER = "Ngày giao dịch;Số tham chiếu;Ghi nợ;Ghi có;Nội dung"


@pytest.fixture(scope="module")
def two_invoices(new_vwem, ledgers):
    vwem = new_vwem()
    shutil.copy(ledgers[0], vwem.location)
    vwem("issue", "2026-07", "--date", "2026-07-31")
    vwem("einvoice", INVOICE, "0000042", "--series", "1C26TAA", "--date", "2026-07-01")
    return vwem.location


@pytest.fixture
def books(vwem, two_invoices):
    shutil.copy(two_invoices, vwem.location)
    return vwem


def statement(vwem, *lines):
    """Each line is its day, its amount paid in, its description and maybe its reference."""
    rows = [
        f"{day}/2026;{''.join(reference)};{max(-amount, 0):,};{max(amount, 0):,};{words}"
        for day, amount, words, *reference in lines
    ]
    return vwem.files(statement="\n".join([HEADER, *rows])) / "statement.csv"


def bank(vwem, *lines, party="GEN", options=()):
    found = vwem("bank", statement(vwem, *lines), "--for", party, "--json", *options).json()["lines"]
    return [(line["status"], *line["invoices"]) for line in found]


DESCRIPTIONS = [
    ("TT HD GEN-000001", "matched"),
    ("tthdgen000001", "matched"),
    ("TIEN DIEN GE N0000 01 NGAY 20260731", "matched"),
    ("TT HD 0000042", "matched"),
    ("TT HOA DON 000 0042", "matched"),
    ("TT HD SO 42 KY HIEU 1C26TAA", "matched"),
    ("TT HD 42", "doubtful"),
    ("TT HD 42/2026/HDMB", "unmatched"),
    ("LUONG 42 NGUOI 1.000.042", "unmatched"),
    ("OXYGEN000001", "doubtful"),
    ("GEN0000012", "unmatched"),
    ("GEN 000001 000099", "doubtful"),
    ("OTHER-000001", "doubtful"),
]


def test_a_description_names_an_invoice_only_beyond_doubt(books):
    lines = [("31/07", 1_000 + at, words) for at, (words, _) in enumerate(DESCRIPTIONS)]
    found = bank(books, *lines, options=["--dry-run"])
    assert [(words, each[0]) for (words, _), each in zip(DESCRIPTIONS, found, strict=True)] == DESCRIPTIONS
    assert owed(books, "2026-07-31") == (1_584_000_000, 0)


def test_a_buyers_other_suppliers_have_the_same_einvoice_numbers(books):
    lines = [("30/07", -5_000, "TT HD 0000042 VAN PHONG PHAM"), ("31/07", -1_584_000_000, "TT HD 0000042")]
    assert bank(books, *lines, party="SB") == [("doubtful",), ("matched", INVOICE)]


def test_one_transfer_pays_several_and_only_the_markets_lines_are_stored(books):
    lines = [("31/07", 3_220_800_500, "SECRET GEN 000002 000001", "FT1"), ("31/07", -9_876_543, "WAGES", "FT2")]
    assert bank(books, *lines) == [("matched", INVOICE, JULY), ("unmatched",)]
    (row,) = books("balances", "--date", "2026-09-30", "--json").json()
    assert row["total"] == -500
    stored = b"".join(path.read_bytes() for path in books.folder.glob("ledger.db*"))
    assert [word for word in (b"FT1", b"SECRET", b"WAGES", b"FT2", b"9876543") if word in stored] == [b"FT1"]


def test_an_amount_alone_must_be_what_is_owed_with_its_interest(books):
    lines = [
        ("10/08", 1_584_000_000, "TIEN DIEN"),
        ("10/08", 1_587_168_000, "TIEN DIEN"),
        ("10/08", -1_636_800_000, "X"),
    ]
    assert bank(books, *lines) == [("doubtful",), ("matched", INVOICE), ("unmatched",)]


def test_an_amount_that_fits_two_invoices_waits_for_a_person(books):
    books("issue", "2026-08", "--date", "2026-09-01")
    path = statement(books, ("02/09", 1_636_800_000, "TIEN DIEN"))  # July's without its interest, or August's
    (line,) = books("bank", path, "--for", "GEN", "--json").json()["lines"]
    assert (line["status"], line["suggestions"]) == ("doubtful", [[JULY], ["GEN-000003"]])
    assert "other way" in refused(books, "bank", path, "--for", "SB", "--confirm", f"1={JULY}")
    assert "no invoice" in refused(books, "bank", path, "--for", "OTHER", "--confirm", f"1={JULY}")
    for _ in range(2):
        books("bank", path, "--for", "GEN", "--confirm", "1=GEN-000003")
    assert owed(books, "2026-09-02", "GEN-000003") == (0, 0)
    assert bank(books, ("02/09", 1_636_800_000, "TIEN DIEN")) == [("already_recorded", "GEN-000003")]


def test_a_line_is_recorded_once_however_it_arrives(books):
    words = "TT GEN000001"
    books("pay", INVOICE, 300, "--date", "2026-07-20")
    first = [("20/07", 300, words, "A"), ("21/07", 100, words, "B")]
    again = [("21/07", 100, words, "C"), ("21/07", 100, words, "B"), ("22/07", 100, words, "D")]
    buyers = [("21/07", -100, words, "X"), ("21/07", -100, words, "Y"), ("21/07", -100, words, "Z")]
    assert [each[0] for each in bank(books, *first)] == ["already_recorded", "matched"]
    assert [each[0] for each in bank(books, *again)] == ["matched", "already_recorded", "matched"]
    # The third left the buyer a day before the seller had it.
    assert [each[0] for each in bank(books, *buyers, party="SB")] == ["already_recorded"] * 2 + ["doubtful"]
    assert owed(books, "2026-07-31") == (1_583_999_400, 0)


def test_a_transfer_that_was_entered_in_parts_or_under_a_later_date_is_not_paid_again(books):
    books("pay", INVOICE, 70, "--date", "2026-07-31")
    books("pay", JULY, 30, "--date", "2026-07-31")
    books("pay", JULY, 1_636_799_970, "--date", "2026-08-25")
    lines = [("31/07", 100, "GEN000001 000002"), ("14/08", 1_636_799_970, "GEN000002")]
    assert bank(books, *lines) == [("already_recorded", INVOICE, JULY), ("doubtful",)]


def test_a_match_that_was_reversed_or_a_transfer_that_bounced_is_not_recorded(books):
    line = ("20/07", 500, "GEN000001", "A")
    bank(books, line)
    books("reverse", books.position(), "--reason", "Not theirs")
    assert bank(books, line, ("21/07", 9, "GEN000001"), ("22/07", -9, "HOAN TRA GEN000001")) == [("doubtful",)] * 3


@pytest.mark.parametrize("words", ["TIEN DIEN", "TT GEN000003"])
def test_a_payment_requests_total_clears_its_adjustment_too(vwem, requested, words):
    shutil.copy(requested, vwem.location)
    assert bank(vwem, ("10/08", 1_637_900_000, words)) == [("matched", "GEN-000003")]
    assert [owed(vwem, "2026-12-01", number) for number in ("GEN-000002", "GEN-000003")] == [(0, 0)] * 2


@pytest.fixture(scope="module")
def requested(new_vwem, ledgers):
    vwem = new_vwem()
    shutil.copy(ledgers[0], vwem.location)
    vwem("import", vwem.files(other_charges="charge,plant,month,kind,amount\nC1,HYD,2026-06,fee,1000000"))
    vwem("issue", "2026-06", "--date", "2026-07-20")
    vwem("issue", "2026-07", "--date", "2026-08-01")
    return vwem.location
