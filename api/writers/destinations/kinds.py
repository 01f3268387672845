"""Keys, copies and tables, and how an earlier one of each is known."""

from collections.abc import Sequence
from pathlib import Path

from domain.messages import Text
from ledger.files.destination import FileKind

# A key or a checkpoint that is lost cannot be made again, so not even another of its kind replaces it.
PRIVATE_KEY = FileKind("a private key", private=True)
PUBLIC_KEY = FileKind("a public key")
CHECKPOINT = FileKind("a checkpoint")

_LONGEST_HEADER = 4096


def copy_of(content: bytes) -> FileKind:
    """For a file that someone else made, such as evidence: it replaces only itself."""
    return FileKind("this same file", lambda path: path.stat().st_size == len(content) and path.read_bytes() == content)


def table_kind(name: Text, *headers: Sequence[str]) -> FileKind:
    """A CSV output is known by its header. Give each header that a release has written."""
    return FileKind(name, lambda path: header_of(path) in [tuple(header) for header in headers])


def header_of(path: Path) -> tuple[str, ...]:
    with path.open("rb") as file:
        return columns_in(file.readline(_LONGEST_HEADER))


def columns_in(line: bytes) -> tuple[str, ...]:
    return tuple(line.decode("utf-8-sig", "replace").rstrip("\r\n").split(","))
