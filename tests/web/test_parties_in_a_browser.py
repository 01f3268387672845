"""In Vietnamese: a buyer and a wind farm, each from an empty ledger to a checked month and a late correction."""

import re
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.parties.examples import BUYER, WIND_FARM, files
from tests.web.test_browser import new_page, press, server  # noqa: F401

REGISTRY = "participants", "plants", "parameters", "meters", "dppa_contracts", "buyer_charges"
SOME = re.compile("^[1-9]")
RATES = {"vat_rate|": "0,08", "deposit_rate|": "0,05"}


@pytest.fixture
def site(vwem):
    return SimpleNamespace(path=vwem.location)


@pytest.fixture
def page(server, new_page):  # noqa: F811
    opened = new_page("vi-VN")
    opened.set_viewport_size({"width": 1366, "height": 768})
    opened.route("**/month/deadlines*", lambda request: request.fulfill(body=""))  # slow, and tested elsewhere
    opened.goto(server[1])
    return opened


def fits(page, name):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name


def go(page, name, role="button"):
    with page.expect_navigation():
        press(page, name, role)


def send(page, answers=(), dropped=()):
    form = page.locator("main form[method=post]").first
    if dropped:
        form.locator("[type=file]").set_input_files(dropped)
    for key, answer in dict(answers).items():
        field = form.locator(f'[name="{key}"]')
        field.select_option(answer) if field.evaluate("field => field.options") else field.fill(answer)
    with page.expect_navigation():
        form.locator("> button").click()


def begin(page, desk, folder, party, operator):
    operator("import", folder)
    operator("statement", "2026-02", "--for", party, "--out", statement := operator.folder / "bang-ke.xlsx")
    page.locator(f"a[href$='desk={desk}']").click()
    send(page, dropped=[statement, *files(folder, *REGISTRY)])


def issue(page):
    go(page, "Xem trước hóa đơn", "link")
    send(page)


def issue_correct_and_adjust(page, folder, worth):
    go(page, "vwem-ledger", "link")
    issue(page)
    go(page, "Đối soát bảng kê", "link")
    send(page, dropped=[folder.parent / "late-reading.csv"])
    send(page, {"reason": "Kiểm định công tơ"})
    go(page, "vwem-ledger", "link")
    expect(page.locator(".tiles")).to_contain_text(worth)
    fits(page, f"{folder.parent.name}-money")
    issue(page)


def adjustments(vwem):
    return sorted(each["net"] for each in vwem("invoices", "2026-02", "--json").json() if each["adjusts"])


def terms(vwem):
    return vwem("contract", "earnings", "2025", "--contract", "F1", "--json").json()["terms"]


def test_a_buyer(vwem, new_vwem, page):
    begin(page, "buyer", BUYER, "PC", new_vwem())
    fits(page, "buyer-form")
    plant = {"plant|THANDEN|name": "Than Đen", "plant|THANDEN|technology": "coal", "plant|THANDEN|contract": "buyers"}
    prices = {"x1|PC": "0,1", "bulk_supply_price|PC": "1700", "contract_price|THANDEN": "1500"}
    send(page, RATES | plant | prices | {"participant|GEN": "Công ty Nhiệt điện Than Đen"})
    with page.expect_navigation():
        page.locator("form[action$=trust] button").click()
    expect(page.locator("h1.doubt")).to_be_visible()
    expect(page.locator(".counts dd")).to_have_text([SOME, "0", "4", "0"])  # the uplift, wherever it stands
    fits(page, "buyer-verdict")
    issue_correct_and_adjust(page, BUYER, "−1.497.700")
    assert adjustments(vwem) == [250 * 1122, 100 * 1122 + 650 * 1700]


def test_a_wind_farm(vwem, new_vwem, page):
    begin(page, "direct_purchase_plant", WIND_FARM, "MUIXANH", new_vwem())
    fits(page, "wind-farm-form")
    matched = {"customer": "KILN", "name": "Công ty Gốm Đất Đỏ", "strike_price": "1000", "volume": "matched"}
    produced = {"id": "F1", "customer": "MILL", "name": "Công ty Dệt Sợi Vàng", "share": "0,6"}
    produced |= {"strike_price": "1400", "volume": "produced"}
    answers = {f"contract|{key}|{name}": own[name] for key, own in (("F2", matched), ("+0", produced)) for name in own}
    send(page, RATES | answers | {"plant|MUIXANH|technology": "wind", "plant|MUIXANH|k": "1"})
    expect(page.locator("h1.doubt")).to_be_visible()
    expect(page.locator(".counts dd")).to_have_text([SOME, "0", "29", "0"])  # F2's Qc on each day, and its total
    issue_correct_and_adjust(page, WIND_FARM, "+1.280.000")
    assert adjustments(vwem) == [600 * 300, 1000 * 1100]

    go(page, "Doanh thu hợp đồng", "link")
    for step, figure in enumerate(("121.140.000", "4.500.000", "270.000")):  # the month, the day, the period
        fits(page, f"earnings-{step}")
        go(page, figure, "link")
    expect(page.locator(".tree")).to_contain_text("late-reading.csv")

    page.go_back()
    go(page, "Sửa đổi hợp đồng", "link")
    expect(page.locator("main form[method=post]")).to_have_count(0)
    page.locator("[name=since]").fill("2026-02-15")
    page.locator("[name=strike_price]").fill("1450")
    go(page, "Xem giá trị thay đổi")
    expect(page.get_by_role("cell", name="10.080.000", exact=True).first).to_be_visible()
    fits(page, "amend")
    assert len(terms(vwem)) == 1
    page.locator("main form[method=post] button").click()
    expect(page.locator("[data-recorded]")).to_contain_text("F1")
    assert [each["strike_price"] for each in terms(vwem)] == ["1400", "1450"]
