"""A wait says what it is for, and a commit that is cut off says that its outcome is unknown."""

import logging
import sqlite3
import threading
from contextlib import closing

import pytest
from sqlalchemy import event

from ledger.store import Store, waiting
from ledger.store.failures import UnknownOutcome
from tests.storage.samples import party


@pytest.fixture
def when_told(monkeypatch):
    """Runs a function when a wait is first announced, and returns all that is said."""
    monkeypatch.setattr(waiting, "SILENT_S", 0)
    monkeypatch.setattr(waiting, "TRY_S", 0.01)
    said, actions = [], []

    class Listener(logging.Handler):
        def emit(self, record):
            said.append(record.getMessage())
            if actions:
                actions.pop()()

    monkeypatch.setattr(waiting.log, "handlers", [Listener()])
    return lambda action: actions.append(action) or said


@pytest.fixture
def in_file(when_told, tmp_path):
    with closing(Store(str(tmp_path / "a.db"))) as store, closing(sqlite3.connect(tmp_path / "a.db")) as viewer:
        yield store, viewer


def press_ctrl_c():
    raise KeyboardInterrupt


def test_a_commit_waits_for_a_reader_and_says_so(in_file, when_told):
    store, viewer = in_file
    viewer.executescript("BEGIN; SELECT * FROM market_format")
    said = when_told(viewer.rollback)
    with store.writing("clerk") as writer:
        writer.append(party("A"))
    assert store.head().position == 1 and "to finish reading" in said[0]


def test_a_read_waits_for_a_writer_and_says_so(in_file, when_told):
    store, viewer = in_file
    viewer.executescript("BEGIN EXCLUSIVE")
    said = when_told(viewer.rollback)
    assert store.head().position == 0 and "to finish writing" in said[0]


def test_a_commit_that_is_stopped_while_it_waits_is_not_made_later(in_file, when_told):
    store, viewer = in_file
    viewer.executescript("BEGIN; SELECT * FROM market_format")
    said = when_told(press_ctrl_c)
    with pytest.raises(KeyboardInterrupt), store.writing("clerk") as writer:
        writer.append(party("A"))
    viewer.rollback()
    assert store.head().position == 0 and "unknown" in said[1] and "vwem log" in said[1]


def test_a_writer_waits_for_another_and_says_so(when_told, store, location):
    def write():
        with other.writing("clerk") as second:
            second.append(party("B"))

    told = threading.Event()
    with closing(Store(location)) as other:
        with store.writing("clerk") as first:
            first.append(party("A"))
            said = when_told(told.set)
            (thread := threading.Thread(target=write)).start()
            assert told.wait(30)
        thread.join()
    assert [header.key for header in store.headers()] == ["A", "B"] and "to finish writing" in " ".join(said)


def test_a_connection_lost_at_the_commit_has_an_unknown_outcome(postgres):
    def cut_off(connection):
        backend = connection.connection.dbapi_connection.info.backend_pid
        postgres.execute(f"SELECT pg_terminate_backend({backend}, 10000)")

    with closing(Store(postgres.new_database())) as store:
        event.listen(store.engine, "commit", cut_off)
        with pytest.raises(UnknownOutcome, match="vwem log"), store.writing("clerk") as writer:
            writer.append(party("A"))
