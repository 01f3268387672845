"""Shares the days of a large span between cores, in runs, since each day carries bids and curves to the next."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from datetime import date
from itertools import pairwise

from domain.engines import engine_version
from domain.errors import Refusal
from domain.facts.registry import UnitRegistered
from ledger.context import Context
from ledger.settling.stored_days import StoredDays
from ledger.store import Store
from projections.facts.in_force import Facts
from projections.findings import Incomplete
from projections.settlement.day import Engine
from projections.settlement.plain_data import NotPlain, as_bytes, from_bytes
from projections.settlement.result import DayResult, day_result

WORTH_A_CORE = 3_000  # unit-days. Fewer are settled before a process has started and looked back for its first day
SHORTEST_RUN = 4
MOST_CORES = 4  # each holds a day of the whole market


def settle_days(context: Context, facts: Facts, days: Sequence[date], stored: StoredDays) -> dict[date, DayResult]:
    """As many as go well. The caller settles the rest, and so meets every gap and refusal in the usual order."""
    count = _cores_for(facts, len(days)) if isinstance(context.source, Store) else 1
    if count < 2:
        return {}
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    edges = [len(days) * index // count for index in range(count + 1)]
    own, *others = (days[first:last] for first, last in pairwise(edges))
    # A copy of this process has nothing to load, but is safe only where no other thread may hold a lock.
    method = "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"
    results = {}
    where = context.store.location, facts.position, facts.engine.number
    with (
        suppress(BrokenExecutor, OSError, NotImplementedError),  # a worker died, or this system starts none
        ProcessPoolExecutor(len(others), multiprocessing.get_context(method), _follow_parent) as pool,
    ):
        coming = [pool.submit(_settle_apart, *where, run) for run in others]
        for result in _settle_run(facts, own):
            results[result.day] = result
            stored.keep(result)
        for data in (data for run in coming for data in run.result()):
            result = from_bytes(data)
            results[result.day] = result
            stored.keep_bytes(result.day, data)
    return results


def _cores_for(facts: Facts, days: int) -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    most = min(cores, MOST_CORES, days // SHORTEST_RUN)
    return min(most, len(facts.histories(UnitRegistered)) * days // WORTH_A_CORE) if most > 1 else 1


def _follow_parent() -> None:
    """Ctrl+C ends a worker without a word, and none outlives a parent that was killed."""
    import multiprocessing

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _settle_run(facts: Facts, days: Sequence[date]) -> Iterator[DayResult]:
    engine = Engine(facts)
    with suppress(Incomplete, Refusal):
        for day in days:
            yield day_result(engine.settle(day), engine.retail)


def _settle_apart(location: str, position: int, engine: int, days: Sequence[date]) -> list[bytes]:
    settled = []
    with suppress(Refusal, NotPlain), closing(Store(location, create=False)) as store:
        for result in _settle_run(Facts(store.reader(position), engine_version(engine)), days):
            settled.append(as_bytes(result))
    return settled
