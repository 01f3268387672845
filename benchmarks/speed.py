"""Replay, import and scale: each job beside what it is measured against."""

import json
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.markets import CORRECTED_DAY, MONTH, PLANT, write_correction
from benchmarks.processes import Command, Cost, Stopwatch, progress, python, typical, vwem
from benchmarks.report import Row, faster, slower

_DAYS = 31


def _baseline(*arguments: object) -> Command:
    return python("-m", "benchmarks.baselines", *arguments)


def _settle(ledger: object, *options: object) -> Command:
    return vwem(ledger, "settle", MONTH, *options)


@dataclass
class Bench:
    folder: Path
    watch: Stopwatch
    units: int
    history_units: int
    history_months: int

    def market(self, units: int, span: str = MONTH) -> Path:
        folder = self.folder / f"{units}-units-{span}"
        if not folder.exists():
            self.watch.once(python("-m", "benchmarks.markets", "market", folder, span, units))
        return folder

    def import_afresh(self, source: Path, ledger: Path) -> Cost:
        ledger.unlink(missing_ok=True)
        return self.watch.once(vwem(ledger, "import", source))

    @cached_property
    def ledger(self) -> Path:
        """The national month. Settling it once compiles every module, as installing does."""
        progress(f"making a month of {self.units} units")
        self.import_afresh(self.market(self.units), ledger := self.folder / "national.db")
        self.watch.once(_settle(ledger))
        return ledger

    def replay(self) -> Iterator[Row]:
        floor, bare = _baseline("floor", self.ledger, MONTH), _baseline("bare_floor", self.ledger, MONTH)
        results = _settle(self.ledger, "--out", self.folder / "results")
        costs = self.watch.in_turns(floor=floor, bare=bare, settle=_settle(self.ledger), results=results)
        events, size = map(int, costs["floor"].output.split())
        job = f"replay and settle the month ({self.units:,} units, {events:,} events, {size / 1e6:,.0f} MB)"
        yield slower(job, costs["settle"], "the floor", costs["floor"], 5, most_gb=1)
        yield slower("the same", costs["settle"], "the floor with only `sqlite3` and `hashlib`", costs["bare"])
        yield slower("the same, writing the result tables", costs["results"], "the floor", costs["floor"])

    def model(self) -> Iterator[Row]:
        day = f"{MONTH}-14"
        settle = self.watch.in_turns(settle=_settle(self.ledger))["settle"]
        part = self.watch.once(_baseline("model", self.market(self.units, day), day))
        scaled = part._replace(seconds=part.seconds * _DAYS)
        yield faster("replay and settle the month", settle, f"the exact model: one day, times {_DAYS}", scaled, 100)

    def importing(self) -> Iterator[Row]:
        source, ledger = self.market(self.units), self.ledger.with_name("imported.db")
        rounds = [
            (self.import_afresh(source, ledger), self.watch.once(_baseline("csv_pass", source)))
            for _ in range(self.watch.repeats)
        ]
        imported, read = (typical(list(costs)) for costs in zip(*rounds, strict=True))
        job = f"import the month ({sum(path.stat().st_size for path in source.iterdir()) / 1e6:,.0f} MB of CSV)"
        yield slower(job, imported, "one pass of `csv.reader`", read, 10, most_gb=1)

    def one_plant(self) -> Iterator[Row]:
        own, results = self.folder / "plant", self.folder / "results"
        if not results.exists():
            self.watch.once(_settle(self.ledger, "--out", results))
        self.watch.once(python("-m", "benchmarks.markets", "one_plant", own, self.market(self.units), results))
        self.import_afresh(own, ledger := self.folder / "plant.db")
        costs = self.watch.in_turns(
            own=_settle(ledger),
            own_floor=_baseline("floor", ledger, MONTH),
            view=_settle(self.ledger, "--for", PLANT),
            floor=_baseline("floor", self.ledger, MONTH),
        )
        yield slower("one plant's month, in its own ledger", costs["own"], "that ledger's floor", costs["own_floor"], 2)
        yield slower("one plant's month, in the national ledger", costs["view"], "the floor", costs["floor"], 2)

    def correction(self) -> Iterator[Row]:
        ledger = shutil.copy(self.ledger, self.folder / "corrected.db")
        before = json.loads(self.watch.once(vwem(ledger, "head", "--json")).output)["position"]
        self.watch.once(vwem(ledger, "import", write_correction(self.folder / "late.csv"), "--reason", "late reading"))
        day, month = (vwem(ledger, "diff", span, "--from", before) for span in (CORRECTED_DAY, MONTH))
        costs = self.watch.in_turns(day=day, month=month, floor=_baseline("floor", ledger, MONTH))
        yield slower("one correction's effect on its day", costs["day"], "the floor", costs["floor"], 2)
        yield slower("one correction's effect on the month", costs["month"], "the floor", costs["floor"], 2)

    def history(self) -> Iterator[Row]:
        years, alone = self.folder / "years.db", self.folder / "alone.db"
        self.import_afresh(self.market(self.history_units), alone)
        for month in _months_around(self.history_months):
            self.watch.once(vwem(years, "import", source := self.market(self.history_units, month)))
            shutil.rmtree(source)
        costs = self.watch.in_turns(years=_settle(years), alone=_settle(alone))
        job = f"a month of {self.history_units} units, in the middle of {self.history_months} months"
        yield slower(job, costs["years"], "the same month alone", costs["alone"], 1.2)

    def ten_times(self) -> Iterator[Row]:
        national = self.import_afresh(self.market(self.units), self.ledger.with_name("imported.db"))
        imported = self.import_afresh(source := self.market(self.units * 10), large := self.folder / "large.db")
        shutil.rmtree(source)
        costs = self.watch.in_turns(large=_settle(large), national=_settle(self.ledger))
        units, against = f"{self.units * 10:,} units", f"{self.units:,} units"
        yield slower(f"replay and settle {units}", costs["large"], against, costs["national"], 11, most_gb=4)
        yield slower(f"import {units}", imported, against, national, 11, most_gb=4)

    def postgresql(self) -> Iterator[Row]:
        from tests.postgres import PostgresServer

        with PostgresServer() as server:
            self.watch.once(vwem(self.ledger, "copy", url := server.new_database()))
            costs = self.watch.in_turns(server=_settle(url), file=_settle(self.ledger))
        yield slower("replay and settle the month on PostgreSQL", costs["server"], "on SQLite", costs["file"])


def _months_around(count: int) -> list[str]:
    year, month = map(int, MONTH.split("-"))
    first = year * 12 + month - 1 - count // 2
    return [f"{number // 12}-{number % 12 + 1:02d}" for number in range(first, first + count)]
