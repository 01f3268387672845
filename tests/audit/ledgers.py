"""The ledger that these tests share, and what someone who owns its database could do to it."""

import json
import sqlite3
from contextlib import closing
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from domain.catalogue import EVENT_TYPES

SCENARIOS = Path(__file__).parents[1] / "scenarios"
MARKET, MONTH = SCENARIOS / "corrected-meter-reaches-everyone", "2026-09"
READING = "M-GAS|2026-09-10"


class History(NamedTuple):
    """The last position after each step."""

    folder: Path
    imported: int
    issued: int
    corrected: int
    adjusted: int

    def signed(self):
        return "--checkpoint", self.folder / "checkpoint.json", "--public-key", self.folder / "operator.key.pub"


def faults(output):
    return [(fault["position"], fault["check"]) for fault in output.json()["faults"]]


class Database:
    def __init__(self, vwem):
        self._path = vwem.location
        for (trigger,) in self.sql("SELECT name FROM sqlite_master WHERE type = 'trigger'"):
            self.sql(f"DROP TRIGGER {trigger}")

    def sql(self, statement, *values):
        with closing(sqlite3.connect(self._path)) as connection, connection:
            return connection.execute(statement, values).fetchall()

    def find(self, key):
        return self.sql("SELECT min(position) FROM market_index WHERE key = ?", key)[0][0]

    def state(self, position):
        return self.sql("SELECT state FROM market_events WHERE id = ?", position)[0][0]

    def put(self, position, state):
        self.sql("UPDATE market_events SET state = ? WHERE id = ?", state, position)

    def edit(self, position, old, new):
        assert old in self.state(position)
        self.put(position, self.state(position).replace(old, new, 1))

    def cut_after(self, position):
        self.sql("DELETE FROM market_events WHERE id > ?", position)
        self.sql("DELETE FROM market_index WHERE position > ?", position)

    def reseal(self, position, **changes):
        """Alters a document and gives it a digest to match."""
        *rest, fields = self.state(position).split(b"\n")
        document = EVENT_TYPES[json.loads(rest[1])[1].partition(".")[0]]
        altered = document.model_validate_json(json.dumps(json.loads(fields) | changes)).sealed()
        self.put(position, b"\n".join([*rest, altered.model_dump_json().encode()]))

    def rebuild_chain(self):
        previous = b"0" * 64
        with closing(sqlite3.connect(self._path)) as connection, connection:
            for position, state in connection.execute("SELECT id, state FROM market_events ORDER BY id").fetchall():
                _, header, body = state.split(b"\n", 2)
                previous = (
                    sha256(b"\n".join([previous, header, sha256(body).hexdigest().encode()])).hexdigest().encode()
                )
                rehashed = b"\n".join([previous, header, body])
                connection.execute("UPDATE market_events SET state = ? WHERE id = ?", (rehashed, position))
