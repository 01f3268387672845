"""The long run of the faults in tests/faults. It stops with an error if anything is lost."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.processes import progress
from benchmarks.report import Row
from tests.faults.books import Books
from tests.faults.drills import DRILLS, restarts
from tests.postgres import PostgresServer

COLUMNS = ("Fault", "Database", "Seed", "Rounds", "Acknowledged", "Cut short", "Events", "Invoices", "Checks")


def rows(folder: Path, seed: int, rounds: int) -> Iterator[Row]:
    with PostgresServer() as postgres:
        for database, server in (("SQLite", None), ("PostgreSQL", postgres)):
            for fault, drill in DRILLS.items():
                if server or drill is not restarts:
                    progress(f"{fault}, on {database}")
                    (own := folder / f"{drill.__name__}-{database}").mkdir()
                    books = Books(server.new_database() if server else str(own / "ledger.db"), own, Random(seed))
                    done = [outcome.status == 0 for outcome in drill(books, rounds, server)]
                    counts = (seed, rounds, done.count(True), done.count(False), *books.check())
                    yield (fault, database, *(f"{count:,}" for count in counts), "pass")
