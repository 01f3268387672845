"""Values by shelf and key, in a small SQLite file that several processes share."""

import hashlib
import os
import sqlite3
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import time
from typing import TypeVar

T = TypeVar("T")
WAIT_S = 10
_SWEEP_S = 600
_TABLE = """CREATE TABLE IF NOT EXISTS shelves (
    shelf TEXT, key TEXT, expires REAL NOT NULL, value BLOB NOT NULL, PRIMARY KEY (shelf, key))"""
_REPLACE = "REPLACE INTO shelves (shelf, key, value, expires) VALUES (?, ?, ?, ?)"


def scratch_folder(location: str) -> Path:
    """Beside a ledger's file. For a database, in this user's own cache. VWEM_SCRATCH names another parent folder."""
    parent = os.environ.get("VWEM_SCRATCH")
    if not parent and "://" not in location:
        return Path(f"{location}.scratch")
    cache = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(parent or Path(cache, "vwem"), hashlib.sha256(os.fsencode(location)).hexdigest()[:24])


class Scratch:
    def __init__(self, folder: Path | None, file: str = "shelves.db") -> None:
        """Nothing is made until something is put. With no folder, it is this process's alone."""
        self._folder = folder
        self._file = file
        self._apart: dict[str, Scratch] = {}
        self._connection: sqlite3.Connection | None = None
        self._temporary: tempfile.TemporaryDirectory[str] | None = None
        self._lock = threading.RLock()
        self._swept = 0.0

    def get(self, shelf: str, key: str) -> bytes | None:
        if self._connection is None and not (self._folder and self._folder.exists()):
            return None
        return self._tried(lambda database: _value(database, shelf, key))

    def put(self, shelf: str, key: str, value: bytes, life_s: float) -> None:
        self.change(shelf, key, lambda _: value, life_s)

    def drop(self, shelf: str, key: str) -> None:
        self.change(shelf, key, lambda _: None, 0)

    def change(
        self, shelf: str, key: str, changed: Callable[[bytes | None], bytes | None], life_s: float
    ) -> bytes | None:
        """Replaces a value, with no other process in between, and returns the one that it replaced."""

        def replace(database: sqlite3.Connection) -> bytes | None:
            with _transaction(database):
                old = _value(database, shelf, key)
                if (new := changed(old)) is None:
                    database.execute("DELETE FROM shelves WHERE shelf = ? AND key = ?", (shelf, key))
                else:
                    database.execute(_REPLACE, (shelf, key, new, time() + life_s))
                if time() - self._swept > _SWEEP_S:
                    database.execute("DELETE FROM shelves WHERE expires < ?", (time(),))
                    self._swept = time()
                return old

        return self._tried(replace)

    def files(self, name: str) -> Path:
        """A folder for what is too large for a shelf. Its user clears it."""
        with self._lock:
            self._database()
            if self._folder is None:
                self._temporary = self._temporary or tempfile.TemporaryDirectory(prefix="vwem-")
            folder = Path(self._temporary.name if self._temporary else str(self._folder), name)
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            return folder

    def apart(self, file: str) -> "Scratch":
        """Shelves in a file of their own, so that large values keep no sign-in waiting."""
        with self._lock:
            return self._apart.setdefault(file, Scratch(self._folder, file))

    def is_shared(self) -> bool:
        """Whether other processes see what is put here."""
        with self._lock:
            self._database()
            return self._folder is not None

    def close(self) -> None:
        with self._lock:
            for other in self._apart.values():
                other.close()
            if self._connection:
                self._connection.close()
            self._connection = None

    def _tried(self, use: Callable[[sqlite3.Connection], T]) -> T:
        """A file that is damaged or full is left behind, since nothing in it matters that much."""
        with self._lock:
            with suppress(sqlite3.DatabaseError):
                return use(self._database())
            self.close()
            self._folder = None
            return use(self._database())

    def _database(self) -> sqlite3.Connection:
        if self._connection is None and self._folder:
            try:
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # it holds sign-ins
                self._connection = _opened(str(self._folder / self._file))
            except (OSError, sqlite3.DatabaseError):
                self._folder = None
        self._connection = self._connection or _opened(":memory:")
        return self._connection


def _opened(path: str) -> sqlite3.Connection:
    database = sqlite3.connect(path, WAIT_S, isolation_level=None, check_same_thread=False)
    database.execute("PRAGMA synchronous=OFF")
    database.execute(_TABLE)
    return database


def _value(database: sqlite3.Connection, shelf: str, key: str) -> bytes | None:
    query = "SELECT value FROM shelves WHERE shelf = ? AND key = ? AND expires >= ?"
    found = database.execute(query, (shelf, key, time())).fetchone()
    return found[0] if found and isinstance(found[0], bytes) else None


@contextmanager
def _transaction(database: sqlite3.Connection) -> Iterator[None]:
    database.execute("BEGIN IMMEDIATE")
    with database:
        yield
