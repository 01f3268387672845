import shutil

import pytest

from tests.billing.markets import coal_market, hydro_market


@pytest.fixture(scope="session")
def ledgers(new_vwem):
    hydro, coal = new_vwem(), new_vwem()
    hydro("import", hydro_market(hydro))
    hydro("issue", "2026-06", "--date", "2026-07-01")
    coal("import", coal_market(coal))
    return hydro.location, coal.location


@pytest.fixture
def issued(vwem, ledgers):
    """The hydro plant's June 2026, invoiced on 1 July as GEN-000001: 1,584,000,000 đ with VAT, due on 31 July."""
    shutil.copy(ledgers[0], vwem.location)
    return vwem


@pytest.fixture
def market(vwem, ledgers):
    """The coal plant's June 2019, not yet issued."""
    shutil.copy(ledgers[1], vwem.location)
    return vwem
