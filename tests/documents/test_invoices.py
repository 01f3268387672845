"""Invoices in each format, with the agreement and the payment request. Amounts are worked in `sunny`."""

from xml.etree import ElementTree

import pytest

from tests.documents.reading import SCENARIOS, beside, invoice, scenario, sheets, statement, text
from tests.documents.sunny import DAYS, correct, record, sunny

ORIGINAL, ADJUSTMENT, OCTOBER = "SUN-CO-000001", "SUN-CO-000002", "SUN-CO-000003"
WORDING = "Điều chỉnh cho hóa đơn Mẫu số 1 ký hiệu C26TSC số 417 ngày 15 tháng 10 năm 2026"
AS_SENT = "--original-series", "C26TSC", "--original-number", "417"


@pytest.fixture(scope="module")
def adjusted(new_vwem):
    """September loses 25 kWh, which is 25,000 đ and 2,000 of VAT."""
    vwem = sunny(new_vwem(), days=DAYS)
    vwem("issue", "2026-09", "--date", "2026-10-15")
    correct(vwem, 25)
    vwem("issue", "2026-09", "--date", "2026-11-02")
    vwem("issue", "2026-10", "--date", "2026-11-15")
    return vwem


def xml(vwem, number, *options):
    root = ElementTree.parse(invoice(vwem, number, *options, ending="xml")).getroot()
    return lambda *paths: [found.text for path in paths for found in root.findall(f"DLHDon//{path}")]


def test_an_original_says_the_same_in_every_format(adjusted):
    words = "Bảy mươi bảy triệu bảy trăm sáu mươi nghìn đồng"
    rows, found = sheets(invoice(adjusted, ORIGINAL))["Summary"], xml(adjusted, ORIGINAL, "--series", "C26TSC")
    assert [beside(rows, name) for name in ("Net", "VAT (8%)", "Total to pay")] == [
        [72_000_000],
        [5_760_000],
        [77_760_000],
    ]
    said = text(invoice(adjusted, ORIGINAL, ending="pdf", lang="vi"))
    for expected in ("72.000.000", "(8%) 5.760.000", "77.760.000", words, "0312345678", "15/10/2026", "14/11/2026"):
        assert expected in said
    assert found("TgTCThue", "TgTThue", "TgTTTBSo", "TgTTTBChu") == ["72000000", "5760000", "77760000", words]
    assert found("TTChung/*")[2:11] == ["1", "C26TSC", "1", "2026-10-15", "0", "1", "2026-10-15", "VND", "CK"]
    assert found("HHDVu/ThTien", "HHDVu/TSuat", "LTSuat/*") == ["72000000", "8%", "8%", "72000000", "5760000"]
    assert found("NBan/*") == ["Công ty Điện mặt trời Nắng Vàng", "0312345678", "12 Đường Ánh Dương"]
    assert found("TTHDLQuan") == []


def test_an_adjustment_names_its_original_in_the_prescribed_words(adjusted):
    found = xml(adjusted, ADJUSTMENT, *AS_SENT)
    assert found("TTHDLQuan/*") == ["2", "5", "1", "C26TSC", "417", "2026-10-15", "13", WORDING]
    assert found("HHDVu/ThTien", "TgTTTBSo", "TgTTTBChu") == ["-25000", "-27000", "Âm hai mươi bảy nghìn đồng"]
    assert xml(adjusted, ADJUSTMENT, "--price-change")("LDDCTThe") == ["1"]
    said = text(invoice(adjusted, ADJUSTMENT, *AS_SENT, ending="pdf"))
    assert WORDING in said and ORIGINAL in said and "stand-in" not in said


def test_an_adjustment_comes_with_its_causes_and_the_draft_agreement(adjusted):
    book = sheets(invoice(adjusted, ADJUSTMENT))
    facts, amount = beside(book["Causes"], "The meter was read again")
    assert "2026-09-05" in facts and amount == -25_000
    assert beside(book["Agreement"], "Energy at the market price") == [72_000_000, -25_000, 71_975_000]
    assert beside(book["Agreement"], "Total") == [77_760_000, -27_000, 77_733_000]
    assert "The seller returns 27,000 VND" in text(invoice(adjusted, ADJUSTMENT, "--form", "agreement", ending="pdf"))


def test_the_payment_request_offsets_the_adjustment_and_does_not_tax_it_again(adjusted):
    unpaid = sheets(invoice(adjusted, OCTOBER, "--form", "request"))["Summary"]
    assert beside(unpaid, "Requested") == [80_352_000, 0, 80_352_000]
    assert f"27,000 đ of adjustment {ADJUSTMENT} is set against invoice {ORIGINAL}" in str(unpaid)
    adjusted("pay", ORIGINAL, 77_760_000, "--date", "2026-10-20")
    rows = sheets(invoice(adjusted, OCTOBER, "--form", "request"))["Summary"]
    assert beside(rows, ADJUSTMENT)[-3:] == [-27_000, 0, -27_000]
    assert beside(rows, "Requested") == [80_352_000 - 27_000, 0, 80_325_000]


def test_the_monthly_statement_lists_its_invoices(adjusted):
    assert sheets(statement(adjusted, "2026-09", "SUN"))["Invoices"][-1] == ["Total", 71_975_000, 5_758_000, 77_733_000]


def test_a_missing_tax_code_or_series_is_a_notice(adjusted):
    told = adjusted("invoice", ORIGINAL, "--out", adjusted.files() / "a.xml").err
    assert "SB had no tax code" in told and "SB had no address" in told and "C26TYY is a stand-in" in told


