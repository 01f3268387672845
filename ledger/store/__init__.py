"""The append-only store: events on a hash chain, an index by market day, and reading as of a position."""

from ledger.store.chain import Head
from ledger.store.store import Store
from ledger.store.writer import Writer

__all__ = ["Head", "Store", "Writer"]
