"""Loads `vwem serve` on loopback, with the national month issued. The clients share the machine with the server."""

import json
import re
import shutil
import signal
import subprocess
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from itertools import count
from time import perf_counter
from typing import NamedTuple

from benchmarks.markets import CORRECTED_DAY, MONTH, PLANT
from benchmarks.processes import ROOT, environment, progress, vwem
from benchmarks.report import Row
from benchmarks.speed import Bench

COLUMNS = ("Request", "Clients", "First, s", "A second", "Median, ms", "99th percentile, ms", "Failed")
_MOST_REQUESTS = 20_000  # of one client
_PATIENCE_S = 300


class Request(NamedTuple):
    name: str
    headers: dict[str, str]
    path: str
    body: Callable[[], str] | None = None

    def timed(self, connection: HTTPConnection) -> tuple[float, bool]:
        started = perf_counter()
        try:
            connection.request("POST" if self.body else "GET", self.path, self.body and self.body(), self.headers)
            response = connection.getresponse()
            succeeded = bool(response.read()) and response.status == 200
        except (OSError, HTTPException):
            connection.close()
            succeeded = False
        return perf_counter() - started, succeeded


@contextmanager
def _serving(ledger: object) -> Iterator[tuple[int, str]]:
    """The port, and the cookie of an operator who has signed in."""
    command = vwem(ledger, "serve", "--host", "127.0.0.1", "--port", 0, "--sign-in")
    with subprocess.Popen(command, cwd=ROOT, env=environment(), stdout=subprocess.PIPE, text=True) as server:
        try:
            banner = server.stdout.readline() + server.stdout.readline()
            port, link = re.findall(r"127\.0\.0\.1:(\d+)(/sign-in/\S+)", banner)[0]
            with closing(HTTPConnection("127.0.0.1", int(port), timeout=_PATIENCE_S)) as connection:
                connection.request("GET", link)
                cookie = connection.getresponse().headers["Set-Cookie"].partition(";")[0]
            yield int(port), cookie
        finally:
            server.send_signal(signal.SIGTERM)


def _client(port: int, request: Request, until: float) -> list[tuple[float, bool]]:
    """One connection, kept open, with each request sent as soon as the last is answered."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=_PATIENCE_S)) as connection:
        answers = [request.timed(connection)]
        while perf_counter() < until and len(answers) < _MOST_REQUESTS:
            answers.append(request.timed(connection))
        return answers


def _load(port: int, request: Request, clients: int, seconds: int) -> Row:
    started = perf_counter()
    with ThreadPoolExecutor(clients) as threads:
        each = list(threads.map(lambda _: _client(port, request, started + seconds), range(clients)))
    answers = sorted(answer for own in each for answer in own)
    failed = sum(not succeeded for _, succeeded in answers)
    waits = (f"{answers[int(len(answers) * share)][0] * 1_000:,.0f}" for share in (0.5, 0.99))
    return (f"{(len(answers) - failed) / (perf_counter() - started):,.0f}", *waits, f"{failed:,}")


def _pages(cookie: str) -> list[Request]:
    day = f"date={CORRECTED_DAY}"
    paths = {
        "the month": f"/?month={MONTH}",
        "a plant's day": f"/day?{day}&subject=plant:{PLANT}",
        "the merit order": f"/merit-order?{day}&period=20",
        "an explanation": f"/explain?subject={PLANT}&{day}&period=20&figure=rsmp",
        "all the invoices": f"/invoices?month={MONTH}",
    }
    return [Request(f"page: {name}", {"Cookie": cookie}, path) for name, path in paths.items()]


def _requests(*tokens: str) -> list[Request]:
    operator, plant = ({"Authorization": f"Bearer {token}", "Content-Type": "application/json"} for token in tokens)
    numbers, settled = count(400_000), f"/api/v1/settlements/{MONTH}"

    def correction() -> str:
        row = {"meter": f"M-{PLANT}", "date": CORRECTED_DAY, "interval": 20, "export_kwh": next(numbers)}
        return json.dumps({"tables": {"meter_readings": [row]}, "reason": "late reading"})

    return [
        Request("the ledger's head", operator, "/api/v1/head"),
        Request("a plant's invoices", plant, f"/api/v1/invoices?month={MONTH}"),
        Request("a plant's charges for the month", plant, settled),
        Request("a plant's month, period by period", plant, f"{settled}/plant_periods?format=csv"),
        Request("record a correction", operator, "/api/v1/facts", correction),
    ]


def rows(bench: Bench, seconds: int) -> Iterator[Row]:
    ledger = shutil.copy(bench.ledger, bench.folder / "served.db")
    bench.watch.once(vwem(ledger, "issue", MONTH, "--date", "2026-11-20"))
    roles = (("operator",), ("participant", "--participant", f"CT-{PLANT}"))
    tokens = [bench.watch.once(vwem(ledger, "token", "create", "--role", *role)).output.strip() for role in roles]
    with _serving(ledger) as (port, cookie):
        pages = _pages(cookie)
        for request in (*pages, *_requests(*tokens)):
            progress(request.name)
            ((first, _),) = _client(port, request, until=0)
            yield (request.name, "1", f"{first:.2f}", *_load(port, request, 1, seconds))
            if request not in pages:
                yield ("", "32", "", *_load(port, request, 32, seconds))
