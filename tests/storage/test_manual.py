"""The SQL and the program in the manual, run as they are printed."""

import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from domain.errors import StoreFailure
from ledger import Ledger
from ledger.store import Store
from tests.storage.samples import edit_state, fill, party, positions, sql


def blocks(page, language):
    text = (Path(__file__).parents[2] / "docs" / "reference" / page).read_text(encoding="utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.fixture(scope="module")
def roles(postgres):
    """Each role's URL, for a ledger that is set up as the manual says."""
    as_administrator, as_keeper = blocks("deployment.md", "sql")
    for statement in as_administrator.splitlines():
        postgres.execute(statement)
    urls = {role: postgres.url("vwem", f"vwem_{role}") for role in ("keeper", "clerk", "auditor")}
    for role in urls:
        postgres.execute(f"ALTER ROLE vwem_{role} PASSWORD '{postgres.password}'")
    with closing(Store(urls["keeper"])) as store:
        fill(store)
    sql(urls["keeper"], as_keeper)
    return urls


def test_the_clerk_can_append_even_after_a_reindex(roles):
    with Ledger(roles["keeper"]) as ledger:
        ledger.reindex()
    with closing(Store(roles["clerk"])) as store:
        with store.writing("clerk") as writer:
            writer.append(party("A"))
        assert positions(store.reader(99).streams("participants", ["A"])) == [8]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE market_events SET topic = 'x'",
        "DELETE FROM market_events",
        "TRUNCATE market_events",
        "DELETE FROM market_index",
        "UPDATE market_format SET version = 2",
        "DROP TABLE market_events",
        "ALTER TABLE market_events DISABLE TRIGGER USER",
        "DROP FUNCTION market_events_refuse CASCADE",
        "SET session_replication_role = replica",
    ],
)
def test_the_clerk_can_do_nothing_else(roles, statement):
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        sql(roles["clerk"], statement)


def test_the_auditor_can_back_up_and_cannot_append(roles, tmp_path):
    with Ledger(roles["auditor"]) as ledger:
        assert ledger.copy_to(tmp_path / "backup.db").head == ledger.head()
    with closing(Store(roles["auditor"])) as store:
        with pytest.raises(StoreFailure, match="your database role"), store.writing("auditor") as writer:
            writer.append(party("B"))
        assert store.reader(99).streams("participants", ["B"]) == []


def test_pg_dump_and_pg_restore_keep_the_hashes_and_the_triggers(roles, postgres, tmp_path):
    dump, restored = tmp_path / "ledger.dump", postgres.new_database()
    subprocess.check_call([postgres.programs / "pg_dump", "--format=custom", "-f", dump, roles["auditor"]])
    subprocess.check_call([postgres.programs / "pg_restore", "-d", restored, dump])
    with closing(Store(roles["auditor"])) as original, closing(Store(restored)) as copy:
        assert list(copy.scan(1, 99)) == list(original.scan(1, 99)) != []
    with pytest.raises(psycopg.Error, match="append-only"):
        sql(restored, "DELETE FROM market_events")


def test_the_manuals_program_checks_the_chain(tmp_path):
    with closing(Store(location := str(tmp_path / "a.db"))) as store:
        fill(store)
        head = store.head()
    command = [sys.executable, "-c", *blocks("format.md", "python"), location]
    assert subprocess.check_output(command, text=True).split() == ["7", head.hash]
    edit_state(location, 4, "[1000]", "[1001]")
    assert "broken at position 4" in subprocess.run(command, text=True, capture_output=True).stderr
