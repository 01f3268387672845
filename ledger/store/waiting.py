"""Waits for another program's lock, says so, and can be stopped with Ctrl+C, which SQLite's own wait does not hear."""

import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any, Self, TypeVar

from domain.messages import Message
from ledger.store.failures import code_of

T = TypeVar("T")
TRY_S = 0.2  # each of SQLite's own waits
SILENT_S = 2.0
WRITERS = Message(
    "store.waiting_for_writer",
    "The ledger {ledger} is busy: waiting for another program to finish writing to it. Ctrl+C stops.",
)
READERS = Message(
    "store.waiting_for_reader",
    "The ledger {ledger} is busy: waiting for another program, such as a database viewer, to finish "
    "reading it. Ctrl+C stops.",
)
SERVER = Message(
    "store.waiting_for_server",
    "The ledger {ledger} is busy: waiting for the server to confirm what was written. Ctrl+C stops.",
)

# With no handler set up, a warning goes to standard error. Each record's `msg` is a message, for a door to word.
log = logging.getLogger("vwem")


def _announce(ledger: str, awaited: Message) -> None:
    log.warning(awaited.filled(ledger=ledger))


@contextmanager
def announced(ledger: str, awaited: Message) -> Iterator[None]:
    """For a wait on a server, whose driver hears Ctrl+C by itself."""
    timer = threading.Timer(SILENT_S, _announce, (ledger, awaited))
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def polling_connection(ledger: str, most_s: float) -> type[sqlite3.Connection]:
    """A class of connection that tries each read, BEGIN and COMMIT again for as long as the file is locked."""

    def polled(attempt: Callable[[], T], awaited: Message) -> T:
        started = monotonic()
        has_announced = False
        while True:
            try:
                return attempt()
            except sqlite3.OperationalError as error:
                if not code_of(error).startswith("SQLITE_BUSY") or monotonic() - started > most_s:
                    raise
            if not has_announced and monotonic() - started > SILENT_S:
                _announce(ledger, awaited)
                has_announced = True

    class Cursor(sqlite3.Cursor):
        def execute(self, sql: str, parameters: Any = (), /) -> Self:
            polled(lambda: sqlite3.Cursor.execute(self, sql, parameters), WRITERS)
            return self

    class Connection(sqlite3.Connection):
        def cursor(self, factory: Any = Cursor) -> Any:
            return super().cursor(factory)

        def execute(self, sql: str, parameters: Any = (), /) -> Any:
            return self.cursor().execute(sql, parameters)

        def commit(self) -> None:
            polled(super().commit, READERS)

    return Connection
