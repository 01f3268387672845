"""The real server, in a real browser."""

import os
import re
import socket
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from run import chromium
from tests.web.market import DAY, INVOICE, METER, MONTH, PLANT, readings

PATIENCE_MS = 120_000


@pytest.fixture
def server(site):
    """Its address, and the sign-in link that it prints."""
    command = [sys.executable, "-m", "api", "serve", "--port", "0", "--sign-in"]
    options = {"stdout": subprocess.PIPE, "encoding": "utf-8", "env": os.environ | {"VWEM_LEDGER": str(site.path)}}
    with subprocess.Popen(command, **options) as process:
        try:
            yield [re.search(r"http://127\.0\.0\.1:[^\s,]+", process.stdout.readline())[0] for _ in range(2)]
        finally:
            process.terminate()


@pytest.fixture
def new_page():
    assert chromium(), "Install Chromium, Chrome or Edge, and put it on the PATH"
    complaints = []
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium()) as browser:

        def made(locale):
            page = browser.new_context(locale=locale).new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.on("dialog", lambda dialog: dialog.accept())
            page.on("pageerror", complaints.append)
            page.on("console", lambda line: "Content Security Policy" in line.text and complaints.append(line.text))
            return page

        yield made
    assert complaints == []


def file_of(content):
    return {"name": "số liệu.csv", "mimeType": "text/csv", "buffer": content}


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def test_upload_explain_dispute_uphold_and_adjust(site, market, server, new_page):
    clerk, owner = new_page("en-GB"), new_page("vi-VN")
    clerk.goto(server[1])
    expect(clerk.get_by_text("The audit passes")).to_be_visible()
    upload_a_correction(clerk, site)
    owner.goto(f"{server[0]}/day?date={DAY}")
    owner.get_by_label("Mã truy cập").fill(market.tokens["participant"])
    press(owner, "Đăng nhập")
    follow_the_figure_to_its_row(owner)
    open_a_dispute(owner)
    uphold_it_and_issue(clerk)

    invoices = [invoice for invoice in site.ledger.invoices(MONTH) if invoice.plant == PLANT]
    fresh = site.ledger.settle(MONTH).charges[invoices[0].account]
    assert sum(invoice.net for invoice in invoices) == sum(fresh.values())
    press(owner, "Hóa đơn", "link")
    press(owner, invoices[-1].number, "link")
    expect(owner.get_by_text("Dispute DSP-0003 upheld")).to_be_visible()
    expect(owner.locator("tfoot")).to_contain_text(f"{abs(invoices[-1].total):,}".replace(",", "."))
    clerk.goto(f"{server[0]}/disputes/DSP-0003")
    expect(clerk.locator("section", has_text="Adjustment invoices")).to_contain_text(invoices[-1].number)
    with owner.expect_download() as download:
        press(owner, "PDF", "link")
    assert download.value.path().read_bytes().startswith(b"%PDF")


def upload_a_correction(clerk, site):
    before = site.position()
    press(clerk, "Import", "link")
    clerk.set_input_files("[name=files]", file_of(readings(METER, 20, "many")))
    press(clerk, "See what would change")
    expect(clerk.get_by_role("alert")).to_contain_text("số liệu.csv, row 2")
    clerk.set_input_files("[name=files]", file_of(readings(METER, 20, 201_234)))
    press(clerk, "See what would change")
    expect(clerk.locator("section", has_text="Who gains and who loses")).to_contain_text(re.compile("CT-HACTRANG−"))
    assert site.position() == before
    clerk.get_by_label("Reason").fill("The meter was tested")
    press(clerk, "Record")
    expect(clerk.get_by_role("status")).to_have_text(f"Recorded at positions {before + 1} to {before + 1}.")


def follow_the_figure_to_its_row(owner):
    press(owner, "201.234", "link")
    expect(owner.locator(".answer")).to_have_text("201.234 kWh")
    owner.locator(".origin", has_text="số liệu.csv, row 2").first.get_by_role("link").click()
    expect(owner.locator("#row")).to_contain_text("export_kwh 201234")


def open_a_dispute(owner):
    press(owner, "Hóa đơn", "link")
    press(owner, INVOICE, "link")
    press(owner, "Mở tranh chấp", "link")
    owner.get_by_label("Số tiền").fill("25,5")
    owner.get_by_label("Lý do").fill("Công tơ dự phòng cao hơn")
    owner.set_input_files("[name=proposal]", file_of(readings(METER, 20, 290_000)))
    press(owner, "Gửi khiếu nại")
    expect(owner.get_by_role("alert")).to_contain_text("1.250.000")
    owner.get_by_label("Số tiền").fill("25.000.000")
    press(owner, "Gửi khiếu nại")
    expect(owner.locator("h1")).to_have_text("DSP-0003 Đang mở")


def uphold_it_and_issue(clerk):
    press(clerk, "Disputes", "link")
    press(clerk, "DSP-0003", "link")
    expect(clerk.get_by_text("export_kwh 201234, import_kwh 0 → export_kwh 290000")).to_be_visible()
    clerk.locator("[name=outcome]").select_option("upheld")
    press(clerk, "End the dispute")
    press(clerk, "February 2026", "link")
    press(clerk, "See what would be issued", "link")
    press(clerk, "Issue adjustments")
    expect(clerk.get_by_role("status")).to_contain_text("Revision 3 is issued")


def test_a_port_in_use_is_refused_plainly(vwem):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another" in vwem("serve", "--port", taken.getsockname()[1], status=2).err


def test_a_sign_in_link_is_refused_unless_the_server_is_local(vwem, monkeypatch):
    monkeypatch.setattr(socket, "create_server", pytest.fail)
    assert "for this computer only" in vwem("serve", "--host", "ledger.example.test", "--sign-in", status=2).err
