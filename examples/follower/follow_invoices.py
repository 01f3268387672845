"""Keeps a SQL table of a ledger's invoices, in a database of its own: python follow_invoices.py LEDGER BOOKS.db

Each invoice is written in one transaction with the position reached, so a kill misses none and doubles none.
"""

import sqlite3
import sys
from contextlib import closing

from eventsourcing.projection import Projection, ProjectionRunner
from eventsourcing.sqlite import SQLiteTrackingRecorder

from vwem import MarketLog

TABLE = """CREATE TABLE IF NOT EXISTS invoices (
    number TEXT PRIMARY KEY, month TEXT, seller TEXT, buyer TEXT, total INTEGER, position INTEGER, hash TEXT)"""


class Books(SQLiteTrackingRecorder):
    def construct_create_table_statements(self):
        return [*super().construct_create_table_statements(), TABLE]

    def add(self, row, tracking):
        with self.datastore.transaction(commit=True) as cursor:
            self._insert_tracking(cursor, tracking)  # the library's hook for its subclasses
            cursor.execute("INSERT INTO invoices VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def require_same_history(log, books_file):
    """After a restore from backup, the same positions may hold other events."""
    with closing(sqlite3.connect(books_file)) as books:
        books.execute(TABLE)
        last = books.execute("SELECT position, hash FROM invoices ORDER BY position DESC LIMIT 1").fetchone()
    if last and tuple(log.head(last[0])) != last:
        sys.exit(f"The ledger is no longer the one followed up to position {last[0]}. Start a new table of invoices.")


def follow(ledger, books_file):
    settings = {"VWEM_LEDGER": ledger, "PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": books_file}

    class Invoices(Projection):
        topics = ("InvoiceIssued",)

        def process_event(self, event, tracking):
            invoice = [event.fields[name] for name in ("number", "month", "seller", "buyer", "total")]
            self.view.add([*invoice, *log.head(event.position)], tracking)

    with closing(MarketLog(settings)) as log:
        require_same_history(log, books_file)
        runner = ProjectionRunner(
            application_class=MarketLog, projection_class=Invoices, view_class=Books, env=settings
        )
        with runner:
            runner.run_forever()


if __name__ == "__main__":
    follow(*sys.argv[1:3])
