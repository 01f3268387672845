"""How large and how frequent requests may be."""

import json
from time import time
from typing import Any

from api.tasks.denials import TooManyRequests
from api.tasks.task import Task
from domain.messages import Message
from ledger.scratch import Scratch

_MINUTE_S = 60
MIB = 2**20
PLAIN_BYTES = MIB
JSON_FACTS_BYTES = 32 * MIB
ATTACHMENT_BYTES = 64 * MIB
IMPORT_BYTES = 1024 * MIB
FAILED_SIGN_INS = 10  # a minute, from one address
PARTICIPANT_POSTS = 120  # a minute, from one participant
PUBLIC_REQUESTS = 120  # a minute, from one address


def body_bytes(task: Task[..., Any]) -> int:
    """Only the operator's imports may be as large as a national month."""
    if not any(field.is_file and not field.about.only_local for field in task.fields):
        return PLAIN_BYTES
    return ATTACHMENT_BYTES if "participant" in task.roles else IMPORT_BYTES


class Rate:
    """At most so many of something in any minute, for each of those who do it, across the server's processes."""

    def __init__(self, scratch: Scratch, most: int, what: Message) -> None:
        self._scratch = scratch
        self._most = most
        self._what = what
        self._shelf = f"rate of {what}"

    def check(self, who: str) -> None:
        times = json.loads(self._scratch.get(self._shelf, who) or "[]")
        if len(times) >= self._most and time() - times[0] < _MINUTE_S:
            busy = Message("request.rate", "There were {count} {what} within a minute. Wait, and try again.")
            raise TooManyRequests(busy.filled(count=self._most, what=self._what))

    def count(self, who: str) -> None:
        def with_now(times: bytes | None) -> bytes:
            return json.dumps([*json.loads(times or "[]"), time()][-self._most :]).encode()

        self._scratch.change(self._shelf, who, with_now, _MINUTE_S)
