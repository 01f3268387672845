"""In Vietnamese: a dispute from two versions to its case file, and a bank statement. A kWh is worth 1,000 đ."""

import zipfile
from datetime import timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from api.tasks.caller import today
from tests.billing.markets import INVOICE, hydro_market, owed
from tests.documents.reading import text
from tests.web.test_browser import file_of, new_page, press, server  # noqa: F401


@pytest.fixture
def site(vwem):
    vwem("import", hydro_market(vwem))
    for month in ("2026-06", "2026-07"):
        vwem("issue", month, "--date", today() - timedelta(days=3))
    tokens = {who: vwem("token", "create", "--role", "participant", "--participant", who).out for who in ("GEN", "SB")}
    return SimpleNamespace(path=vwem.location, tokens=tokens)


def readings(june, july=1000):
    return file_of(f"meter,date,interval,export_kwh\nM1,2026-06-10,1,{june}\nM1,2026-07-10,1,{july}\n".encode())


def accessible(page):
    violations = Axe().run(page).response["violations"]
    assert [found["id"] for found in violations if found["impact"] in ("serious", "critical")] == []


def take_step(page, title, file=None, words=None, by=None):
    step = page.locator("details", has=page.get_by_text(title, exact=True))
    step.locator("summary").click()
    if by:
        step.locator("[name=by]").select_option(by)
    step.locator("[name=files]").set_input_files(file) if file else step.locator("textarea").fill(words)
    with page.expect_navigation():
        step.locator("button").click()


def row(page, section, heading):
    return page.locator(f"{section} tr", has=page.get_by_text(heading, exact=True)).first.locator("td")


def test_a_case_and_a_bank_statement(vwem, site, server, new_page):  # noqa: F811
    clerk, seller, buyer = pages = [new_page("vi-VN") for _ in range(3)]
    for page in pages:
        page.set_viewport_size({"width": 1366, "height": 768})
    clerk.request.get(server[1], max_redirects=0)
    for page, party in ((seller, "GEN"), (buyer, "SB")):
        page.goto(f"{server[0]}/disputes")
        page.get_by_label("Mã truy cập").fill(site.tokens[party].strip())
        with page.expect_navigation():
            press(page, "Đăng nhập")
    case = f"{server[0]}/disputes/DSP-0001"

    seller.goto(f"{server[0]}/disputes/new?invoice={INVOICE}")
    seller.get_by_label("Số tiền").fill("3.300.000")
    seller.get_by_label("Lý do").fill("Công tơ dự phòng cao hơn")
    seller.set_input_files("[name=proposal]", readings(2000, 3000))
    with seller.expect_navigation():
        press(seller, "Gửi khiếu nại")
    buyer.goto(case)
    expect(buyer.locator("[data-versions]")).to_contain_text("export_kwh 2000")
    take_step(buyer, "Đưa ra phương án", readings(900))
    clerk.goto(case)
    take_step(clerk, "Đưa ra phương án hoặc hòa giải", readings(1400, 1500), by="OP")
    expect(row(clerk, "[data-versions]", "06/2026")).to_have_text(["06/2026", "+1.000.000", "−100.000", "+400.000"])
    expect(row(clerk, "[data-versions]", "07/2026")).to_have_text(["07/2026", "+2.000.000", "0", "+500.000"])
    accessible(clerk)
    with clerk.expect_navigation():
        clerk.locator("button[name=version][value=OP]").click()
    expect(clerk.locator("[data-decision]").get_by_role("link")).to_have_text(["Tháng 06/2026", "Tháng 07/2026"])

    for month in ("2026-06", "2026-07"):
        vwem("issue", month)
    seller.goto(case)
    expect(row(seller, "[data-decision]", "GEN-000003").last).to_have_text("440.000")
    expect(row(seller, "[data-decision]", "GEN-000004").last).to_have_text("550.000")
    take_step(seller, "Khiếu nại tiếp lên cơ quan điều tiết", words="Chưa thỏa đáng")
    expect(row(seller, "[data-versions]", "06/2026")).to_have_text(["06/2026", "+600.000", "−500.000", "0"])
    accessible(seller)
    with seller.expect_download() as download:
        press(seller, "Tải hồ sơ tranh chấp", "link")
    with zipfile.ZipFile(download.value.path()) as archive:
        said = text(Path(archive.extract("DSP-0001.pdf", vwem.folder)))
    for words in ("HỒ SƠ TRANH CHẤP", "Phương án hòa giải của OP", "Chưa thỏa đáng", "GEN-000004", "900.000"):
        assert words in said

    match_a_statement(seller)
    assert [owed(vwem, today(), f"GEN-00000{serial}")[0] for serial in (1, 2, 3)] == [0, 636_800_000, 0]


def match_a_statement(page):
    day = f"{today():%d/%m/%Y}"
    statement = f"""Ngày giao dịch;Số tham chiếu;Số tiền ghi nợ;Số tiền ghi có;Số dư;Mô tả
{day};FT01;;1.584.440.000;1.584.440.000;TT TIEN DIEN HD GEN 000001 000003
{day};FT02;84.440.000;;1.500.000.000;TRA LUONG THANG
{day};FT03;;1.000.000.000;2.500.000.000;TAMUNGGEN000002"""
    press(page, "Sao kê ngân hàng", "link")
    page.set_input_files("[name=file]", file_of(statement.encode()))
    press(page, "Xem trước")
    expect(page.locator("[data-lines=matched]").get_by_role("link")).to_have_text([INVOICE, "GEN-000003"])
    page.get_by_role("checkbox", name="GEN-000002").check()
    accessible(page)
    press(page, "Ghi sổ các dòng đã khớp và đã chọn")
    expect(page.locator(".message")).to_contain_text("Số khoản thanh toán đã ghi sổ: 2.")
