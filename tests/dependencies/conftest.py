import shutil

import pytest

from tests.dependencies.coal_plant import ISSUED_ON, JULY, JUNE, MARKET, files


@pytest.fixture(scope="session")
def issued_file(new_vwem):
    """A ledger in which June and July are issued, as GEN-000001 and GEN-000002."""
    vwem = new_vwem()
    vwem("import", files(vwem, **MARKET))
    for month in (JUNE, JULY):
        vwem("issue", month, "--date", ISSUED_ON)
    return vwem.location


@pytest.fixture
def issued(issued_file, vwem):
    shutil.copy(issued_file, vwem.location)
    return vwem
