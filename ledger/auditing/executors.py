"""Runs independent jobs, such as the replay of each month, on local processes or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from types import ModuleType
from typing import Any, TypeVar

from domain.errors import Refusal
from domain.messages import Message

Task = TypeVar("Task")
Result = TypeVar("Result")

MOST_WORKERS = 61  # Windows cannot wait on more processes
WORKERS_WAIT_S = 60
_USUAL_WORKERS = 8  # each may hold a national month
_LOOPBACK = "127.0.0.1"
_WORKER_DIED = Message(
    "workers.died", "A worker process died, perhaps for lack of memory. Try again with fewer workers."
)
_starting = threading.Lock()


def in_parallel(
    job: Callable[[Task], Result], tasks: Sequence[Task], workers: int | None = None, executor: str = "processes"
) -> Iterator[Result]:
    """The result of `job` for each task, in the tasks' order. An error in a job is raised here as it was.

    `job` is a function of an importable module; it, its tasks and its results are pickled. `executor` is
    "processes", "dask" for a cluster on this machine, or the address of a running Dask scheduler.
    """
    if workers is not None and not 1 <= workers <= MOST_WORKERS:
        raise Refusal(
            Message("workers.out_of_range", "The number of workers must be from 1 to {most}.", most=MOST_WORKERS)
        )
    if executor not in ("processes", "dask") and not executor.startswith(("tcp://", "tls://")):
        raise Refusal(
            Message(
                "workers.unknown_executor",
                "The executor must be processes, dask, or a Dask scheduler's address like tcp://HOST:8786.",
            )
        )
    workers = min(workers or min(os.cpu_count() or 1, _USUAL_WORKERS), len(tasks))
    if executor != "processes" and tasks:
        return _on_dask(job, tasks, workers, executor)
    return _on_processes(job, tasks, workers) if workers > 1 else map(job, tasks)


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A spawned process runs its parent's script again, which would record a user's imports once for each worker."""
    with _starting:
        script = sys.modules["__main__"]
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = script


def _follow_parent() -> None:
    """The parent alone answers Ctrl+C, and a worker does not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def leave_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _on_processes(job: Callable[[Task], Result], tasks: Sequence[Task], workers: int) -> Iterator[Result]:
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        with _script_hidden():
            results = pool.map(job, tasks)
        yield from results
    except BrokenProcessPool:
        raise Refusal(_WORKER_DIED) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        raise Refusal(
            Message(
                "workers.needs_dask",
                "Dask is not installed. Install it: {command}",
                command=f'"{sys.executable}" -m pip install distributed',
            )
        ) from None
    return distributed


def _local_cluster(workers: int) -> Any:
    # Unless every address is pinned, Dask listens on all interfaces and probes a public host to learn its own.
    with _script_hidden():
        return _dask().LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            protocol="tcp://",
            host=_LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
            silence_logs="CRITICAL",
        )


def _client(cluster: Any) -> Any:
    try:
        return _dask().Client(cluster, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise Refusal(
            Message("workers.scheduler_unreachable", "Cannot reach the Dask scheduler: {cause}", cause=str(error))
        ) from error


def _on_dask(job: Callable[[Task], Result], tasks: Sequence[Task], workers: int, address: str) -> Iterator[Result]:
    with ExitStack() as stack:
        cluster = stack.enter_context(_local_cluster(workers)) if address == "dask" else address
        client = stack.enter_context(_client(cluster))
        try:
            client.wait_for_workers(1, timeout=WORKERS_WAIT_S)
            for future in client.map(job, list(tasks), pure=False):
                yield future.result()
        except _dask().KilledWorker:
            raise Refusal(_WORKER_DIED) from None
        except (CancelledError, TimeoutError, _dask().comm.CommClosedError):
            lost = Message("workers.lost", "The Dask scheduler has no worker, or was lost. Nothing was audited.")
            raise Refusal(lost) from None
