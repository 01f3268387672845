"""A quick command loads only what it needs."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = "import sys; from api.cli import run; assert run(sys.argv[1:]) == 0; print(*sys.modules, file=sys.stderr)"


@pytest.mark.parametrize(("command", "needed"), [("--help", set()), ("head", {"sqlalchemy"})])
def test_it_loads_no_heavy_library_in_vain(ledger, command, needed):
    words = [sys.executable, "-c", SCRIPT, command, "--ledger", ledger.location]
    ended = subprocess.run(words, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=True)
    assert {"sqlalchemy", "domain.event", "numpy", "eventsourcing", "fastapi"} & set(ended.stderr.split()) == needed
