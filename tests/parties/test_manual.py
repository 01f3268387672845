"""Each party's page runs as written, and prints the amounts that its comments give."""

import re
import shlex
import shutil

import pytest

from tests.parties.examples import ROOT


@pytest.mark.parametrize(
    ("page", "adjustments"),
    [
        ("buyer", {"EPTC": 100 * 1122 + 650 * 1700, "GEN": 250 * 1122}),
        ("direct-purchase-plant", {"EPTC": 1000 * 1100, "MILL": 600 * 300}),
    ],
)
def test_the_commands_run(vwem, monkeypatch, page, adjustments):
    shutil.copytree(ROOT / "examples", vwem.folder / "examples")
    monkeypatch.chdir(vwem.folder)
    for line in re.findall(r"^vwem (.*)$", (ROOT / "docs" / f"{page}.md").read_text("utf-8"), re.MULTILINE):
        printed = vwem(*shlex.split(line, comments=True)).out
        for amount in re.findall(r"#.*: (\S+)$", line):
            assert amount in printed, line
    side = "seller" if page == "buyer" else "buyer"
    invoices = vwem("invoices", "2026-02", "--json").json()
    assert {each[side]: each["net"] for each in invoices if each["kind"] == "adjustment"} == adjustments
