"""Reading through the index, and rebuilding it."""

from contextlib import closing
from datetime import date

import pytest

from domain.errors import DamagedLedger
from domain.market_time import ALWAYS, Span
from ledger.store import Store, rows
from tests.storage.samples import edit_state, party, positions, sql

READINGS = "meter_readings"


def test_a_reader_finds_events_by_day_subject_and_key(filled):
    reader, first_days = filled.reader(7), Span.parse("2026-10-01..2026-10-02")
    assert positions(reader.ending_in(READINGS, first_days)) == [2, 3, 4, 6]
    assert positions(reader.ending_in(READINGS, first_days, ["M2"])) == [3]
    assert positions(reader.ending_in(READINGS, first_days, [])) == []
    assert positions(reader.streams(READINGS, ["M1|2026-10-01", "M1|2026-10-05"])) == [2, 5, 6]
    assert positions(reader.streams_touching("monthly_registers", first_days)) == [7]
    assert positions(reader.streams_touching("monthly_registers", Span.parse("2026-11"))) == []
    assert positions(reader.streams_touching("participants", ALWAYS)) == [1]
    assert reader.days_before(READINGS, "M1", date(2026, 10, 5), 9) == [date(2026, 10, 2), date(2026, 10, 1)]
    assert reader.days_before(READINGS, "M1", date(2026, 10, 9), 1) == [date(2026, 10, 5)]


def test_nothing_after_the_position_is_seen(filled):
    assert positions(filled.reader(3).ending_in(READINGS, ALWAYS)) == [2, 3]
    assert filled.reader(3).days_before(READINGS, "M1", date(2026, 10, 9), 9) == [date(2026, 10, 1)]
    assert positions(filled.reader(5).streams(READINGS, ["M1|2026-10-01"])) == [2]
    assert positions(filled.reader(10**30).streams(READINGS, ["M1|2026-10-01"])) == [2, 6]
    assert filled.reader(0).streams(READINGS, ["M1|2026-10-01"]) == []


def test_any_number_of_names_of_any_spelling_can_be_asked_for(filled):
    names = [f"X{number}" for number in range(2_000)] + ["ĐL-BẮC", "' OR 1=1 --", "%", "a\0b", "\udcff"]
    assert positions(filled.reader(7).streams("participants", names)) == [1]
    assert [name for name in names[-5:] if filled.reader(7).streams("participants", [name])] == ["ĐL-BẮC"]
    assert [name for name in names[-5:] if list(filled.headers(subject=name))] == ["ĐL-BẮC"]


def test_pages_join_up(filled, monkeypatch):
    monkeypatch.setattr(rows, "PAGE", 2)
    assert positions(filled.scan(2, 7)) == [2, 3, 4, 5, 6, 7]
    assert positions(filled.headers(3, 6, READINGS, "M1")) == [4, 5, 6]


@pytest.mark.parametrize(
    "loss",
    [
        ["DROP TABLE market_index", "DROP TABLE market_format"],
        ["DELETE FROM market_index WHERE position > 3"],
    ],
)
def test_a_lost_index_is_rebuilt_on_opening(filled, location, loss):
    before = filled.head(), list(filled.headers())
    sql(location, *loss)
    with closing(Store(location)) as reopened:
        assert (reopened.head(), list(reopened.headers())) == before


def test_rebuilding_undoes_any_edit_to_the_index(filled, location):
    before = list(filled.headers())
    sql(location, "UPDATE market_index SET subject = 'M9' WHERE position = 2", "DROP INDEX market_index_by_key")
    sql(location, "UPDATE market_index SET last_day = '2026-10-00' WHERE position = 4")
    with pytest.raises(DamagedLedger, match="vwem reindex"):
        filled.reader(7).days_before(READINGS, "M1", date(2026, 10, 9), 9)
    filled.rebuild_index()
    assert list(filled.headers()) == before


def test_a_ledger_whose_index_cannot_be_rebuilt_gives_its_chain_and_no_facts(filled, location):
    edit_state(location, 3, "[3,", "[")
    sql(location, "DROP TABLE market_index")
    with closing(Store(location)) as reopened:
        assert len(list(reopened.scan(1, 7))) == 7
        with pytest.raises(DamagedLedger, match="position 3 has no readable header"):
            reopened.reader(7)
        with pytest.raises(DamagedLedger), reopened.writing("clerk") as writer:
            writer.append(party("A"))
