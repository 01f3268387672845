"""A task's output, written to the file or folder that `--out` names."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from api.language.wording import Lang
from api.tasks.files import FOLDER, Output, Writes
from api.writers.destinations.documents import document_kind
from api.writers.destinations.kinds import columns_in, table_kind
from domain.errors import Refusal
from domain.messages import Message, label
from ledger.files.destination import Destination, FileKind, check_folder


class PathOutput(Output):
    def __init__(self, path: Path, writes: Writes, lang: Lang) -> None:
        super().__init__(_ending(path, writes), lang)
        self.path = path
        self.written = 0
        self._writes = writes
        if writes.folder:
            check_folder(path)
        elif self.ending == "csv" and not writes.kind:
            check_folder(path.parent)  # its header, by which an earlier one is known, comes with its rows
        else:
            Destination(path, self._kind(self.ending, b""))

    def write(self, name: str, content: bytes | IO[bytes]) -> None:
        path = self.path.joinpath(*PurePosixPath(name).parts) if self._writes.folder else self.path
        start = content.partition(b"\n")[0] if isinstance(content, bytes) else b""
        with Destination(path, self._kind(path.suffix[1:].lower(), start)).open() as file:
            if isinstance(content, bytes):
                file.write(content)
            else:
                shutil.copyfileobj(content, file)
        self.written += 1

    @contextmanager
    def as_folder(self) -> Iterator[Path]:
        yield self.path
        self.written += 1

    def _kind(self, ending: str, first_line: bytes) -> FileKind:
        if self._writes.kind:
            return self._writes.kind(ending)
        if ending == "csv":
            return table_kind(Message("file.this_table", "this table"), columns_in(first_line))
        return document_kind()


def _ending(path: Path, writes: Writes) -> str:
    if writes.endings in ((FOLDER,), ("json",)):  # a bundle or a checkpoint may have any name
        return writes.endings[0]
    if (ending := path.suffix[1:].lower()) not in writes.endings:
        wrong = Message("file.wrong_ending", "Cannot write {name!r}: the name must end in {endings}.")
        *others, last = (f".{known}" for known in writes.endings)
        endings = label("{others} or {last}", others=others, last=last) if others else last
        raise Refusal(wrong.filled(name=path.name[:120], endings=endings))
    return ending
