"""Loads `vwem serve` on loopback with requests for a plant's month. The clients share the machine with the server."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from benchmarks.markets import MONTH, PLANT
from benchmarks.processes import ROOT, Command, CommandFailed, vwem
from benchmarks.report import Row, verdict
from benchmarks.speed import RELEASE, Bench

CLIENTS = 32
_PATH = f"/api/v1/settlements/{MONTH}/plant_periods?format=csv"
_MOST_REQUESTS = 2_000  # of one client
_PATIENCE_S = 300


class Load(NamedTuple):
    rate: float  # answers a second
    slow_s: float  # the 99th percentile


@contextmanager
def _serving(command: Command) -> Iterator[int]:
    """Gives the port."""
    where = {"cwd": command.folder, "env": command.environment()}
    with subprocess.Popen(command.words, stdout=subprocess.PIPE, text=True, **where) as server:
        try:
            if not (port := re.search(r"127\.0\.0\.1:(\d+)", server.stdout.readline())):
                raise CommandFailed(f"{command.words} did not start")
            yield int(port[1])
        finally:
            server.send_signal(signal.SIGTERM)


def _timed(connection: HTTPConnection, token: str) -> float:
    started = perf_counter()
    try:
        connection.request("GET", _PATH, headers={"Authorization": f"Bearer {token}"})
        response = connection.getresponse()
        if not response.read() or response.status != 200:
            raise CommandFailed(f"{_PATH} was answered with status {response.status}")
    except (OSError, HTTPException) as error:
        raise CommandFailed(f"{_PATH} failed: {error!r}") from error
    return perf_counter() - started


def _client(port: int, token: str, until: float) -> list[float]:
    """One connection, kept open, with each request sent as soon as the last is answered."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=_PATIENCE_S)) as connection:
        waits = [_timed(connection, token)]
        while perf_counter() < until and len(waits) < _MOST_REQUESTS:
            waits.append(_timed(connection, token))
        return waits


def _crowd(port: int, token: str, seconds: int) -> Load:
    started = perf_counter()
    with ThreadPoolExecutor(CLIENTS) as threads:
        each = list(threads.map(lambda _: _client(port, token, started + seconds), range(CLIENTS)))
    waits = sorted(wait for own in each for wait in own)
    return Load(len(waits) / (perf_counter() - started), waits[int(len(waits) * 0.99)])


def _load(bench: Bench, product: Path, seconds: int, workers: int = 0) -> Load:
    ledger = shutil.copy(bench.ledger, bench.folder / f"served-by-{workers}.db")
    creating = vwem(ledger, "token", "create", "--role", "participant", "--participant", f"CT-{PLANT}")
    token = bench.watch.once(creating.of(product)).output.strip()
    options = ("--workers", workers) if workers else ()
    with _serving(vwem(ledger, "serve", "--host", "127.0.0.1", "--port", 0, *options).of(product)) as port:
        _client(port, token, until=0)  # settles the month
        for _ in range(workers):  # and every other process reads it
            _crowd(port, token, 1)
        return _crowd(port, token, seconds)


def rows(bench: Bench, seconds: int) -> Iterator[Row]:
    own = _load(bench, ROOT, seconds, os.cpu_count() or 1)
    job = f"a plant's month over HTTP, {CLIENTS} clients", f"{own.rate:,.0f} a second"
    if bench.release:
        released = _load(bench, bench.release, seconds)
        ratio = own.rate / released.rate
        yield (*job, f"{RELEASE}: {released.rate:,.0f} a second", f"{ratio:.1f}", "at least 10", verdict(ratio >= 10))
    else:
        yield (*job, "", "", "ten times the release's rate", "not compared")
    yield ("", f"99th percentile {own.slow_s:.2f} s", "", "", "under 1 s", verdict(own.slow_s < 1))
