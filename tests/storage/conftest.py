from contextlib import closing

import pytest

from ledger.store import Store
from tests.postgres import location, postgres  # noqa: F401
from tests.storage.samples import fill


@pytest.fixture
def store(location):  # noqa: F811
    with closing(Store(location)) as opened:
        yield opened


@pytest.fixture
def filled(store):
    """A store that holds `samples.EVENTS`."""
    fill(store)
    return store
