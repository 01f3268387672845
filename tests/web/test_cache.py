"""Results are reused, are never stale, take bounded memory, and keep nobody else waiting."""

import gc
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from api.tasks.cache import Cache, weigh
from api.tasks.settling import results
from domain.errors import MissingFacts, StoreFailure
from domain.market_time import Span
from tests.web.market import DAY, INVOICE, METER, PLANT, readings

ADDRESS = f"/api/v1/settlements/{DAY}/plant_periods"


@pytest.fixture
def settled(monkeypatch):
    """The position of each settlement that the server works out."""
    positions, settle = [], results.settle
    monkeypatch.setattr(results, "settle", lambda *given: positions.append(given[2]) or settle(*given))
    return positions


def qmq(client, **query):
    rows = client.get(ADDRESS, params=query).json()["rows"]
    return next(row["qmq"] for row in rows if (row["plant"], row["period"]) == (PLANT, 20))


def test_a_token_or_payment_keeps_the_cache_and_anothers_import_does_not(site, vwem, settled):
    client, start = site.api("auditor"), site.position()
    before = qmq(client)
    vwem("token", "create", "--role", "auditor")
    vwem("pay", INVOICE, 5)
    assert (qmq(client), client.get(ADDRESS).json()["position"], settled) == (before, start + 2, [start])
    vwem("import", vwem.files(fix=readings(METER, 20, 777).decode()), "--reason", "Tested")
    assert (qmq(client), qmq(client, as_of=start), settled) == (777, before, [start, start + 3])


def test_long_work_is_shared_and_blocks_no_other_request(site, settled, monkeypatch):
    began, may_finish, settle = threading.Event(), threading.Event(), results.settle
    monkeypatch.setattr(results, "settle", lambda *given: began.set() or (may_finish.wait(60) and settle(*given)))
    with site.api("auditor") as client, ThreadPoolExecutor(50) as pool:  # more than the server has threads
        waiting = [pool.submit(client.get, ADDRESS, params={"limit": 1}) for _ in range(50)]
        assert began.wait(60)
        assert client.get("/api/v1/head").status_code == client.get("/api/v1/invoices").status_code == 200
        assert not any(request.done() for request in waiting)
        may_finish.set()
        assert {request.result().status_code for request in waiting} == {200}
    assert len(settled) == 1


def test_the_least_lately_used_goes_first_and_the_limit_holds():
    cache = Cache(25_000)
    for key in ("a", "b", "a", "c"):
        cache.get(key, lambda: np.zeros(10_000, np.int8))
    assert len(cache.get("too large", lambda: np.zeros(30_000, np.int8))) == 30_000
    assert [key for key in ("a", "b", "c", "too large") if cache.peek(key) is not None] == ["a", "c"]
    assert 20_000 < cache.held_bytes <= 25_000


@pytest.mark.parametrize(("failure", "tries"), [(MissingFacts, 1), (StoreFailure, 2)])
def test_missing_facts_are_remembered_and_a_passing_failure_is_not(failure, tries):
    cache, tried = Cache(25_000), []

    def work():
        tried.append(1)
        raise failure("No.", ["a reading"])

    for _ in range(2):
        with pytest.raises(failure, match="a reading"):
            cache.get("key", work)
    assert len(tried) == tries


def test_a_results_weight_is_near_what_it_really_holds(shared_site):
    settle = partial(
        results.settle, shared_site.ledger.context, Span.parse("2026-02-01..2026-02-05"), shared_site.position()
    )
    settle()
    tracemalloc.start()
    try:
        found = settle()
        gc.collect()
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert 0.6 < weigh(found) / held < 1.5
