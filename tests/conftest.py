"""The command line, run in this process on a ledger of the test's own."""

import csv
import gc
import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from api.cli import run
from ledger import Ledger

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(200_000, 20, 100)  # as the command does


LONG = Path(__file__).with_name("long.txt")


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="Also run the tests that tests/long.txt lists.")


def pytest_collection_modifyitems(config, items):
    """A test that is named on the command line always runs."""
    if config.getoption("long") or any(argument.partition("::")[0].endswith(".py") for argument in config.args):
        return
    listed = {line for line in LONG.read_text(encoding="utf-8").splitlines() if line and not line.startswith("#")}

    def is_long(item):
        return bool(listed & {item.nodeid.partition("::")[0], item.nodeid.partition("[")[0]})

    config.hook.pytest_deselected(items=[item for item in items if is_long(item)])
    items[:] = [item for item in items if not is_long(item)]


@dataclass
class Output:
    out: str
    err: str
    status: int

    def json(self):
        return json.loads(self.out)


class Vwem:
    """`vwem("settle", "2026-10")` runs the command and checks its exit status; `status=None` accepts any."""

    def __init__(self, folder: Path):
        self.folder, self.location, self._folders = folder, folder / "ledger.db", 0

    def __call__(self, *args, status=0):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            ended = run(["--ledger", str(self.location), *map(str, args)])
        assert status in (None, ended), f"exit {ended}, not {status}:\n{out.getvalue()}\n{err.getvalue()}"
        return Output(out.getvalue(), err.getvalue(), ended)

    def files(self, **tables):
        """A new folder with a CSV file for each table, given as indented text."""
        self._folders += 1
        folder = self.folder / f"files-{self._folders}"
        folder.mkdir()
        for name, text in tables.items():
            lines = (line.strip() for line in text.strip().splitlines())
            (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return folder

    def position(self):
        return self("head", "--json").json()["position"]

    def results(self, span, *options, command="settle"):
        """Each result table's rows, by the table's name."""
        folder = self.files()
        self(command, span, "--out", folder, *options)
        return {path.stem: [*csv.DictReader(path.read_text("utf-8-sig").splitlines())] for path in folder.iterdir()}


@pytest.fixture
def vwem(tmp_path):
    return Vwem(tmp_path)


@pytest.fixture(scope="session")
def new_vwem(tmp_path_factory):
    """Makes a `vwem` on another ledger, for a test that needs two or a fixture that outlives a test."""
    return lambda: Vwem(tmp_path_factory.mktemp("ledger"))


@pytest.fixture
def ledger(vwem):
    """The ledger that `vwem` works on."""
    with Ledger(vwem.location, recorder="clerk") as opened:
        yield opened
