"""A plant's clerk, in Vietnamese, from an empty ledger to the letter. VWEM_SCREENSHOTS names a folder for pictures.

The statement's three errors, worked by hand:
- period 36 is priced at 1,450 đ/kWh for 1,540, on 244,100 kWh: 90 × 244,100 = 21,969,000 đ;
- period 13 is charged for a shortfall of 28,200 kWh at 200 đ, though both units followed their ramp: 5,640,000 đ;
- period 20 has 478.6 MW for the meter's 487.6, for half an hour at 150 đ/kWh: 4,500 × 150 = 675,000 đ.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import docx
import pytest
from playwright.sync_api import expect, sync_playwright

from run import chromium
from tests.checking.example import FOLDER

PATIENCE_MS = 120_000


@pytest.fixture
def link(tmp_path):
    """What `python run.py` runs. Its browser is a program that does nothing."""
    env = os.environ | {"VWEM_LEDGER": str(tmp_path / "ledger.db"), "VWEM_RECORDER": "kế toán"}
    script = "import runpy, webbrowser; webbrowser.open = print; runpy.run_module('api', run_name='__main__')"
    command = [sys.executable, "-u", "-c", script, "start"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=env) as process:
        try:
            yield next(line.strip() for line in process.stdout if line.startswith("http://127.0.0.1:"))
        finally:
            process.terminate()


def keep_picture(page, name):
    if folder := os.environ.get("VWEM_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def test_three_errors_are_found_and_valued_and_the_letter_is_downloaded(link, tmp_path):
    complaints = []
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium()) as browser:
        page = browser.new_context(locale="vi-VN", viewport={"width": 1366, "height": 768}).new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", complaints.append)
        page.goto(link)
        keep_picture(page, "start")
        page.get_by_role("link", name="Nhà máy điện").click()
        page.wait_for_url(re.compile("/check"))
        for path in sorted(FOLDER.iterdir()):  # each drop adds to the last
            page.locator(".drop input").set_input_files(path)
        expect(page.locator(".chosen li")).to_have_count(4)
        page.locator("main form > button").click()

        page.get_by_label("Loại hình").select_option("coal")
        page.get_by_label("Hệ số quy đổi k").fill("0,94")
        for unit in ("S1", "S2"):
            part = page.get_by_role("group", name=f"Tổ máy {unit}")
            for prompt, answer in (("Công suất đặt", "300"), ("tăng tải", "2"), ("giảm tải", "2")):
                part.get_by_label(prompt).fill(answer)
        keep_picture(page, "questions")
        page.get_by_role("button", name="Ghi sổ và đối soát").click()

        expect(page.locator(".stake")).to_have_text(["−21.969.000", "−5.640.000", "−675.000"])
        expect(page.locator(".differences strong")).to_have_text([re.compile(f" {at}$") for at in (36, 13, 20)])
        expect(page.locator("h1")).to_contain_text("28.284.000")
        expect(page.locator("h2", has_text="(CAN)")).not_to_contain_text("SMP")  # the feed gave it
        keep_picture(page, "verdict")
        for button, name in (("Tải công văn (Word)", "letter.docx"), ("PDF", "letter.pdf")):
            with page.expect_download() as download:
                page.get_by_role("button", name=button).click()
            download.value.save_as(tmp_path / name)
    assert "28.284.000 đồng" in " ".join(line.text for line in docx.Document(tmp_path / "letter.docx").paragraphs)
    assert (tmp_path / "letter.pdf").read_bytes().startswith(b"%PDF") and not complaints
