"""The real server, in a real browser, in Vietnamese. Its one command starts the console on an empty ledger."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from api.language.wording import Language
from domain.messages import label
from run import chromium

PATIENCE_MS = 120_000
SCENARIO = Path(__file__).parents[1] / "scenarios" / "corrected-meter-reaches-everyone"
GAIN = "24.000.000"  # GEN's, from the scenario's correction


def vi(english):
    return Language("vi")(label(english))


@pytest.fixture
def server(vwem):
    """Its address, and the sign-in link that it prints."""
    command = [sys.executable, "-m", "api", "serve", "--port", "0", "--sign-in"]
    options = {"stdout": subprocess.PIPE, "encoding": "utf-8", "env": os.environ | {"VWEM_LEDGER": str(vwem.location)}}
    with subprocess.Popen(command, **options) as process:
        try:
            yield [re.search(r"http://127\.0\.0\.1:[^\s,]+", process.stdout.readline())[0] for _ in range(2)]
        finally:
            process.terminate()


class Desk:
    """One person's browser. Each kind of page that it sees is checked by axe-core once."""

    def __init__(self, browser, complaints, seen):
        self.page = browser.new_context(locale="vi-VN", viewport={"width": 1366, "height": 768}).new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.on("pageerror", complaints.append)
        self.page.on("console", lambda line: "Content Security Policy" in line.text and complaints.append(line.text))
        self._complaints, self._seen = complaints, seen

    def press(self, english, role="button"):
        self.look()
        self.page.get_by_role(role, name=vi(english), exact=True).first.click()

    def follow(self, english):
        self.look()
        with self.page.expect_navigation():
            self.press(english, "link")

    def send(self, english):
        self.look()
        with self.page.expect_navigation():
            self.press(english)

    def download(self, english):
        with self.page.expect_download() as download:
            self.press(english, "link")
        return download.value.path()

    def sees(self, selector, text):
        expect(self.page.locator(selector).first).to_contain_text(text)

    def look(self):
        path = re.sub(r"/[^/]*[0-9][^/]*", "/", self.page.url.split("/", 3)[3].partition("?")[0])
        if path not in self._seen:
            self._seen.add(path)
            expect(self.page.locator("[data-load] > a")).to_have_count(0)
            for found in Axe().run(self.page).response["violations"]:
                if found["impact"] in ("serious", "critical"):
                    self._complaints.append((path, found["id"], [node["html"] for node in found["nodes"][:2]]))


@pytest.fixture
def new_desk():
    assert chromium(), "Install Chromium, Chrome or Edge, and put it on the PATH"
    complaints, seen = [], set()
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium()) as browser:
        yield lambda: Desk(browser, complaints, seen)
    assert complaints == []


def test_a_month_is_closed_and_its_bundle_is_audited(server, new_desk):
    clerk = new_desk()
    clerk.page.goto(server[1])
    record_the_month(clerk)
    issue(clerk, "Issue the month")
    uphold_a_dispute(clerk)
    issue(clerk, "Issue adjustments")
    clerk.sees("tr.under:has-text('GEN-000002')", GAIN)
    for path in clerk.page.locator("aside nav a").evaluate_all("links => links.map(link => link.href)"):
        clerk.page.goto(path)
        clerk.look()
    clerk.follow("Audit")
    bundle = clerk.download("Download the bundle")

    auditor = new_desk()
    auditor.page.goto(f"{server[0]}/open")
    auditor.page.locator("[name=token]").fill(a_token_for_the_auditor(clerk))
    auditor.send("Sign in")
    audit(auditor, bundle)


def record_the_month(clerk):
    clerk.follow("Import")
    wrong = b"meter,date,interval,export_kwh\nM-COAL,2026-09-01,1,many\n"
    clerk.page.set_input_files("[name=files]", {"name": "số liệu.csv", "mimeType": "text/csv", "buffer": wrong})
    clerk.press("See what would change")
    clerk.sees("[role=alert]", "số liệu.csv")
    clerk.page.reload()
    clerk.page.set_input_files("[name=files]", sorted((SCENARIO / "input").iterdir()))
    clerk.send("See what would change")
    clerk.send("Record")


def issue(clerk, button):
    """From the month's checklist."""
    clerk.follow("The month at a glance")
    clerk.follow("See what would be issued")
    clerk.send(button)


def uphold_a_dispute(clerk):
    page = clerk.page
    clerk.follow("GEN-000001")
    clerk.follow("Open a dispute")
    page.locator("[name=amount]").fill("25,5")
    page.locator("[name=reason]").fill("Công tơ dự phòng cao hơn")
    page.set_input_files("[name=proposal]", SCENARIO / "correction" / "meter_readings.csv")
    clerk.press("Open the dispute")
    clerk.sees("[role=alert]", "1.250.000")  # and what was typed stays
    page.locator("[name=amount]").fill(GAIN)
    clerk.send("Open the dispute")
    page.locator("[name=outcome]").select_option("upheld")
    clerk.send("End the dispute")
    clerk.sees("[data-decision]", GAIN)


def a_token_for_the_auditor(clerk):
    clerk.follow("All tasks")
    with clerk.page.expect_navigation():
        clerk.page.locator("a[href^='/do/token/create']").click()
    clerk.page.locator("[name=role]").select_option("auditor")
    clerk.press("Record")
    return clerk.page.locator("[data-answer] code").inner_text()


def audit(auditor, bundle):
    page = auditor.page
    page.set_input_files("[name=file]", bundle)
    auditor.send("Verify and open")
    auditor.sees(".verdict", vi("The audit passes"))
    auditor.sees(".bundle", "09/2026")
    auditor.follow("The month's story")
    auditor.sees("[data-looks]", "DSP-0001")
    auditor.sees("[data-chapters] tr:has-text('DSP-0001')", GAIN)
    assert auditor.download("Audit report").read_bytes().startswith(b"%PDF")
    auditor.follow("A day's figures")
    page.goto(page.url.partition("?")[0] + "?date=2026-09-15&subject=plant:COAL")
    auditor.follow("152.000")
    auditor.sees(".answer", "152.000 kWh")
    auditor.look()
    with page.expect_navigation():
        page.locator(".origin", has_text="meter_readings.csv").first.get_by_role("link").click()
    auditor.sees("#row", "76000")
    auditor.look()
