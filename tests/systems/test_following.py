"""Thirty nights of overlapping feeds against a server, while the example keeps its own table of invoices."""

import http.client
import json
import random
import shutil
import socket
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager, suppress
from datetime import date
from pathlib import Path

import pytest
import uvicorn

from api.server.application import create_app
from tests.dependencies.coal_plant import JUNE, MARKET, batch, files
from tests.postgres import postgres  # noqa: F401
from vwem import Ledger, MarketLog, Refusal

EXAMPLE = Path(__file__).parents[2] / "examples" / "follower" / "follow_invoices.py"
NIGHTS = list(JUNE)
PATIENCE_S = 120


@contextmanager
def serving(ledger):
    server = uvicorn.Server(uvicorn.Config(create_app(ledger), log_level="error"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield listener.getsockname()[1]
        finally:
            server.should_exit = True
            thread.join()


def send(port, token, days, key, drop_reply=False):
    rows = [{"meter": "M", "date": str(day), "interval": "1-48", "export_kwh": 1000} for day in days]
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json", "Idempotency-Key": key}
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE_S)) as connection:
        connection.request("POST", "/api/v1/facts", json.dumps({"tables": {"meter_readings": rows}}), headers)
        return None if drop_reply else connection.getresponse().status


@contextmanager
def following(ledger_file, books):
    with subprocess.Popen([sys.executable, EXAMPLE, ledger_file, books]) as follower:
        try:
            yield
        finally:
            follower.kill()


def followed(books, count):
    deadline = time.monotonic() + PATIENCE_S
    rows = []
    while len(rows) < count and time.monotonic() < deadline:
        time.sleep(0.1)
        with suppress(sqlite3.OperationalError), closing(sqlite3.connect(books)) as connection:
            rows = connection.execute("SELECT number, total FROM invoices ORDER BY position").fetchall()
    return rows


def test_thirty_nights(vwem, ledger, tmp_path):
    vwem("import", files(vwem, **MARKET | {"meter_readings": [], "events": [], "outages": []}))
    token, books, draw = ledger.create_token("feed"), tmp_path / "books.db", random.Random(30)
    corrected = {}
    with serving(ledger) as port, following(vwem.location, books):
        for night, day in enumerate(NIGHTS):
            overlapping = NIGHTS[max(night - 3, 0) : night + 1]
            if draw.random() < 0.3:
                send(port, token, overlapping, str(day), drop_reply=True)
            assert send(port, token, overlapping, str(day)) in (200, 409)  # 409: the dropped one was carried out
            if draw.random() < 0.3:
                corrected[day] = 1_000 + night + 1
                ledger.record(batch(ledger, "meter_readings", f"M,{day},7,{corrected[day]}"), "Read again")
        ledger.issue(JUNE, date(2019, 7, 15))
        assert len(followed(books, 1)) == 1
    shutil.copy(vwem.location, backup := tmp_path / "backup.db")

    ledger.record(batch(ledger, "other_charges", "FEE,P,2019-06,tax,500"))
    ledger.issue(JUNE, date(2019, 7, 16))  # while the follower is down
    with following(vwem.location, books):
        assert followed(books, 2) == [(invoice.number, invoice.total) for invoice in ledger.invoices()]
    standing = {row["date"]: row["export_kwh"] for row in ledger.facts("meter_readings") if row["interval"] == 7}
    assert len(corrected) > 5 and standing == dict.fromkeys(NIGHTS, 1_000) | corrected

    with Ledger(backup) as restored:
        restored.record(batch(restored, "other_charges", "A,P,2019-06,tax,1", "B,P,2019-06,tax,2", "C,P,2019-06,tax,3"))
    refused = subprocess.run(
        [sys.executable, EXAMPLE, backup, books], capture_output=True, text=True, timeout=PATIENCE_S
    )
    assert refused.returncode == 1 and "no longer the one followed" in refused.stderr


def test_a_subscription_on_postgresql_gets_later_events(postgres):  # noqa: F811
    url = postgres.new_database()
    with Ledger(url) as ledger, closing(MarketLog({"VWEM_LEDGER": url})) as log:
        ledger.record(batch(ledger, "participants", "A,First,generator"))
        with log.recorder.subscribe(gt=0, topics=["ParticipantRegistered"]) as subscription:
            assert log.mapper.to_domain_event(next(subscription)).key == "A"
            ledger.record(batch(ledger, "participants", "B,Second,generator"))
            assert log.mapper.to_domain_event(next(subscription)).rows[0]["name"] == "Second"
        with pytest.raises(Refusal, match="before position 9"):
            log.recorder.subscribe(gt=9)
