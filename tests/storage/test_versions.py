"""Old events are upcast as they are read, and newer ones are refused."""

from datetime import date

import pytest

from domain.catalogue import EVENT_TYPES
from domain.errors import DamagedLedger, StoreFailure
from domain.event import Event
from ledger.store import Store
from tests.storage.samples import sql, tamper


class Sealing(Event):
    KIND = "seals"

    def key(self):
        return "M1"


class FirstRelease:
    class MeterSealed(Sealing):
        kwh: int


class ThirdRelease:
    class MeterSealed(Sealing):
        VERSION = 3

        wh: int
        sealed_on: date

        @classmethod
        def upcast(cls, version, fields):
            return {"wh": fields["kwh"] * 1_000} if version == 1 else {**fields, "sealed_on": "2019-01-01"}


def record(store, monkeypatch, event):
    monkeypatch.setitem(EVENT_TYPES, "MeterSealed", type(event))
    with store.writing("clerk") as writer:
        writer.append(event)


def test_an_old_event_goes_through_each_upcaster_and_its_bytes_stay(store, monkeypatch):
    record(store, monkeypatch, FirstRelease.MeterSealed(kwh=7))
    stored = list(store.scan(1, 1))
    record(store, monkeypatch, ThirdRelease.MeterSealed(wh=5, sealed_on=date(2026, 10, 1)))
    history = store.reader(2).streams("seals", ["M1"])
    found = [(recorded.event.wh, recorded.event.sealed_on) for recorded in history]
    assert found == [(7_000, date(2019, 1, 1)), (5, date(2026, 10, 1))]
    assert list(store.scan(1, 1)) == stored


def test_an_event_from_a_newer_release_asks_for_an_upgrade(store, monkeypatch):
    record(store, monkeypatch, ThirdRelease.MeterSealed(wh=5, sealed_on=date(2026, 10, 1)))
    monkeypatch.setitem(EVENT_TYPES, "MeterSealed", FirstRelease.MeterSealed)
    with pytest.raises(DamagedLedger, match=r"MeterSealed\.v3.*Upgrade"):
        store.event(1)


def test_a_stored_topic_is_never_imported(filled, location):
    tamper(location, "UPDATE market_events SET topic = 'os:system' WHERE id = 1")
    with pytest.raises(DamagedLedger, match="does not know"):
        filled.reader(7).streams("participants", ["ĐL-BẮC"])


def test_a_newer_format_is_refused_whatever_its_tables(store, location):
    sql(location, "UPDATE market_format SET version = 2", "ALTER TABLE market_events RENAME TO events_2")
    with pytest.raises(StoreFailure, match=r"format 2, which a newer release wrote.*upgrade"):
        Store(location)
