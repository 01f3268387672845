"""Connects to SQLite or PostgreSQL, and takes the write lock."""

import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, Row, Select, create_engine, event
from sqlalchemy.exc import DBAPIError

from domain.errors import NotFound, StoreFailure
from domain.messages import Action, Message, Option
from ledger.store import location, waiting
from ledger.store.failures import CUT_OFF, INTERRUPTED, NOT_A_DATABASE, UnknownOutcome, in_plain_words, is_cut_off

LOCK_WAIT_S = 600  # a national import holds the lock far longer than SQLite's default of 5 s
UNSPILLED_KIB = 65_000  # a write to a file stays in memory up to this; past it, readers wait for the commit
_CONNECT_WAIT_S = 15
# Either side notices within about a minute that the other has vanished, and not after the usual two hours.
_KEEPALIVES = {"keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}
_SERVER_KEEPALIVES = {f"tcp_{name}": value for name, value in _KEEPALIVES.items()} | {"tcp_user_timeout": "60000"}
_HOLDER = """SELECT pid, usename, host(client_addr) FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND objid = {lock} AND datname = current_database()"""
_WRITE_LOCK = 0x7677656D  # "vwem"


class Database:
    def __init__(self, where: str, create: bool) -> None:
        url = location.parse(where)
        self.name = location.shown(url)
        self.is_file = url.drivername == "sqlite"
        self.engine = _file_engine(url, create) if self.is_file else _server_engine(url)
        self._turn = threading.Lock()  # threads queue here, and not each on a connection of its own
        self._transactions: dict[int, Connection] = {}  # by thread

    @property
    def transaction(self) -> Connection | None:
        """The one that this thread is in. It reads through that, since a large write shuts other connections out."""
        return self._transactions.get(threading.get_ident())

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise in_plain_words(self.name, error.orig) from error
        except UnicodeDecodeError as error:  # SQLite's own message may quote damaged bytes
            raise in_plain_words(self.name, error) from error

    def rows(self, query: Select[Any], values: Mapping[str, object] | None = None) -> Sequence[Row[Any]]:
        """Fetched at once, so that no reader holds a lock that a writer waits for."""
        with self.plain_errors(), nullcontext(own) if (own := self.transaction) else self.engine.connect() as reading:
            return reading.execute(query, values).all()

    @contextmanager
    def locked(self) -> Iterator[Connection]:
        """One transaction under the write lock, so that what a writer checked is still true when it writes."""
        if self.transaction:
            raise RuntimeError("A transaction cannot begin inside another: it would wait for itself.")
        with self._turn, self.plain_errors(), ExitStack() as committing, self.engine.begin() as connection:
            self._lock(connection)
            self._transactions[threading.get_ident()] = connection
            try:
                yield connection
            finally:
                self._transactions.clear()
            committing.enter_context(self._uncertain())  # it outlasts the transaction, and so covers the commit

    def _lock(self, connection: Connection) -> None:
        if self.is_file:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            return
        _lock_server(connection, self.name)

    @contextmanager
    def _uncertain(self) -> Iterator[None]:
        """A commit that is cut off may still have been made."""
        try:
            with nullcontext() if self.is_file else waiting.announced(self.name, waiting.SERVER):
                yield
        except KeyboardInterrupt:
            waiting.log.warning(INTERRUPTED.filled(ledger=self.name))
            raise
        except DBAPIError as error:
            if is_cut_off(error.orig):
                raise UnknownOutcome(CUT_OFF.filled(ledger=self.name)) from error
            raise


def _file_engine(url: URL, create: bool) -> Engine:
    _check_path(Path(str(url.database)), create)
    factory = waiting.polling_connection(location.shown(url), LOCK_WAIT_S)
    engine = create_engine(url, connect_args={"timeout": waiting.TRY_S, "factory": factory}, max_overflow=-1)
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _check_path(path: Path, create: bool) -> None:
    try:
        if path.is_dir():
            raise StoreFailure(
                Message(
                    "store.is_a_folder",
                    "{path} is a folder. A ledger is a file, such as {example}.",
                    path=str(path),
                    example=str(path / "ledger.db"),
                )
            )
        if not path.parent.is_dir():
            raise StoreFailure(
                Message(
                    "store.no_folder",
                    "There is no folder {folder}. Make it first, or check the ledger's path.",
                    folder=str(path.parent),
                )
            )
        if not create and not path.exists():
            raise no_ledger(str(path))
        if path.exists() and path.stat().st_size == 1:  # SQLite would take it for empty, and write over it
            raise StoreFailure(NOT_A_DATABASE.filled(ledger=str(path)))
    except OSError as error:
        raise StoreFailure(
            Message("store.path_error", "{path} cannot be opened: {cause}.", path=str(path), cause=error.strerror)
        ) from error


def no_ledger(name: str) -> NotFound:
    return NotFound(
        Message(
            "store.no_ledger",
            "There is no ledger at {name}. {start} starts one, and {option} names another.",
            name=name,
            start=Action("import"),
            option=Option("ledger"),
        )
    )


def _prepare_sqlite(connection: Any, _: object) -> None:
    # The journal stays SQLite's default. With a write-ahead log, the file alone may lack what was acknowledged, and
    # neither a read-only folder nor a network share works.
    connection.isolation_level = None  # the driver would otherwise begin transactions late, and never IMMEDIATE
    connection.execute("PRAGMA page_size=16384")
    connection.execute("PRAGMA synchronous=EXTRA")
    connection.execute(f"PRAGMA cache_spill=-{UNSPILLED_KIB}")


def _server_engine(url: URL) -> Engine:
    settings = {"connect_timeout": str(_CONNECT_WAIT_S), "application_name": "vwem", **_KEEPALIVES, **url.query}
    try:
        return create_engine(url.set(query=settings), client_encoding="utf8", pool_pre_ping=True, max_overflow=-1)
    except ImportError:
        raise StoreFailure(
            Message(
                "store.needs_psycopg",
                "A ledger on PostgreSQL needs psycopg. Install it: {command}",
                command=f'"{sys.executable}" -m pip install "psycopg[binary]"',
            )
        ) from None


def _lock_server(connection: Connection, ledger: str) -> None:
    # A stricter level, if it is the server's default, would pin what this transaction sees to before the lock.
    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
    settings = _SERVER_KEEPALIVES | {"lock_timeout": str(LOCK_WAIT_S * 1_000)}
    connection.exec_driver_sql("; ".join(f"SET LOCAL {name} = {value}" for name, value in settings.items()))
    if connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_WRITE_LOCK})").scalar():
        return
    awaited = waiting.WRITERS
    for process, user, address in connection.exec_driver_sql(_HOLDER.format(lock=_WRITE_LOCK)):
        holder = Message("store.lock_holder", "The lock is held by {user} at {address}, as server process {process}.")
        awaited = Message(
            "store.waiting_for_holder",
            "The ledger {ledger} is busy: waiting for another program to finish writing to it. {holder} Ctrl+C stops.",
        ).filled(holder=holder.filled(user=str(user), address=str(address or "?"), process=process))
    with waiting.announced(ledger, awaited):
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
