"""Appending, the hash chain, and the guards on what is stored."""

import hashlib
import json
import sqlite3
from datetime import UTC, datetime, timedelta

import psycopg
import pytest

from domain.errors import DamagedLedger, NotFound
from domain.event import Event, Source
from ledger.store import rows
from ledger.store import store as store_module
from tests.storage.samples import EVENTS, edit_state, is_server, party, positions, reading, sql, tamper


def test_the_chain_can_be_checked_with_sql_and_sha256_alone(filled, location):
    previous = b"0" * 64
    assert filled.head(0) == (0, previous.decode())
    for position, state in sql(location, "SELECT id, state FROM market_events ORDER BY id"):
        link, header, body = bytes(state).split(b"\n", 2)
        digest = hashlib.sha256(body).hexdigest().encode()
        assert link.decode() == hashlib.sha256(previous + b"\n" + header + b"\n" + digest).hexdigest()
        assert filled.head(position) == (position, link.decode())
        previous = link
    assert filled.head() == (7, previous.decode())


def test_an_event_is_four_lines_even_if_its_texts_have_several(store, location):
    with store.writing("thư ký", "line one\nline two \udcff") as writer:
        writer.append_sourced([(reading("M1", 3), Source(file="đo đếm.csv", rows=(9,)), True)])
    ((state,),) = sql(location, "SELECT state FROM market_events")
    header, stamp, fields = map(json.loads, bytes(state).split(b"\n")[1:])
    assert header == [1, "MeterRead.v1", "meter_readings", "M1", "M1|2026-10-03", "2026-10-03", "2026-10-03"]
    assert abs(datetime.fromisoformat(stamp.pop("recorded_at")) - datetime.now(UTC)) < timedelta(minutes=10)
    source = {"file": "đo đếm.csv", "rows": [9]}
    reason = "line one\nline two ?"
    assert stamp == {"recorder": "thư ký", "batch": 1, "reason": reason, "corrects": True, "source": source}
    assert fields == {"subject": "M1", "day": "2026-10-03", "slots": [1], "exports": [1000], "imports": [0]}


def test_events_come_back_as_they_went_in(filled):
    recorded = [filled.event(position) for position in range(1, 8)]
    assert [found.event for found in recorded] == EVENTS
    assert [found.stamp.batch for found in recorded] == [1, 1, 1, 1, 1, 6, 6]
    for position in (0, 8, -1, 10**30):
        with pytest.raises(NotFound):
            filled.event(position)


def test_an_error_undoes_the_whole_transaction_and_leaves_no_gap(filled, monkeypatch):
    monkeypatch.setattr(rows, "PAGE", 2)
    before = filled.head()
    with pytest.raises(ZeroDivisionError), filled.writing("clerk") as writer:
        writer.append(*(party(f"P{number}") for number in range(5)))
        raise ZeroDivisionError
    assert filled.head() == before
    with filled.writing("clerk") as writer:
        writer.append(party("A"))
    assert positions(filled.scan(1, 99)) == positions(filled.headers()) == [1, 2, 3, 4, 5, 6, 7, 8]


def test_only_listed_event_types_are_stored(store):
    class MeterRead(Event):
        KIND = "meter_readings"

    with pytest.raises(TypeError, match="allow-list"), store.writing("clerk") as writer:
        writer.append(MeterRead())


def test_recording_times_survive_a_clock_that_goes_back(store, monkeypatch):
    noon = datetime(2026, 11, 2, 12, tzinfo=UTC)
    for name, minutes in (("A", 0), ("B", 10), ("C", -30), ("D", 20)):
        clock = type("Clock", (), {"now": staticmethod(lambda _, at=minutes: noon + timedelta(minutes=at))})
        monkeypatch.setattr(store_module, "datetime", clock)
        with store.writing("clerk") as writer:
            writer.append(party(name))
    found = [store.position_at(noon + timedelta(minutes=minutes)) for minutes in (-1, 0, 9, 10, 19, 20, 99)]
    assert found == [0, 1, 1, 3, 3, 4, 4]


def test_triggers_refuse_every_way_of_changing_an_event(filled, location):
    first = "originator_id, originator_version, topic, state FROM market_events WHERE id = 1"
    statements = ["UPDATE market_events SET topic = 'x' WHERE id = 2", "DELETE FROM market_events"]
    if is_server(location):
        upsert = f"INSERT INTO market_events SELECT id, {first} ON CONFLICT (id) DO UPDATE SET topic = 'x'"
        statements += ["TRUNCATE market_events", upsert]
    else:
        statements += [f"INSERT OR REPLACE INTO market_events SELECT {new_id}, {first}" for new_id in (1, 8, "NULL")]
    before = list(filled.scan(1, 99))
    for statement in statements:
        with pytest.raises((sqlite3.Error, psycopg.Error), match="append-only"):
            sql(location, statement)
    assert list(filled.scan(1, 99)) == before


def test_an_edited_event_is_still_handed_to_an_audit_as_bytes(filled, location):
    edit_state(location, 7, '"kwh"', '"kWh"')
    assert b'"kWh"' in next(filled.scan(7, 7)).state
    assert filled.head().position == 7
    with pytest.raises(DamagedLedger, match="position 7 cannot be read"):
        filled.event(7)


def test_a_removed_event_is_an_error_and_not_a_gap(filled, location):
    tamper(location, "DELETE FROM market_events WHERE id = 6")
    with pytest.raises(DamagedLedger, match="position 6 has been removed"):
        filled.reader(7).streams("meter_readings", ["M1|2026-10-01"])


def test_a_chain_that_was_cut_short_is_not_extended(filled, location):
    tamper(location, "DELETE FROM market_events WHERE id = 7")
    with pytest.raises(DamagedLedger, match="after position 6"), filled.writing("clerk"):
        pass


def test_edits_to_the_columns_outside_the_hash_are_found(filled, location):
    assert list(filled.misfiled(7)) == []
    tamper(
        location,
        "UPDATE market_events SET originator_version = 99 WHERE id = 2",
        "UPDATE market_events SET originator_id = (SELECT originator_id FROM market_events WHERE id = 1) WHERE id = 4",
    )
    assert list(filled.misfiled(7)) == [2, 4]
