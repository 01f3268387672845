"""`vwem copy` and `vwem reindex`."""

from contextlib import closing

import pytest

from ledger.store import Store, rows
from tests.storage.samples import edit_state, fill, party, sql, tamper


def contents(location):
    with closing(Store(str(location))) as store:
        return list(store.scan(1, 99)), list(store.headers()), list(store.misfiled(99))


@pytest.fixture
def source(vwem, filled):
    vwem.location = filled.location
    return filled


def test_a_ledger_goes_to_the_server_and_back_with_the_same_bytes(vwem, source, postgres, tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "PAGE", 3)
    server, file = postgres.new_database(), tmp_path / "back.db"
    said = vwem("copy", server).out
    assert "Copied 7 events" in said and source.head().hash in said and postgres.password not in said
    vwem.location = server
    vwem("copy", file)
    assert contents(file) == contents(server) == contents(source.location)


def test_a_second_copy_adds_only_what_is_new(vwem, source, tmp_path):
    vwem("copy", backup := tmp_path / "backup.db")
    with source.writing("clerk") as writer:
        writer.append(party("A"), party("B"))
    assert "Copied 2 events" in vwem("copy", backup).out
    assert "Copied 0 events" in vwem("copy", backup).out
    assert "Copied 0 events" in vwem("copy", source.location).out
    assert contents(backup) == contents(source.location)


@pytest.mark.parametrize("is_longer", [False, True])
def test_another_ledger_is_never_written_to(vwem, source, tmp_path, is_longer):
    with closing(Store(str(target := tmp_path / "other.db"))) as other:
        for _ in range(1 + is_longer):
            fill(other)
    before = contents(target)
    assert "holds events that this ledger does not" in vwem("copy", target, status=2).err
    assert contents(target) == before


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda at: edit_state(at, 4, "[1000]", "[1001]"), "broken at position 4"),
        (lambda at: tamper(at, "DELETE FROM market_events WHERE id = 4"), "broken at position 4"),
        (lambda at: tamper(at, "UPDATE market_events SET topic = 'x' WHERE id = 4"), "position 4 has another"),
        (lambda at: tamper(at, "DELETE FROM market_events WHERE id = 7"), "after position 6"),
    ],
)
def test_damage_is_not_copied(vwem, source, tmp_path, monkeypatch, damage, message):
    monkeypatch.setattr(rows, "PAGE", 2)
    damage(source.location)
    assert message in vwem("copy", tmp_path / "backup.db", status=2).err
    assert contents(tmp_path / "backup.db") == ([], [], [])


def test_reindex_mends_the_index_but_does_not_hide_a_lost_event(vwem, source):
    before = contents(source.location)
    sql(source.location, "DELETE FROM market_index WHERE position = 2")
    assert "up to position 7" in vwem("reindex").out
    assert contents(source.location) == before
    tamper(source.location, "DELETE FROM market_events WHERE id = 7")
    assert "after position 6 have been removed" in vwem("reindex", status=2).err
