"""Copies a ledger to another database with the same hashes, and rebuilds its index."""

from contextlib import closing
from os import PathLike, fspath
from typing import NamedTuple

from domain.errors import Refusal
from ledger.base import LedgerBase
from ledger.store import Head, Store


class Copied(NamedTuple):
    target: str  # with no password
    events: int  # that the target did not have yet
    head: Head


class Copying(LedgerBase):
    def copy_to(self, location: str | PathLike[str]) -> Copied:
        """Brings an empty ledger, or an earlier copy of this one, up to this one's head, in one transaction."""
        source, head = self._store, self._store.head()
        source.require_whole()
        with closing(Store(fspath(location))) as target, target.writing(self.recorder) as writer:
            if source.head(writer.base.position) != writer.base:
                raise Refusal(f"{target.name} holds events that this ledger does not. Copy to a new, empty ledger.")
            writer.append_stored(source.scan(writer.base.position + 1, head.position))
        return Copied(target.name, writer.head.position - writer.base.position, writer.head)

    def reindex(self) -> Head:
        """Rebuilds the index from the events."""
        self._store.require_whole()  # rebuilding would wipe out the only sign of the loss
        self._store.rebuild_index()
        return self._store.head()
