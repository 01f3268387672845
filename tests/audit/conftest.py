import shutil

import pytest

from tests.audit.ledgers import MARKET, MONTH, History
from tests.postgres import postgres  # noqa: F401


@pytest.fixture(scope="session")
def _built(new_vwem):
    vwem = new_vwem()
    vwem("import", MARKET / "input")
    imported = vwem.position()
    shutil.copy(vwem.location, vwem.folder / "imported.db")
    vwem("issue", MONTH, "--date", "2026-10-15")
    issued = vwem.position()
    shutil.copy(vwem.location, vwem.folder / "issued.db")
    vwem("import", MARKET / "correction", "--reason", "meter test")
    vwem("issue", MONTH, "--date", "2026-10-20")
    shutil.copy(vwem.location, vwem.folder / "adjusted.db")
    vwem("keygen", vwem.folder / "operator.key")
    vwem("checkpoint", vwem.folder / "checkpoint.json", "--key", vwem.folder / "operator.key")
    return History(vwem.folder, imported, issued, issued + 1, vwem.position())


def _stage(name):
    @pytest.fixture(name=name)
    def stage(_built, vwem):
        """Puts a copy of the ledger as it then stood under `vwem`."""
        shutil.copy(_built.folder / f"{name}.db", vwem.location)
        return _built

    return stage


imported, issued, adjusted = map(_stage, ("imported", "issued", "adjusted"))