def test_an_issued_invoice_is_the_same_bytes_whatever_is_corrected_later(vwem):
    def printed():
        return [invoice(vwem, ORIGINAL, ending=ending).read_bytes() for ending in ("pdf", "xlsx", "xml")]

    sunny(vwem)("issue", "2026-09", "--date", "2026-10-15")
    before = printed()
    correct(vwem, 60)
    record(vwem, "--reason", "Renamed", participants=["participant,name,role,tax_code", "SUN-CO,Tên mới,generator,999"])
    vwem("issue", "2026-09", "--date", "2026-10-20")
    assert printed() == before
    assert xml(vwem, ADJUSTMENT)("NBan/Ten") == ["Tên mới"]


def test_a_provisional_invoice_and_the_settlement_that_replaces_it(vwem):
    sunny(vwem)("issue", "2026-09", "--provisional", "--date", "2026-10-21")
    vwem("issue", "2026-09", "--date", "2026-10-25")
    rows = sheets(invoice(vwem, ORIGINAL))["Summary"]
    assert rows[0] == ["VAT INVOICE (PROVISIONAL)"] and beside(rows, "Provisional energy") == [
        "kWh",
        72_000,
        72_000 * 900,
    ]
    assert "The month's statement will adjust it" in str(rows)
    assert xml(vwem, ADJUSTMENT)("HHDVu/ThTien", "LDDCTThe") == ["-64800000", "72000000", "1"]
    assert xml(vwem, ADJUSTMENT)("SLuong") == ["-72000", "72000"]
    assert sheets(invoice(vwem, ADJUSTMENT))["Causes"][-1] == ["Total", 7_200_000]


def test_a_change_of_vat_alone_takes_the_month_back_and_bills_it_again(vwem):
    sunny(vwem)("issue", "2026-09", "--date", "2026-10-15")
    record(vwem, parameters=["name,subject,valid_from,value", "vat_rate,,2026-09-01,0.1"])
    vwem("issue", "2026-09", "--date", "2026-10-20")
    assert xml(vwem, ADJUSTMENT)("HHDVu/ThTien", "HHDVu/TSuat") == ["-72000000", "72000000", "8%", "10%"]
    assert xml(vwem, ADJUSTMENT)("TgTCThue", "TgTTTBSo") == ["0", "1440000"]


@pytest.mark.parametrize("name", ["=1+1", '<b>#x ]]> "q" *y* &amp;'])
def test_a_name_stays_text_in_every_document(vwem, name):
    sunny(vwem, name, owner=f"{name}/o", plant=name)("issue", "2026-09", "--date", "2026-10-15")
    correct(vwem, 60, reason=f"{name}!")
    vwem("issue", "2026-09", "--date", "2026-10-20")
    assert xml(vwem, f"{name}/o-000002")("NBan/Ten") == [name]
    for ending in ("pdf", "xlsx"):
        said = text(invoice(vwem, f"{name}/o-000002", ending=ending))
        assert f"{name} ({name}/o)" in said and f"{name}!" in said
        assert f"{name} ({name}/o)" in text(statement(vwem, "2026-09-05", f"{name}/o", ending=ending))


@pytest.mark.parametrize(
    ("number", "name", "options", "why"),
    [
        ("NONE-1", "a.pdf", (), "There is no invoice"),
        (ORIGINAL, "a.csv", (), "must end in .pdf, .xlsx or .xml"),
        (ORIGINAL, "a.pdf", ("--form", "agreement"), "not an adjustment"),
        (ORIGINAL, "a.xml", ("--form", "request"), "must end in .xlsx or .pdf."),
        (ORIGINAL, "a.xml", ("--series", "<a>"), "six capital letters"),
        (ORIGINAL, "a.xml", ("--series", "X26TAA"), "C or K"),
        (ORIGINAL, "a.xml", ("--series", "C26MAA"), "C or K"),
        (ORIGINAL, "a.xml", ("--series", "C26T11"), "C or K"),
        (ORIGINAL, "a.pdf", ("--series", "K25TAB"), "such as K26TAB"),
        (ADJUSTMENT, "a.xml", ("--original-series", "C27TAA"), f"not of the year of invoice {ORIGINAL}"),
    ],
)
def test_a_refusal_says_why(adjusted, number, name, options, why):
    assert why in adjusted("invoice", number, "--out", adjusted.files() / name, *options, status=2).err


def test_a_copy_for_one_party_names_no_fact_of_another(vwem):
    scenario(vwem, "corrected-meter-reaches-everyone")("issue", "2026-09", "--date", "2026-10-15")
    vwem("import", SCENARIOS / "corrected-meter-reaches-everyone" / "correction", "--reason", "Read again")
    vwem("issue", "2026-09", "--date", "2026-10-20")
    assert "M-COAL" in text(invoice(vwem, "GEN-000002"))
    buyers_copy = text(invoice(vwem, "GEN-000002", "--for", "SB"))
    assert "M-COAL" not in buyers_copy and "Facts of other parties (1) 24000000" in buyers_copy


def test_an_original_from_before_july_2026_has_the_older_code(vwem):
    sunny(vwem, days=[f"2026-04-{day:02}" for day in range(1, 31)])("issue", "2026-04", "--date", "2026-06-30")
    correct(vwem, 60, day="2026-04-05")
    vwem("issue", "2026-04", "--date", "2026-07-02")
    assert xml(vwem, ADJUSTMENT)("LHDCLQuan", "NLHDCLQuan") == ["1", "2026-06-30"]
