import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples" / "planning"


@pytest.fixture(scope="session")
def examples():
    return EXAMPLES


@pytest.fixture(scope="session")
def example_ledger(new_vwem):
    built = new_vwem()
    built("import", EXAMPLES / "plans")
    return built.location


@pytest.fixture
def planned(vwem, example_ledger):
    """`vwem`, on a ledger that holds the example's plans for 2021."""
    shutil.copy(example_ledger, vwem.location)
    return vwem


@pytest.fixture
def figures(vwem):
    """The values that a `vwem plan` command gives for one figure, in order."""

    def values(name, *args):
        return [row["value"] for row in vwem("plan", *args, "--json").json()["figures"] if row["figure"] == name]

    return values


@pytest.fixture
def months(figures):
    """A plant's Qc for each month, in GWh."""
    return lambda plant, year=2021: [int(kwh) / 10**6 for kwh in figures("qc_month", "year", year, "--plant", plant)]


@pytest.fixture
def change(vwem):
    return lambda **tables: vwem("import", vwem.files(**tables), "--reason", "a revised plan")
