"""Every command, page and document that only reads, in Vietnamese. None may hold an English sentence."""

import html
import io
import os
import re
import subprocess
import sys

import openpyxl
import pytest
from pypdf import PdfReader

from api.tasks import index
from api.web.menu import MENU
from tests.web.market import DAY, INVOICE, MONTH, OWNER, PLANT

ENGLISH = re.compile(
    r"(?<![\w/`-])(the|and|is|are|of|for|with|from|not|this|that|was|has|by)(?= [a-zA-Z])", re.IGNORECASE
)
USERS_OWN = re.compile(r"The meter of \w+ was tested|the (operator|auditor|participant|regulator|feed)|`[^`]*`")
ARGUMENTS = {
    "span": DAY,
    "month": MONTH,
    "number": INVOICE,
    "party": PLANT,
    "table": "plants",
    "since": "1",
    "day": DAY,
}
ARGUMENTS |= {
    "when": "2026",
    "year": "2026",
    "other": "MUADIEN",
    "event": "E1",
    "name": "DSP-0001",
    "dispute": "DSP-0001",
}


def english_in(text):
    text = USERS_OWN.sub("", " ".join(text.split()))
    return [text[max(found.start() - 50, 0) : found.end() + 50] for found in ENGLISH.finditer(text)][:2]


def words_on(page):
    shown = re.sub(r"<(script|code|pre)\b.*?</\1>", " ", page, flags=re.DOTALL)
    hints = re.findall(r'(?:title|placeholder|aria-label|data-confirm)="([^"]*)"', shown)
    return html.unescape(" | ".join([re.sub(r"<[^>]*>", " ", shown), *hints]))


def command_line(task):
    """None if it needs a file."""
    words = task.name.split()
    for field in task.fields:
        if field.required and field.name not in ARGUMENTS and not field.choices:
            return None
        if field.required:
            flag = field.about.flags[0] if field.about.flags else "--" + (field.about.alias or field.name)
            words += [] if field.about.positional else [flag]
            words.append(field.choices[0] if field.choices else ARGUMENTS[field.name])
    return words


def test_commands(site, vwem):
    reading = [task for task in index.served_tasks() if not task.records]
    lines = [line for line in map(command_line, reading) if line]
    lines += [["--help"], *([*name.split(), "--help"] for name in index.listed() | index.listed("api.cli.local"))]
    lines += [["explain", PLANT, DAY, "20", "rc", "--depth", "9"], ["explain", INVOICE, "rsmp"], ["pay"], ["nothing"]]
    lines += [["import", vwem.files(meter_readings="meter,date,interval,export_kwh\nX,2026-13-01,99,a")]]
    found = {}
    for line in lines:
        said = vwem(*line, "--lang", "vi", status=None)
        if english := english_in(said.out + said.err):
            found[" ".join(map(str, line))] = english
    assert len(lines) > 100 and found == {}


def test_pages(shared_site):
    client = shared_site.console("operator", "vi")
    addresses = [item.path for items in MENU.values() for item in items]
    addresses += [f"/invoice?number={INVOICE}", "/disputes/DSP-0001", "/log/1", "/nothing", "/invoice?number=X"]
    addresses += [f"/explain?subject={PLANT}&date={DAY}&period=20&figure=rc", f"/do/balances?party={OWNER}"]
    addresses += ["/do/" + task.name.replace(" ", "/") for task in index.served_tasks() if task.records]
    pages = {address: client.get(address, follow_redirects=True) for address in addresses}
    assert {address: page.status_code for address, page in pages.items() if page.status_code >= 500} == {}
    assert {address: english for address, page in pages.items() if (english := english_in(words_on(page.text)))} == {}


@pytest.mark.parametrize(
    "command",
    [
        ("statement", DAY, "--for", PLANT, "--out", "day.xlsx"),
        ("statement", MONTH, "--for", "DL-BAC", "--out", "month.xlsx"),
        ("invoice", "CT-BENSAO-000002", "--out", "adjustment.pdf"),
        ("audit", MONTH, "--report", "audit.pdf"),
    ],
    ids=lambda command: command[-1],
)
def test_documents_are_vietnamese_unless_asked(site, vwem, command):
    vwem(*command[:-1], path := vwem.folder / command[-1])
    if path.suffix == ".pdf":
        text = " ".join(page.extract_text() for page in PdfReader(path).pages)
    else:
        sheets = openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
        text = " | ".join(cell for sheet in sheets for row in sheet.values for cell in row if isinstance(cell, str))
    assert "ệ" in text and english_in(text) == []


@pytest.mark.parametrize("encoding", ["cp1258", "cp437"])
def test_a_console_that_is_not_utf_8_loses_no_mark(tmp_path, encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding, "VWEM_LANG": "vi"}
    command = [sys.executable, "-m", "api", "head", "--ledger", tmp_path / "sổ.db"]
    done = subprocess.run(command, capture_output=True, env=environment, check=True)
    assert "Vị trí 0" in done.stdout.decode("utf-8") and "sổ.db" in done.stderr.decode("utf-8")
