"""The use cases, as functions of a `Context`. Scripts begin with `from ledger import Ledger`."""

from domain.errors import Refusal
from ledger.facade import Ledger, verify

__all__ = ["Ledger", "Refusal", "verify"]
