"""Each way in which a ledger cannot be opened or written gets plain words, and harms nothing."""

import os
import shutil
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from sqlalchemy import event

from domain.errors import DamagedLedger, NotFound, StoreFailure
from ledger.store import Store
from tests.storage.samples import fill, party, positions, sql

SECRET = "s3cret"


def refusal(location, error=StoreFailure, **options):
    with pytest.raises(error) as refused:
        Store(str(location), **options)
    return str(refused.value)


@pytest.mark.parametrize("content", [b"meter,date\n" * 500, b"PK\x03\x04" + bytes(5_000), b"x"])
def test_a_file_of_another_kind_is_left_alone(tmp_path, content):
    (path := tmp_path / "readings.csv").write_bytes(content)
    assert f"{path} is not a ledger" in refusal(path)
    assert path.read_bytes() == content


def test_someone_elses_database_is_left_alone(location):
    sql(location, "CREATE TABLE payroll (name TEXT)")
    assert "holds other tables, such as 'payroll'" in refusal(location)
    sql(location, "CREATE TABLE market_events (name TEXT)")
    assert "is not a ledger" in refusal(location)


def test_a_ledger_without_its_events_is_not_started_afresh(filled, location):
    sql(location, "DROP TABLE market_events")
    assert "lost its table market_events" in refusal(location, DamagedLedger)


def test_a_file_cut_short_is_called_damaged(tmp_path):
    with closing(Store(str(path := tmp_path / "a.db"))) as store:
        fill(store)
    path.write_bytes(path.read_bytes()[:20_000])
    assert "is damaged. Restore it" in refusal(path, DamagedLedger)


@pytest.mark.parametrize("text", [b"CREATE TABLE market_events", b"meter_readingsM2"])
def test_bytes_that_are_not_text_are_called_damage(tmp_path, text):
    with closing(Store(str(path := tmp_path / "a.db"))) as store:
        fill(store)
    path.write_bytes(path.read_bytes().replace(text, b"\xff" + text[1:]))
    with pytest.raises(DamagedLedger, match="is damaged"), closing(Store(str(path))) as store:
        list(store.headers())


def test_paths_that_cannot_hold_a_ledger(tmp_path):
    assert f"There is no folder {tmp_path / 'absent'}" in refusal(tmp_path / "absent" / "a.db")
    assert "is a folder" in refusal(tmp_path)
    assert "cannot be opened" in refusal(tmp_path / ("x" * 300))
    assert list(tmp_path.iterdir()) == []


def test_reading_never_starts_a_ledger(location, tmp_path):
    assert "There is no ledger at" in refusal(location, NotFound, create=False)
    assert "There is no ledger at" in refusal(location, NotFound, create=False)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "text",
    [
        f"mysql://clerk:{SECRET}@127.0.0.1/ledger",
        f"postgresql:/clerk:{SECRET}@127.0.0.1/ledger",
        f"postgresql://clerk:{SECRET}/ledger",
        f"postgresql://clerk:p@{SECRET}@127.0.0.1/ledger",
        f"postgresql://clerk:{SECRET}@127.0.0.1:port/ledger",
        f"host=127.0.0.1 password={SECRET}",
        ":memory:",
        "",
    ],
)
def test_a_location_that_makes_no_sense_is_not_repeated(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "cannot be understood" in refusal(text)
    assert SECRET not in refusal(text)
    assert list(tmp_path.iterdir()) == []


def test_a_server_that_says_no_is_quoted_without_the_password(postgres):
    wrong = postgres.url("postgres", password=SECRET)
    for url, cause in (
        (wrong, "password authentication failed"),
        (wrong.replace(f":{SECRET}", "") + f"?password={SECRET}", "password authentication failed"),
        (wrong + "?colour=red", "colour"),
        (postgres.url("absent"), '"absent" does not exist'),
    ):
        message = refusal(url)
        assert cause in message and SECRET not in message and postgres.password not in message


def test_a_server_that_is_down(postgres):
    url = postgres.new_database()
    with closing(Store(url)) as store:
        postgres.crash()
        try:
            assert "could not be reached" in refusal(url)
        finally:
            postgres.start()
        fill(store)  # the same store carries on once it is back
        assert store.head().position == 7


def test_without_psycopg_the_extra_is_named(postgres, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "pip install" in refusal(postgres.url("postgres"))


@contextmanager
def as_an_ordinary_user():
    """Root may write to anything, whatever the permissions say."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if is_root:
        os.seteuid(65_534)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)


@pytest.fixture
def read_only_copy(tmp_path):
    with closing(Store(str(tmp_path / "a.db"))) as store:
        fill(store)
        store.reader(7).streams("participants", ["A"])  # imports all that is needed, while it can still be read
    with tempfile.TemporaryDirectory() as folder:  # pytest's own folders are private
        path = Path(shutil.copy(tmp_path / "a.db", folder))
        path.chmod(0o444)
        path.parent.chmod(0o555)
        yield path


def test_a_read_only_copy_can_be_read_and_not_written(read_only_copy):
    with as_an_ordinary_user(), closing(Store(str(read_only_copy))) as store:
        assert positions(store.reader(7).streams("participants", ["ĐL-BẮC"])) == [1]
        with pytest.raises(StoreFailure, match="is read-only here"), store.writing("auditor") as writer:
            writer.append(party("A"))
        assert store.head().position == 7


def test_a_full_file_records_nothing(tmp_path):
    with closing(Store(str(tmp_path / "a.db"))) as store:
        event.listen(store.engine, "checkout", lambda connection, *_: connection.execute("PRAGMA max_page_count=20"))
        with pytest.raises(StoreFailure, match="disk that is full"), store.writing("clerk") as writer:
            writer.append(*(party(f"P{number}") for number in range(3_000)))
        fill(store)
        assert positions(store.headers()) == [1, 2, 3, 4, 5, 6, 7]
