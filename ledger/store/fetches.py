"""Who asked the server for what (C45 Art. 120). It is a table beside the events, so that reading moves no position."""

import json
import logging
import secrets
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields

from sqlalchemy import Column, Connection, Index, Integer, MetaData, Table, Text, inspect, select

from domain.errors import Refusal
from ledger.store.database import Database

WAIT_S = 2  # entries are written together, so that no request waits for the disk or for an import
_PAGE = 5_000

log = logging.getLogger("vwem.fetches")


@dataclass(frozen=True)
class Fetch:
    time: str  # market time, in ISO form, so that it sorts as text
    role: str
    participant: str
    holder: str
    token_id: str
    client: str
    method: str
    address: str
    status: int
    id: str = field(default_factory=lambda: secrets.token_hex(12))


fetches = Table(
    "market_fetches",
    MetaData(),
    *(
        Column(each.name, Integer if each.type is int else Text, nullable=False, primary_key=each.name == "id")
        for each in fields(Fetch)
    ),
    Index("market_fetches_by_time", "time"),
)
_SAME_GRANTS = """SELECT privilege_type, CASE grantee WHEN 'PUBLIC' THEN grantee::text ELSE quote_ident(grantee) END
    FROM information_schema.table_privileges
    WHERE table_name = 'market_events' AND table_schema = current_schema() AND privilege_type IN ('SELECT', 'INSERT')"""


def create_fetches(connection: Connection) -> None:
    """An older ledger has no such table. Whoever may read or add events may then read or add to it."""
    if inspect(connection).has_table(fetches.name):
        return
    fetches.create(connection)
    if connection.dialect.name == "postgresql":
        for privilege, role in connection.exec_driver_sql(_SAME_GRANTS).all():
            connection.exec_driver_sql(f"GRANT {privilege} ON {fetches.name} TO {role}".replace("%", "%%"))


class FetchLog:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: list[Fetch] = []
        self._timer: threading.Timer | None = None
        self._lock = threading.Lock()  # over the two above
        self._writing = threading.Lock()
        self.fault: Refusal | None = None  # why the last entries could not be stored

    def note(self, fetch: Fetch) -> None:
        with self._lock:
            self._waiting.append(fetch)
            if self._timer is None:
                self._timer = threading.Timer(WAIT_S, self.flush)
                self._timer.start()

    def flush(self) -> None:
        """What a read-only ledger cannot take goes to the program's own log, and so is not lost unseen."""
        with self._writing:
            with self._lock:
                waiting = self._waiting
                self._waiting = []
                if self._timer:
                    self._timer.cancel()
                self._timer = None
            if not waiting:
                return
            try:
                self.add(waiting)
                self.fault = None
            except Refusal as fault:
                self.fault = fault
                for fetch in waiting:
                    log.warning(json.dumps({"unstored_fetch": asdict(fetch)}))

    def prepare(self) -> None:
        with self._database.locked() as connection:
            create_fetches(connection)

    def add(self, entries: Sequence[Fetch]) -> None:
        """One that is there already is left as it is."""
        from sqlalchemy.dialects import postgresql, sqlite  # slow to load, and most commands never need them

        insert = sqlite.insert(fetches) if self._database.is_file else postgresql.insert(fetches)
        with self._database.locked() as connection:
            create_fetches(connection)
            connection.execute(insert.on_conflict_do_nothing(), [asdict(entry) for entry in entries])

    def between(self, first: str, before: str, who: str, most: int) -> list[Fetch]:
        """The latest first. `who` is a participant, a role or a token's id."""
        self.flush()
        query = select(fetches).where(fetches.c.time >= first, fetches.c.time < before)
        if who:
            query = query.where((fetches.c.participant == who) | (fetches.c.role == who) | (fetches.c.token_id == who))
        query = query.order_by(fetches.c.time.desc()).limit(most)
        return [Fetch(*row) for row in self._database.rows(query)] if self._exists() else []

    def pages(self) -> Iterator[list[Fetch]]:
        self.flush()
        last = ""
        query = select(fetches).order_by(fetches.c.id).limit(_PAGE)
        while self._exists() and (rows := self._database.rows(query.where(fetches.c.id > last))):
            yield [Fetch(*row) for row in rows]
            last = rows[-1].id

    def _exists(self) -> bool:
        with self._database.plain_errors(), self._database.engine.connect() as connection:
            return inspect(connection).has_table(fetches.name)
