"""Each way of changing the stored events or their index is caught at its position."""

import sqlite3
from contextlib import closing

import pytest

from tests.audit.ledgers import MONTH, READING, Database, faults


@pytest.fixture
def database(vwem, imported):
    return Database(vwem)


def found(vwem, *options):
    return faults(vwem("audit", "--json", *options, status=1))


@pytest.mark.parametrize(
    ("old", "new"),
    [(b"25000", b"25001"), (b'"recorder":"', b'"recorder":"x'), (b'"2026-09-10"]', b'"2026-09-11"]'), (b"\n[", b"\n{")],
    ids=["a value", "the recorder", "the header", "past reading"],
)
def test_an_edit(vwem, database, old, new):
    database.edit(position := database.find(READING), old, new)
    assert found(vwem) == [(position, "chain")]
    assert f"Position {position}:" in vwem("audit", MONTH, status=1).out


@pytest.mark.parametrize("state", ["''", "'text'", "12", "x'ff0aff0aff'", "replace(state, '25000', '25001')"])
def test_bytes_replaced_with_anything(vwem, database, state):
    database.sql(f"UPDATE market_events SET state = {state} WHERE id = ?", position := database.find(READING))
    assert found(vwem) == [(position, "chain")]


@pytest.mark.parametrize("change", ["topic = 'MeterCorrected.v1'", "originator_id = x'00'", "originator_version = 0"])
def test_a_column_that_no_hash_covers(vwem, database, change):
    database.sql(f"UPDATE market_events SET {change} WHERE id = ?", position := database.find(READING))
    assert found(vwem) == [(position, "chain")]


@pytest.mark.parametrize("where", ["first", "middle", "last"])
def test_a_removal(vwem, database, imported, where):
    position = {"first": 1, "middle": 100, "last": imported.imported}[where]
    database.sql("DELETE FROM market_events WHERE id = ?", position)
    assert found(vwem) == [(position, "chain")]


def test_every_event_removed(vwem, database, imported):
    database.sql("DELETE FROM market_events")
    assert f"Position 1: the events from here to position {imported.imported}" in vwem("audit", status=1).out


def test_two_events_swapped(vwem, database):
    first, second = database.state(100), database.state(200)
    database.put(100, second)
    database.put(200, first)
    assert found(vwem) == [(100, "chain"), (200, "chain")]


def test_an_event_put_before_the_start(vwem, database):
    database.sql("INSERT INTO market_events SELECT -1, originator_id, -1, topic, state FROM market_events WHERE id = 9")
    assert found(vwem) == [(-1, "chain")]


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM market_index",
        "UPDATE market_index SET last_day = '2027-01-01'",
        "UPDATE market_index SET subject = 'M-COAL'",
        "UPDATE market_index SET kind = 'meter_estimates'",
    ],
)
def test_a_doctored_index_is_found_and_can_be_rebuilt(vwem, database, statement):
    database.sql(f"{statement} WHERE position = ?", position := database.find(READING))
    assert found(vwem) == [(position, "index")]
    vwem("reindex")
    vwem("audit")


def test_a_doctored_lookup_inside_the_database(vwem, database):
    """The index's rows are all there, but the lookup by day has lost one, and so has the settlement."""
    ((definition,),) = database.sql("SELECT sql FROM sqlite_master WHERE name = 'market_index_by_day'")
    with closing(sqlite3.connect(vwem.location)) as connection, connection:
        connection.execute("DROP INDEX market_index_by_day")
        connection.execute(f"{definition} WHERE position != {database.find(READING)}")
        connection.execute("PRAGMA writable_schema = ON")
        connection.execute("UPDATE sqlite_master SET sql = ? WHERE name = 'market_index_by_day'", (definition,))
    assert found(vwem) == [(None, "index")]


def test_a_doctored_lookup_inside_postgresql(vwem, database, ledger, postgres):
    position = database.find(READING)
    ledger.copy_to(url := postgres.new_database())
    vwem.location = url
    vwem("audit")
    for statement in (
        "DROP INDEX market_index_by_day",
        f"CREATE INDEX market_index_by_day ON market_index (kind, last_day) WHERE position != {position}",
        "UPDATE pg_index SET indpred = NULL WHERE indexrelid = 'market_index_by_day'::regclass",
    ):
        postgres.execute(statement, url.rpartition("/")[2])
    assert found(vwem) == [(None, "index")]
    postgres.execute("REINDEX TABLE market_index", url.rpartition("/")[2])
    vwem("audit")


def test_damage_that_stops_the_index_from_being_rebuilt(vwem, database):
    database.put(100, b"nothing")
    database.sql("DROP TABLE market_index")
    assert found(vwem) == [(100, "chain"), (None, "replay")]


def test_a_lost_table_is_a_finding(vwem, database):
    database.sql("DROP TABLE market_events")
    assert found(vwem) == [(1, "chain")]


def test_a_file_with_pages_overwritten_is_a_finding(vwem, imported):
    content = vwem.location.read_bytes()
    vwem.location.write_bytes(content[: len(content) // 2].ljust(len(content), b"\xff"))
    assert found(vwem)


def test_a_damaged_ledger_is_neither_signed_nor_exported(vwem, database, imported):
    database.edit(position := database.find(READING), b"25000", b"25001")
    signing = "checkpoint", vwem.folder / "new.json", "--key", imported.folder / "operator.key"
    for command in (signing, ("export", MONTH, vwem.folder / "new.zip")):
        assert f"osition {position}" in vwem(*command, status=2).err
    assert [path.name for path in vwem.folder.iterdir()] == ["ledger.db"]


def test_there_is_no_audit_of_a_ledger_that_does_not_exist(vwem):
    vwem("audit", status=2)
    assert not vwem.location.exists()
