"""All that is not an event and can be lost: stored days, sign-ins, previews and rate limits.

It is a folder of its own beside the ledger, so the stored format and a read-only role are untouched. It can be deleted
at any time. Where it cannot be written, its contents live in memory, and everything still works.
"""

from ledger.scratch.shelves import Scratch, scratch_folder

__all__ = ["Scratch", "scratch_folder"]
