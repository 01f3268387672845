"""The ledger as a read-only eventsourcing application, which the library's projections can follow.

It sees every party's data. A participant follows over HTTP instead.
"""

import os
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NoReturn
from uuid import UUID

from eventsourcing.application import Application
from eventsourcing.persistence import (
    ApplicationRecorder,
    JSONTranscoder,
    Mapper,
    Notification,
    StoredEvent,
    Subscription,
)
from eventsourcing.utils import Environment, EnvType

from domain.catalogue import EVENT_TYPES
from domain.errors import Refusal
from domain.messages import Message
from ledger.following.events import LoggedEvent, past_the_end
from ledger.store import Head, Store
from ledger.store.mapper import decode, stream_id

POLL_S = 0.2
PAGE = 500


def _only_read() -> NoReturn:
    raise Refusal(Message("follow.read_only", "MarketLog gives events in order, and nothing else. Use Ledger."))


class _Log(ApplicationRecorder):
    def __init__(self, store: Store) -> None:
        self.store = store

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> NoReturn:
        _only_read()

    def select_events(self, originator_id: UUID | str, **kwargs: Any) -> NoReturn:
        _only_read()

    def max_notification_id(self) -> int | None:
        return self.store.head().position or None

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        first = (start or 0) + (not inclusive_of_start)
        last = self.store.head().position if stop is None else stop
        return list(islice(self._between(max(first, 1), last, topics), limit))

    def _between(self, first: int, last: int, topics: Sequence[str]) -> Iterator[Notification]:
        """A topic is a type's name, whatever its version."""
        for position, topic, state in self.store.scan(first, last):
            if not topics or topic.partition(".")[0] in topics:
                event = decode(position, topic, state).event
                assert state is not None
                yield Notification(stream_id(event.stream_kind(), event.key()), position, topic, state, position)

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> "_Polling":
        if unknown := sorted(set(topics) - set(EVENT_TYPES)):
            raise Refusal(Message("follow.unknown_type", "There is no type of event named {names}.", names=unknown))
        return _Polling(self, gt, topics)


class _Polling(Subscription[Any]):
    """The library's own subscription needs PostgreSQL's NOTIFY, which the ledger does not send."""

    def __init__(self, log: _Log, gt: int | None, topics: Sequence[str]) -> None:
        super().__init__(log, gt, topics)
        self._log = log
        self._wanted = topics
        self._stopped = threading.Event()
        self._waiting: deque[Notification] = deque()
        self._reached = log.store.head(gt or 0)
        if self._reached.position < (gt or 0):
            raise Refusal(past_the_end(gt or 0, self._reached.position))

    def stop(self) -> None:
        super().stop()
        self._stopped.set()

    def __next__(self) -> Notification:
        while not self._stopped.is_set():
            if self._waiting:
                return self._waiting.popleft()
            if not self._read_on():
                self._stopped.wait(POLL_S)
        raise StopIteration

    def _read_on(self) -> bool:
        store = self._log.store
        reached = self._reached
        if store.head(reached.position) != reached:
            changed = Message("follow.history_changed", "The ledger's history has changed, up to position {position}.")
            raise Refusal(changed.filled(position=reached.position))
        self._reached = store.head(reached.position + PAGE)
        self._waiting += self._log.select_notifications(
            reached.position + 1, PAGE, self._reached.position, self._wanted
        )
        return self._reached != reached


class _PlainEvents(Mapper[UUID]):
    def to_domain_event(self, stored_event: StoredEvent) -> Any:
        return LoggedEvent.of(decode(stored_event.originator_version, stored_event.topic, stored_event.state))


class MarketLog(Application[UUID]):
    """`VWEM_LEDGER` names the ledger, in `env` or else in the process's environment. Its events are `LoggedEvent`s."""

    name = "market"

    def __init__(self, env: EnvType | None = None) -> None:
        location = (env or {}).get("VWEM_LEDGER") or os.environ.get("VWEM_LEDGER") or "ledger.db"
        self._store = Store(os.fspath(location), create=False)
        super().__init__()

    def head(self, position: int | None = None) -> Head:
        """The last position and its hash, or the hash at an earlier position."""
        return self._store.head(position)

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        # The follower's own settings, such as PERSISTENCE_MODULE, are not the ledger's.
        return Environment(name, {})

    def construct_recorder(self) -> _Log:
        return _Log(self._store)

    def construct_mapper(self) -> _PlainEvents:
        return _PlainEvents(JSONTranscoder())

    def close(self) -> None:
        super().close()
        self._store.close()
