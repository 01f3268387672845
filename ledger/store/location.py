"""Where a ledger is: a file, or a PostgreSQL URL whose password must never be shown."""

import re
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from domain.errors import StoreFailure
from domain.messages import Message

# A scheme has two letters or more, which tells it from a Windows drive. libpq's "host=… password=…" is no file either.
_NOT_A_FILE = re.compile(r"[a-z][a-z0-9+]+:/|postgres(ql)?:|:memory:$|.*\bpassword\s*=", re.IGNORECASE)
_POSTGRESQL = re.compile(r"postgres(ql)?(\+\w+)?://", re.IGNORECASE)
_SQLITE = "sqlite:///"
_FORMS = Message(
    "store.location_forms",
    "A ledger is a file's path, or a URL like postgresql://USER:PASSWORD@HOST:5432/DATABASE. In a "
    "password, write @ as %40.",
)


def parse(location: str) -> URL:
    location = location.removeprefix(_SQLITE)
    if _POSTGRESQL.match(location):
        return _server(location)
    if _NOT_A_FILE.match(location) or not location.strip() or "\0" in location:
        raise StoreFailure(
            Message("store.bad_location", "The ledger's location cannot be understood. {forms}", forms=_FORMS)
        )
    return URL.create("sqlite", database=str(_at_home(Path(location)).absolute()))


def _at_home(path: Path) -> Path:
    """Only ~ and ~USER/ name a home folder. A name such as ~x.db is a file's."""
    try:
        return path.expanduser() if len(path.parts) > 1 or path.name == "~" else path
    except RuntimeError:  # there is no such user
        return path


def _server(location: str) -> URL:
    # After a second @ the rest of the password would be taken for the host, and be shown in errors.
    try:
        url = make_url(location) if location.count("@") <= 1 else None
    except (ArgumentError, ValueError):
        url = None
    if url is None:
        raise StoreFailure(Message("store.bad_url", "The ledger's URL cannot be understood. {forms}", forms=_FORMS))
    return url.set(drivername="postgresql+psycopg")


def shown(url: URL) -> str:
    if url.drivername == "sqlite":
        return str(url.database)
    return URL.create("postgresql", url.username, None, url.host, url.port, url.database).render_as_string()
