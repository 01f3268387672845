"""Copies a ledger to another database with the same hashes, and rebuilds its index."""

from contextlib import closing
from os import PathLike, fspath
from typing import NamedTuple

from domain.errors import Refusal
from domain.messages import Message
from ledger.context import Context
from ledger.store import Head, Store


class Copied(NamedTuple):
    target: str  # with no password
    events: int  # that the target did not have yet
    head: Head


def copy_to(context: Context, location: str | PathLike[str]) -> Copied:
    """Brings an empty ledger, or an earlier copy of this one, up to this one's head, in one transaction.

    The log of who fetched what follows it.
    """
    source = context.store
    head = source.head()
    source.require_whole()
    with closing(Store(fspath(location))) as target:
        with target.writing(context.recorder) as writer:
            if source.head(writer.base.position) != writer.base:
                raise Refusal(
                    Message(
                        "copy.diverged",
                        "{target} holds events that this ledger does not. Copy to a new, empty ledger.",
                        target=target.name,
                    )
                )
            writer.append_stored(source.scan(writer.base.position + 1, head.position))
        for page in source.fetches.pages():
            target.fetches.add(page)
    return Copied(target.name, writer.head.position - writer.base.position, writer.head)


def reindex(context: Context) -> Head:
    """Rebuilds the index from the events. An older ledger also gains the table of who fetched what."""
    context.store.require_whole()  # rebuilding would wipe out the only sign of the loss
    context.store.rebuild_index()
    context.store.fetches.prepare()
    return context.store.head()
