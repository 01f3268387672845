"""How large and how frequent requests may be."""

import threading
from collections import OrderedDict, deque
from time import monotonic
from typing import Any

from api.tasks.denials import TooManyRequests
from api.tasks.task import Task
from domain.messages import Message, Text

MIB = 2**20
PLAIN_BYTES = MIB
JSON_FACTS_BYTES = 32 * MIB
ATTACHMENT_BYTES = 64 * MIB
IMPORT_BYTES = 1024 * MIB
FAILED_SIGN_INS = 10  # a minute, from one address
PARTICIPANT_POSTS = 120  # a minute, from one participant


def body_bytes(task: Task[..., Any]) -> int:
    """Only the operator's imports may be as large as a national month."""
    if not any(field.is_file and not field.about.only_local for field in task.fields):
        return PLAIN_BYTES
    return ATTACHMENT_BYTES if "participant" in task.roles else IMPORT_BYTES


class Rate:
    """At most so many of something in any minute, for each of those who do it."""

    _MOST_WATCHED = 10_000

    def __init__(self, most: int, what: Text) -> None:
        self._most, self._what, self._lock = most, what, threading.Lock()
        self._times: OrderedDict[str, deque[float]] = OrderedDict()

    def check(self, who: str) -> None:
        with self._lock:
            times = self._times.get(who, deque())
            if len(times) == self._most and monotonic() - times[0] < 60:
                busy = Message("request.rate", "There were {count} {what} within a minute. Wait, and try again.")
                raise TooManyRequests(busy.filled(count=self._most, what=self._what))

    def count(self, who: str) -> None:
        with self._lock:
            self._times.setdefault(who, deque(maxlen=self._most)).append(monotonic())
            self._times.move_to_end(who)
            if len(self._times) > self._MOST_WATCHED:
                self._times.popitem(last=False)
