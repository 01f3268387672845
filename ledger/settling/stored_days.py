"""Days that were settled before, kept beside the ledger to make looking quick.

A day's key holds the engine, and the chain's hash at the last event that can reach the day. That hash covers every
fact that does, so a stored day cannot go stale. Issuing, auditing and verifying never read one.
"""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path

import domain
import projections
from domain.market_time import Span
from ledger.context import Context
from ledger.store import Store
from projections.dependencies.headings import Heading
from projections.dependencies.kinds import bearing_of
from projections.dependencies.last_reaching import BY_DAY, last_reaching
from projections.facts.in_force import Facts
from projections.settlement.plain_data import NotPlain, as_bytes, from_bytes
from projections.settlement.result import DayResult

FILE = "days.db"
LIFE_S = 45 * 86_400
STATES_KEPT = 4  # of one day, so that asking for many positions cannot fill the disk
_SHELF = "day"
_STATES = "states of a day"
_DIGEST_BYTES = 32


class StoredDays:
    """Those of one span, at the position and under the engine of `facts`. A bundle has none."""

    def __init__(self, context: Context, facts: Facts, span: Span, tables: bool = False) -> None:
        """Days with their result tables are many times larger, and are kept apart."""
        self._scratch = context.scratch.apart(FILE)
        self._shape = "tables" if tables else "totals"
        self._keys = _keys(context.source, facts, span) if isinstance(context.source, Store) else {}

    def found(self) -> dict[date, DayResult]:
        """One that fails its own digest counts as absent, and is then settled and stored again."""
        results = {}
        for day in self._keys:
            key = self._key(day)
            value = self._scratch.get(_SHELF, key) or b""
            data = value[_DIGEST_BYTES:]
            if value[:_DIGEST_BYTES] == _digest(key, data):
                with suppress(NotPlain):
                    results[day] = from_bytes(data)
        return results

    def keep(self, result: DayResult) -> None:
        if self._keys and self._scratch.is_shared():
            with suppress(NotPlain):
                self.keep_bytes(result.day, as_bytes(result))

    def keep_bytes(self, day: date, data: bytes) -> None:
        if not (self._keys and self._scratch.is_shared()):
            return
        key = self._key(day)

        def newest_first(listed: bytes | None) -> list[str]:
            return list(dict.fromkeys([key, *(listed or b"").decode(errors="replace").split()]))

        def shortened(listed: bytes | None) -> bytes:
            return " ".join(newest_first(listed)[:STATES_KEPT]).encode()

        before = self._scratch.change(_STATES, f"{day}/{self._shape}", shortened, LIFE_S)
        for oldest in newest_first(before)[STATES_KEPT:]:
            self._scratch.drop(_SHELF, oldest)
        self._scratch.put(_SHELF, key, _digest(key, data) + data, LIFE_S)

    def _key(self, day: date) -> str:
        return f"{day}/{self._shape}/{self._keys[day]}"


def _digest(key: str, data: bytes) -> bytes:
    """It covers the key, so that one day's result cannot pass for another's."""
    digest = hashlib.sha256(key.encode())
    digest.update(data)
    return digest.digest()


def _keys(store: Store, facts: Facts, span: Span) -> dict[date, str]:
    def headings(kind: str, ending_in: Span, after: int, until: int) -> Iterable[Heading]:
        if bearing_of(kind) in BY_DAY:
            return store.reader(until).last_of_each_day(kind, ending_in)
        return store.headings(kind, ending_in, after, until)

    engine = [_program(), str(facts.engine.number), *(each.name for each in facts.engine.corrections)]
    last = last_reaching(headings, facts, span)
    hashes = {position: store.head(position).hash for position in set(last.values())}
    return {day: hashlib.sha256(repr([*engine, hashes[last[day]]]).encode()).hexdigest() for day in span}


@cache
def _program() -> str:
    """A release may word a notice anew, or add a column, with no new engine version."""
    digest = hashlib.sha256()
    for package in (domain, projections):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
