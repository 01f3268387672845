import pytest

from tests.web.market import Market, Site


@pytest.fixture(scope="session")
def market(tmp_path_factory):
    return Market(tmp_path_factory.mktemp("market"))


@pytest.fixture
def site(market, tmp_path):
    """The test's own, on the ledger that `vwem` works on."""
    made = Site(market, tmp_path)
    yield made
    made.ledger.close()


@pytest.fixture(scope="session")
def shared_site(market, tmp_path_factory):
    """For tests that record nothing, and so can share what it has cached."""
    made = Site(market, tmp_path_factory.mktemp("site"))
    before = made.position()
    yield made
    assert made.position() == before
    made.ledger.close()
