"""Files out. Every command makes its `Destination` first, so that a bad one is refused before anything is recorded.

No file is replaced unless it is empty, or plainly an output of the same kind from any release.
"""

from api.writers.destinations.documents import document_kind
from api.writers.destinations.kinds import CHECKPOINT, PRIVATE_KEY, PUBLIC_KEY, copy_of, table_kind
from api.writers.destinations.templates import template_kind
from ledger.files.destination import Destination, FileKind, check_folder

__all__ = [
    "CHECKPOINT",
    "PRIVATE_KEY",
    "PUBLIC_KEY",
    "Destination",
    "FileKind",
    "check_folder",
    "copy_of",
    "document_kind",
    "table_kind",
    "template_kind",
]
