"""Connects to SQLite or PostgreSQL, takes the write lock, and turns a database's errors into plain ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from eventsourcing.persistence import PersistenceError
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import DBAPIError

from domain.errors import StoreFailure

LOCK_WAIT_S = 600  # a national import holds the lock far longer than SQLite's default of 5 s
_WRITE_LOCK = 0x7677656D  # "vwem"


def _prepare_sqlite(connection: Any, _: object) -> None:
    connection.isolation_level = None  # the driver would otherwise begin transactions late, and never IMMEDIATE
    connection.execute("PRAGMA synchronous=FULL")


def connect(location: str) -> Engine:
    if location.startswith(("postgresql://", "postgres://", "postgresql+psycopg://")):
        return create_engine(make_url(location).set(drivername="postgresql+psycopg"), pool_pre_ping=True)
    engine = create_engine(URL.create("sqlite", database=location), connect_args={"timeout": LOCK_WAIT_S})
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def lock_for_writing(connection: Connection) -> None:
    """Held until the transaction ends, so that what a writer checked is still true when it writes."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        raise StoreFailure(f"The ledger's database failed: {error.orig}") from error
    except PersistenceError as error:
        raise StoreFailure(f"The ledger's database failed: {error.__cause__}") from error
