"""The ledger's last position and its hash."""

from collections.abc import Iterator
from dataclasses import dataclass

from api.layouts.view import Block, Notices
from api.tasks.caller import Caller
from api.tasks.roles import WITH_FEEDS
from api.tasks.task import task
from domain.errors import NotFound
from domain.messages import Message, label
from ledger.store.chain import GENESIS


@dataclass(frozen=True)
class Head:
    position: int
    hash: str


@dataclass(frozen=True)
class Found:
    head: Head
    absent: Message | None = None  # why there is no ledger


@task("head", label("The ledger's head"), label("Give the ledger's last position and its hash."), "ledger", WITH_FEEDS)
def get_head(caller: Caller) -> Found:
    try:
        return Found(Head(*caller.context.head()))
    except NotFound as absent:
        return Found(Head(0, GENESIS), absent.message)


@get_head.sends
def send_head(found: Found) -> Head:
    return found.head


@get_head.shows
def show_head(found: Found) -> Iterator[Block]:
    yield Notices([found.absent] if found.absent else [])
    yield label("Position {position}, hash {hash}", position=found.head.position, hash=found.head.hash)
