"""Start-up, replay, import and audit: each job beside what it is measured against."""

import json
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.markets import MONTH, PLANT, write_correction
from benchmarks.processes import ROOT, Command, Cost, Stopwatch, progress, python, vwem
from benchmarks.report import Row, memory, slower

RELEASE = "the release"


def _baseline(*arguments: object) -> Command:
    """Run by its path, so that the release can run it too."""
    return python(ROOT / "benchmarks" / "baselines.py", *arguments)


def _settle(ledger: object, *options: object) -> Command:
    return vwem(ledger, "settle", MONTH, *options)


@dataclass
class Bench:
    folder: Path
    watch: Stopwatch
    release: Path | None
    units: int
    history_units: int
    history_months: int
    audited_span: str

    def market(self, units: int, span: str = MONTH) -> Path:
        folder = self.folder / f"{units}-units-{span}"
        if not folder.exists():
            progress(f"making {span} for {units:,} units")
            self.watch.once(python("-m", "benchmarks.markets", "market", folder, span, units))
        return folder

    @cached_property
    def ledger(self) -> Path:
        """The national month, which the release makes if there is one, since both must read it.

        Settling it once compiles every module, as installing does, and stores its days.
        """
        maker = self.release or ROOT
        source = self.folder / "national"
        ledger = self.folder / "national.db"
        self.watch.once(python("-m", "benchmarks.markets", "market", source, MONTH, self.units).of(maker))
        self.watch.once(vwem(ledger, "import", source).of(maker))
        for folder in {ROOT, maker}:
            self.watch.once(_settle(ledger).of(folder))
        return ledger

    def _afresh(self, ledger: object) -> Command:
        return _settle(ledger)._replace(scratch=self.folder / "nothing-stored")

    def _beside_release(self, command: Command, **others: Command) -> dict[str, Cost]:
        return self.watch.in_turns(job=command, **others, **self._released(release=command))

    def _released(self, **commands: Command) -> dict[str, Command]:
        return {name: command.of(self.release) for name, command in commands.items() if self.release}

    def _floors(self) -> dict[str, Command]:
        floor = _baseline("floor", self.ledger, MONTH)
        bare = _baseline("bare_floor", self.ledger, MONTH)
        return {"floor": floor, "bare": bare, **self._released(release_floor=floor)}

    def _against_floors(self, job: str, costs: dict[str, Cost], most: float = 0) -> Iterator[Row]:
        yield slower(job, costs["job"], "the floor", costs["floor"], most)
        yield slower("", costs["job"], "bare `sqlite3` and `hashlib`", costs["bare"])
        if self.release:
            yield slower("", costs["job"], "the release's floor", costs["release_floor"])

    def _against_release(self, job: str, costs: dict[str, Cost]) -> Row:
        if not self.release:
            return (job, f"{costs['job'].seconds:,.2f} s", "", "", "half the release's time", "not compared")
        return slower(job, costs["job"], RELEASE, costs["release"], 0.5)

    def replay(self) -> Iterator[Row]:
        costs = self._beside_release(self._afresh(self.ledger), **self._floors())
        events, _ = map(int, costs["floor"].output.split())
        job = f"replay and settle, with nothing stored ({self.units:,} units, {events:,} events)"
        yield self._against_release(job, costs)
        yield from self._against_floors("", costs)

    def start(self) -> Iterator[Row]:
        for word in ("head", "--help"):
            command = vwem(self.ledger, word)
            plain = command._replace(words=command.words[:-2]) if word == "--help" else command
            yield self._against_release(f"`vwem {word}`", self._beside_release(plain))

    def correction(self) -> Iterator[Row]:
        ledger = shutil.copy(self.ledger, self.folder / "corrected.db")
        shutil.copytree(f"{self.ledger}.scratch", f"{ledger}.scratch")
        before = json.loads(self.watch.once(vwem(ledger, "head", "--json")).output)["position"]
        self.watch.once(vwem(ledger, "import", write_correction(self.folder / "late.csv"), "--reason", "late reading"))
        costs = self.watch.in_turns(job=vwem(ledger, "diff", MONTH, "--from", before), **self._floors())
        yield from self._against_floors("one correction's effect on the month, from stored days", costs, 1.5)

    def one_plant(self) -> Iterator[Row]:
        costs = self.watch.in_turns(job=_settle(self.ledger, "--for", PLANT), **self._floors())
        yield from self._against_floors("one plant's month in the national ledger, from stored days", costs, 1.5)

    def importing(self) -> Iterator[Row]:
        source = self.market(self.units)
        job = f"import the month ({sum(path.stat().st_size for path in source.iterdir()) / 1e6:,.0f} MB of CSV)"
        self.watch.once(vwem(self.folder / "first.db", "import", ROOT / "examples" / "one-plant"))  # compiles it
        imported = self.watch.once(vwem(self.folder / "imported.db", "import", source))
        yield slower(job, imported, "`csv.reader`", self.watch.once(_baseline("csv_pass", source)), 4)

    def large_import(self) -> Iterator[Row]:
        source = self.market(self.units * 10)
        cost = self.watch.once(vwem(self.folder / "large.db", "import", source))
        shutil.rmtree(source)
        yield memory(f"import {self.units * 10:,} units, in one transaction", cost, 1_000)

    def audit(self) -> Iterator[Row]:
        ledger = self.folder / "audited.db"
        source = self.market(self.history_units, self.audited_span)
        self.watch.once(python("-m", "benchmarks.markets", "adjusted_months", ledger, source, self.audited_span))
        cores = os.cpu_count() or 1
        audited = self.watch.once(vwem(ledger, "audit", "--workers", cores))
        replays = self.watch.once(_baseline("replays", ledger))
        count = int(replays.output)
        shared = replays if self.watch.cpu_time else replays._replace(seconds=replays.seconds / cores)
        job = f"`audit` of {count // 3} months of {self.history_units} units, each with two adjustments"
        yield slower(job, audited, f"its {count} replays, divided by {cores} cores", shared, 1.2)

    def model(self) -> Iterator[Row]:
        day = f"{MONTH}-14"
        settle = self.watch.in_turns(settle=self._afresh(self.ledger))["settle"]
        part = self.watch.once(_baseline("model", self.market(self.units, day), day))
        scaled = part._replace(seconds=part.seconds * 31)
        yield slower("replay and settle", settle, "the exact model's day, times 31", scaled, 0.01)

    def history(self) -> Iterator[Row]:
        years = self.folder / "years.db"
        alone = self.folder / "alone.db"
        self.watch.once(vwem(alone, "import", self.market(self.history_units)))
        for month in _months_around(self.history_months):
            self.watch.once(vwem(years, "import", source := self.market(self.history_units, month)))
            shutil.rmtree(source)
        costs = self.watch.in_turns(years=self._afresh(years), alone=self._afresh(alone))
        job = f"a month of {self.history_units} units, in the middle of {self.history_months} months"
        yield slower(job, costs["years"], "the same month alone", costs["alone"], 1.2)

    def postgresql(self) -> Iterator[Row]:
        from tests.postgres import PostgresServer

        with PostgresServer() as server:
            self.watch.once(vwem(self.ledger, "copy", url := server.new_database()))
            costs = self.watch.in_turns(server=self._afresh(url), file=self._afresh(self.ledger))
        yield slower("replay and settle on PostgreSQL", costs["server"], "on SQLite", costs["file"])


def _months_around(count: int) -> list[str]:
    year, month = map(int, MONTH.split("-"))
    first = year * 12 + month - 1 - count // 2
    return [f"{number // 12}-{number % 12 + 1:02d}" for number in range(first, first + count)]
