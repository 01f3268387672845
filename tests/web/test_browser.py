"""Starting the real server, and what the tests in a real browser share."""

import os
import re
import socket
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from run import chromium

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


def test_a_port_in_use_is_refused_plainly(vwem):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another" in vwem("serve", "--port", taken.getsockname()[1], status=2).err


def test_a_sign_in_link_is_refused_unless_the_server_is_local(vwem, monkeypatch):
    monkeypatch.setattr(socket, "create_server", pytest.fail)
    assert "for this computer only" in vwem("serve", "--host", "ledger.example.test", "--sign-in", status=2).err
