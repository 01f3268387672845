"""The append-only store: events on a hash chain, an index by market day, and reading as of a position.

Opening it loads no event type, and reading it does not load the library that writes.
"""

from typing import TYPE_CHECKING

from ledger.store.chain import Head
from ledger.store.store import Store

if TYPE_CHECKING:
    from ledger.store.writer import Writer

__all__ = ["Head", "Store", "Writer"]


def __getattr__(name: str) -> object:
    if name != "Writer":
        raise AttributeError(name)
    from ledger.store.writer import Writer

    return Writer
