"""Runs a `vwem` command in a process of its own, and stops it at a chosen step of its write."""

import io
import multiprocessing
import sqlite3
from contextlib import redirect_stderr, redirect_stdout
from itertools import count
from typing import NamedTuple

from sqlalchemy import Engine, event

from api.cli import run
from ledger.store import database, rows
from tests.postgres import file_size_limit

PATIENCE_S = 300
COMMIT = 10**9  # a step past the last insert
_PAUSED = "paused"


class Outcome(NamedTuple):
    status: int | None  # None if the process died
    said: str = ""


def _context():
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")  # spares each of many processes a second of imports
    preloaded = ["ledger.store.application", "sqlalchemy.dialects.postgresql", "psycopg", "api.tasks.importing"]
    preloaded += ["api.cli.commands", "api.tasks.caller", "api.tasks.auditing.audit", "api.cli.local.maintenance"]
    context.set_forkserver_preload([__name__, *preloaded])
    return context


def _pause_at(step, parent):
    """Waits for the parent before the given insert, or before the commit if that comes first."""
    inserts, pending = count(1), [True]

    def pause(*_):
        if pending:
            pending.clear()
            parent.send(_PAUSED)
            parent.recv()

    @event.listens_for(Engine, "before_cursor_execute")
    def before_statement(connection, cursor, statement, *_):
        if statement.startswith("INSERT") and next(inserts) == step:
            pause()

    event.listen(Engine, "commit", pause)


def _spill_early():
    """As a national import does, so that a kill leaves a half-written file for the journal to undo."""
    database.UNSPILLED_KIB = 64

    @event.listens_for(Engine, "connect")
    def shrink_cache(connection, _):
        if isinstance(connection, sqlite3.Connection):
            connection.execute("PRAGMA cache_size=4")


def _child(arguments, step, most_file_bytes, parent):
    rows.PAGE = 25  # so that a small import has many steps
    if step:
        _spill_early()
        _pause_at(step, parent)
    if limit := file_size_limit(most_file_bytes):
        limit()
    with redirect_stdout(said := io.StringIO()), redirect_stderr(said):
        try:
            status = run(arguments)
        except Exception as error:
            status = print(repr(error)) or 70
    parent.send(Outcome(status, said.getvalue()))


class Running:
    def __init__(self, location, arguments, step=None, most_file_bytes=None):
        context, arguments = _context(), ["--ledger", location, *map(str, arguments)]
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_child, args=(arguments, step, most_file_bytes, theirs))
        self._process.start()
        theirs.close()

    def _next(self):
        if not self._pipe.poll(PATIENCE_S):
            self.kill()
            raise TimeoutError("the command hangs")
        try:
            return self._pipe.recv()
        except (EOFError, ConnectionError):
            return Outcome(None)

    def wait_for_pause(self):
        message = self._next()
        assert message == _PAUSED, f"the command ended before it wrote: {message}"

    def resume(self):
        self._pipe.send(None)

    def kill(self):
        self._process.kill()

    def outcome(self):
        outcome = self._next()
        self._process.join()
        self._pipe.close()
        return outcome
