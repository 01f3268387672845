"""One file with a month's events, the events that reach into it, and the whole chain's headers."""

from ledger.bundles.exporting import Exported, Exporting
from ledger.bundles.verifying import Verification, verify

__all__ = ["Exported", "Exporting", "Verification", "verify"]
