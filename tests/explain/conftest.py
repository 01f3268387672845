from functools import cache

import pytest

from api.readers import read_files
from domain.market_time import Span
from ledger import Ledger
from tests.model.random_market import write_market


@pytest.fixture(scope="session")
def drawn(tmp_path_factory):
    """A random market's ledger and days. Its seed chooses the rulebook, and `edges` adds interpretations."""
    opened = []

    @cache
    def draw(seed, whole_month=False, edges=False):
        folder = tmp_path_factory.mktemp("market")
        span = Span(*write_market(folder / "files", seed, whole_month, edges))
        opened.append(ledger := Ledger(folder / "ledger.db"))
        ledger.record(read_files([folder / "files"], ledger))
        return ledger, span

    yield draw
    for ledger in opened:
        ledger.close()
