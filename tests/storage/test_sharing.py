"""Several stores, threads and readers at once."""

import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from domain.errors import StoreFailure
from domain.facts.metering import MeterRead
from ledger.store import Store, database
from tests.storage.samples import fill, party, positions, reading


def test_a_store_used_inside_anothers_transaction_keeps_to_its_own_database(filled, tmp_path):
    with closing(Store(str(tmp_path / "other.db"))) as other:
        with pytest.raises(ZeroDivisionError), filled.writing("clerk") as outer:
            outer.append(party("OUTER"))
            with other.writing("clerk") as inner:
                inner.append(party("INNER"))
            assert other.reader(9).streams("participants", ["ĐL-BẮC"]) == []
            raise ZeroDivisionError
        assert (filled.head().position, [header.key for header in other.headers()]) == (7, ["INNER"])


def test_the_environment_cannot_redirect_a_store(location, tmp_path, monkeypatch):
    for name in ("SQLALCHEMY_URL", "MARKET_SQLALCHEMY_URL"):
        monkeypatch.setenv(name, f"sqlite:///{tmp_path / 'stray.db'}")
    monkeypatch.setenv("COMPRESSOR_TOPIC", "zlib")
    with closing(Store(location)) as store:
        fill(store)
        assert b"MeterRead.v1" in next(store.scan(2, 2)).state
    assert not (tmp_path / "stray.db").exists()


# 6 MB, past SQLite's own cache
LARGE = [reading("M9", 1).model_copy(update=dict.fromkeys(("slots", *MeterRead.COLUMNS), (10**15,) * 2_000))] * 60


def test_others_go_on_reading_during_a_write_and_see_none_of_it(filled, location):
    with closing(Store(location)) as other, ThreadPoolExecutor(1) as thread:
        with filled.writing("clerk") as writer:
            writer.append(*LARGE)
            assert (thread.submit(filled.head).result().position, other.head().position) == (7, 7)
        assert other.head() == writer.head


def test_a_write_too_large_for_memory_can_still_read_and_be_undone(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "UNSPILLED_KIB", 100)
    with closing(Store(str(path := tmp_path / "a.db"))) as store:
        fill(store)
        before = path.read_bytes()
        with pytest.raises(ZeroDivisionError), store.writing("clerk") as writer:
            writer.append(*LARGE)
            assert path.stat().st_size > len(before)
            assert positions(store.reader(writer.base.position).streams("meter_readings", ["M1|2026-10-01"])) == [2, 6]
            raise ZeroDivisionError
        assert path.read_bytes() == before


def test_writers_that_race_from_an_empty_database_make_one_chain(location):
    def write(name):
        with closing(Store(location)) as store:
            for number in range(4):
                with store.writing(name) as writer:
                    writer.append(party(f"{name}{number}"), party(f"AFTER-{writer.base.position}"))

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(write, "ABCD"))
    with closing(Store(location)) as store:
        assert [header.key for header in store.headers()][1::2] == [f"AFTER-{base}" for base in range(0, 32, 2)]


def test_more_threads_than_connections_can_share_a_store(store):
    def write(number):
        with store.writing("clerk") as writer:
            writer.append(party(f"P{number}"))

    with ThreadPoolExecutor(24) as threads:
        list(threads.map(write, range(24)))
    assert positions(store.headers()) == list(range(1, 25))


def test_a_writer_gives_up_on_a_lock_in_the_end(store, location, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_S", 0.05)
    with closing(Store(location)) as other:
        with store.writing("clerk"), pytest.raises(StoreFailure, match="stayed locked"), other.writing("clerk"):
            pass
        fill(other)
    assert store.head().position == 7


def test_a_commit_that_another_program_blocks_is_undone_and_not_kept_for_later(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_S", 0.05)
    with closing(Store(str(tmp_path / "a.db"))) as store:
        with closing(sqlite3.connect(tmp_path / "a.db")) as browser:
            browser.executescript("BEGIN; SELECT * FROM market_format")
            with pytest.raises(StoreFailure, match="stayed locked"), store.writing("clerk") as writer:
                writer.append(party("A"))
        fill(store)
        assert store.head().position == 7


def test_a_transaction_inside_another_fails_and_does_not_hang(store):
    with store.writing("clerk"), pytest.raises(RuntimeError, match="inside another"), store.writing("clerk"):
        pass


def test_the_file_alone_is_whole_after_each_write_even_while_others_have_it_open(tmp_path):
    with closing(Store(str(tmp_path / "a.db"))) as server, closing(Store(str(tmp_path / "a.db"))) as clerk:
        fill(clerk)
        assert [path.name for path in tmp_path.iterdir()] == ["a.db"]
        with closing(Store(str(shutil.copy(tmp_path / "a.db", tmp_path / "b.db")))) as copy:
            assert copy.head() == server.head() and copy.head().position == 7
