"""The manual's commands run, and it lists every table and column."""

import re
import shlex
from pathlib import Path

from domain.facts.fact import Record
from domain.planning.facts import PLANNING_TABLES

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs" / "planning.md").read_text("utf-8")


def test_the_walk_through_runs(vwem, monkeypatch):
    monkeypatch.chdir(ROOT)
    for line in re.findall(r"^vwem (.*)$", MANUAL, re.MULTILINE):
        last = vwem(*shlex.split(line))
    assert re.findall("signed|proposed|rejected", last.out) == ["signed"] * 2 + ["proposed"] * 2 + ["rejected"]


def test_every_table_and_column_is_in_the_manual():
    words = set(re.findall(r"\w+", MANUAL))
    for table in PLANNING_TABLES:
        columns = table.model_fields if issubclass(table, Record) else (table.SUBJECT, table.VALUE)
        assert {table.KIND, *columns} <= words
