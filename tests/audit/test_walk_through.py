"""The manual's walk-through, run as it is printed. A comment below a command is part of that command's output."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_auditor_s_walk_through(vwem, monkeypatch):
    monkeypatch.chdir(vwem.folder)
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "audit.md").read_text(encoding="utf-8"), re.DOTALL)
    printed = ""
    for line in "".join(blocks).splitlines():
        if line.startswith("# "):
            assert line[2:] in printed
        else:
            arguments = [ROOT / word if word.startswith("tests/") else word for word in shlex.split(line)[1:]]
            printed = vwem(*arguments, status=int(arguments[0] == "reconcile")).out
    assert (vwem.folder / "audit.pdf").read_bytes().startswith(b"%PDF")
    assert (vwem.folder / "differences.xlsx").exists()
