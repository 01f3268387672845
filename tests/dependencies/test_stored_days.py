"""Stored days equal a fresh settlement after any facts, and a spoiled one reaches no document."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import date
from random import Random

import pytest

from api.readers import read_files
from domain.catalogue import TABLES
from domain.errors import MissingFacts, Refusal
from domain.facts.fact import Sheet
from domain.invoices import Account
from domain.market_time import Span
from ledger import Ledger
from ledger.settling import comparing, cores
from ledger.settling.looking import look, look_with_tables
from ledger.settling.stored_days import STATES_KEPT, StoredDays
from projections.dependencies.kinds import BEARINGS
from projections.dependencies.last_reaching import BY_DAY
from projections.settlement.day import Engine
from projections.settlement.plain_data import NotPlain, as_bytes, from_bytes
from projections.settlement.span import settle
from projections.settlement.tables import day_tables
from tests.audit.ledgers import MARKET
from tests.dependencies.coal_plant import ISSUED_ON, JULY, JUNE, batch
from tests.dependencies.every_kind import ADDED, CHANGES, changed

SEEDS = range(int(os.environ.get("VWEM_SEEDS", "1")))
LATE_READING = "meter_readings", "M,2019-06-16,1,1400"
ACROSS_MONTHS = [
    ("outages", "U,{} 08:00,start_failed"),
    ("outages", "U,{} 20:00,returned"),
    ("outages", "U,{} 21:00,start_succeeded"),
    ("parameters", "contract_price,P,{},1100"),
    ("events", "T,test,P,{0} 10:00,{0} 12:00"),
    ("meter_readings", "M,{},1,1400"),
    ("contract_quantities", "P,{},3,100"),
    ("bids", "U,{},1-24,100,1"),
    ("dispatch_orders", "U,{} 23:59,50"),
]


@pytest.fixture
def worked(monkeypatch):
    """The days that the engine settles in this process."""
    days, settle_day = [], Engine.settle
    monkeypatch.setattr(Engine, "settle", lambda engine, day: days.append(day) or settle_day(engine, day))
    return days


def outcome(work, *given, **named):
    try:
        found = work(*given, **named)
    except MissingFacts as missing:
        return missing.problems
    return found.charges, [*found.notices], found.interpretations, found.items


def assert_as_fresh(context, span, as_of=None, engine=None):
    facts = context.facts(as_of, engine)
    assert outcome(look, context, facts, span) == outcome(settle, facts, span)


def total(vwem, month=JUNE):
    return sum(charge["amount"] for charge in vwem("settle", month, "--json").json()["charges"])


@pytest.mark.parametrize("seed", SEEDS)
def test_they_equal_a_fresh_settlement_after_any_kinds_of_fact(vwem, ledger, seed):
    dice = Random(seed)
    span = Span.parse("2026-09-09..2026-09-12")
    ledger.record(read_files([MARKET / "input", vwem.files(**ADDED)], ledger))
    assert_as_fresh(ledger.context, span)
    changes = [(kind, text) for kind, texts in CHANGES.items() for text in texts]
    for kind, text in dice.sample(changes, len(changes)):
        ledger.record(changed(vwem, ledger, kind, text.format(day=f"2026-09-{dice.randint(8, 13):02}")), "late")
        assert_as_fresh(ledger.context, span)
    assert_as_fresh(ledger.context, span, engine=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_they_equal_it_when_facts_reach_across_months_or_are_withdrawn(issued, seed):
    dice = Random(seed)
    span = Span.parse("2019-06-28..2019-07-02")
    days = ["2019-05-31", "2019-06-27", "2019-06-30", "2019-07-01", "2019-07-03", "2019-08-01"]
    rows = []
    with Ledger(issued.location) as ledger:
        positions = [ledger.position()]
        for _ in range(8):
            assert_as_fresh(ledger.context, span)
            table, row = dice.choice(ACROSS_MONTHS)
            retract = bool(rows) and dice.random() < 0.3
            rows += [] if retract else [(table, row.format(dice.choice(days)))]
            with suppress(Refusal):
                offered = batch(ledger, *(rows.pop(0) if retract else rows[-1]), retract=retract)
                positions.append(ledger.record(offered, "late").position)
        assert len(set(positions)) > 4
        for position in dice.sample(positions, 2):
            assert_as_fresh(ledger.context, span, position)


def test_the_kinds_that_are_looked_up_by_day_are_each_about_one_day():
    assert all(issubclass(TABLES[kind], Sheet) for kind, bearing in BEARINGS.items() if bearing in BY_DAY)


def test_only_the_day_that_a_correction_reaches_is_settled_again(issued, worked):
    before = total(issued)
    with Ledger(issued.location) as ledger:
        ledger.record(batch(ledger, *LATE_READING), "late")
    worked.clear()
    assert total(issued) == before + 400 * 900  # 400 kWh more at the SMP, within the tolerance on dispatch
    assert worked == [date(2019, 6, 16)]


def test_an_effect_and_a_difference_are_the_same_from_fewer_days(issued, worked):
    with Ledger(issued.location) as ledger:
        start = ledger.position()
        offered = batch(ledger, *LATE_READING)
        fresh_effect = comparing.effect(ledger.context, offered)
        ledger.record(offered, "late")
        ledger.record(batch(ledger, "bids", "U,2019-07-20,1-24,100,1"), "late")
        ledger.record(batch(ledger, "outages", "U,2019-08-20 10:00,tripped"), "late")
        fresh = comparing.diff(ledger.context, JUNE, start)
        look(ledger.context, ledger.context.facts(start), JUNE)
        worked.clear()
        assert comparing.diff(ledger.context, JUNE, start) == fresh
        assert comparing.effect(ledger.context, offered, start) == fresh_effect
        assert fresh.lines and {day.day for day in worked} == {1, 16, 30}


def test_stored_tables_are_the_engines_own(vwem, ledger, worked):
    ledger.record(read_files([MARKET / "input", vwem.files(**ADDED)], ledger))
    facts, span = ledger.context.facts(), Span.parse("2026-09-10")
    look_with_tables(ledger.context, facts, span)
    (stored,) = look_with_tables(ledger.context, facts, span).days
    assert worked == [span.first]
    fresh = day_tables(Engine(facts).settle(span.first))
    assert {name: [*table.rows()] for name, table in stored.items()} == {n: [*t.rows()] for n, t in fresh.items()}


def test_a_forged_day_reaches_no_document_and_no_verdict(issued):
    true_total = total(issued)
    with Ledger(issued.location) as ledger:
        stored = StoredDays(ledger.context, ledger.context.facts(), JUNE)
        forged = stored.found()[date(2019, 6, 5)]
        forged.totals.charges[Account("GEN", "EVN", "P"), "rsmp"] += 1_000_000
        stored.keep(forged)
        ledger.record(batch(ledger, *LATE_READING), "late")
        assert total(issued) == true_total + 360_000 + 1_000_000  # it passes its own digest, and misleads a look
        issued("issue", JUNE, "--date", ISSUED_ON)
        assert ledger.invoices(JUNE)[-1].net == 360_000
    issued("audit")
    issued("export", JUNE, issued.folder / "june.zip")
    issued("verify", issued.folder / "june.zip")


@pytest.mark.parametrize(
    "damage",
    [
        "value = CAST(replace(CAST(value AS TEXT), '43200000', '43200001') AS BLOB)",
        "value = substr(value, 1, 200)",
        "value = (SELECT value FROM shelves WHERE key LIKE '2019-06-28/%' AND shelf = 'day')",
    ],
)
def test_a_damaged_day_is_settled_again(issued, worked, damage):
    before = total(issued)
    with closing(sqlite3.connect(f"{issued.location}.scratch/days.db")) as file, file:
        file.execute(f"UPDATE shelves SET {damage} WHERE key LIKE '2019-06-05/%' AND shelf = 'day'")
    worked.clear()
    assert (total(issued), total(issued), worked) == (before, before, [date(2019, 6, 5)])


def test_all_works_with_a_ruined_scratch_folder_or_none(issued):
    before = total(issued)
    folder = issued.folder / "ledger.db.scratch"
    (folder / "days.db").write_bytes(b"not a database" * 100)
    assert total(issued) == before
    shutil.rmtree(folder)
    folder.write_text("a file in its way")
    assert total(issued) == before


def test_only_a_few_states_of_a_day_are_kept(issued):
    with Ledger(issued.location) as ledger:
        for kwh in range(STATES_KEPT + 2):
            ledger.record(batch(ledger, "meter_readings", f"M,2019-08-01,1,{kwh}"), "late")
            stored = StoredDays(ledger.context, ledger.context.facts(), Span.parse("2019-08-01"))
            stored.keep_bytes(date(2019, 8, 1), b"0")
    with closing(sqlite3.connect(f"{issued.location}.scratch/days.db")) as file:
        assert file.execute("SELECT count(*) FROM shelves WHERE shelf = 'day'").fetchone() == (STATES_KEPT,)


@pytest.mark.parametrize("data", [b'{"eval":"1"}', b'{"array":["|O",[1],0,8]}\n12345678', b"[" * 10**5, b"\x80\x04."])
def test_only_the_named_types_are_built(data):
    with pytest.raises(NotPlain):
        from_bytes(data)
    with pytest.raises(NotPlain):
        as_bytes([0.5])


def test_days_shared_between_cores_give_the_same_charges_and_the_same_gaps(issued, monkeypatch, worked):
    monkeypatch.setattr(cores, "_cores_for", lambda *_: 2)
    with Ledger(issued.location) as ledger:
        facts = ledger.context.facts()
        shared = outcome(look, ledger.context, facts, JUNE, every_core=True)
        assert len(worked) == 15
        assert shared == outcome(settle, facts, JUNE)
        past_the_end = Span(JULY.last.replace(day=26), date(2019, 8, 2))
        shared = outcome(look, ledger.context, facts, past_the_end, every_core=True)
        assert shared == outcome(settle, facts, past_the_end) and "2019-08-01" in str(shared)
