"""The long run of the faults in tests/faults. It stops with an error if anything is lost."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.processes import progress
from benchmarks.report import Row
from tests.faults.books import Books
from tests.faults.drills import DRILLS, ONLY_ON_A_SERVER, crowd, full_disk, restarts, restores
from tests.postgres import PostgresServer

COLUMNS = ("Fault", "Database", "Seed", "Rounds", "Acknowledged", "Cut short", "Events", "Invoices", "Checks")
_RARER = {restarts: 8, full_disk: 8, crowd: 16, restores: 32}  # a round of these takes many commands


def rows(folder: Path, seed: int, rounds: int) -> Iterator[Row]:
    with PostgresServer() as postgres:
        for database, server in (("SQLite", None), ("PostgreSQL", postgres)):
            for fault, drill in DRILLS.items():
                if server or drill not in ONLY_ON_A_SERVER:
                    progress(f"{fault}, on {database}")
                    (own := folder / f"{drill.__name__}-{database}").mkdir()
                    books = Books(server.new_database() if server else str(own / "ledger.db"), own, Random(seed))
                    own_rounds = max(rounds // _RARER.get(drill, 1), 1)
                    done = [outcome.status == 0 for outcome in drill(books, own_rounds, server)]
                    counts = (seed, own_rounds, done.count(True), done.count(False), *books.check())
                    yield (fault, database, *(f"{count:,}" for count in counts), "pass")
