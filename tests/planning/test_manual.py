"""The manual's commands run."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "reference" / "planning.md").read_text("utf-8")


def test_the_walk_through_runs(vwem, monkeypatch):
    monkeypatch.chdir(ROOT)
    for line in re.findall(r"^vwem (.*)$", MANUAL, re.MULTILINE):
        last = vwem(*shlex.split(line))
    assert re.findall("signed|proposed|rejected", last.out) == ["signed"] * 2 + ["proposed"] * 2 + ["rejected"]
