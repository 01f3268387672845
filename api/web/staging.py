"""Files that have been dropped in and are waiting to be recorded."""

import secrets
import shutil
import threading
import weakref
from collections.abc import Iterator, Sequence
from tempfile import TemporaryFile

from fastapi import UploadFile

from api.readers import ReadOptions, read_uploads
from domain.facts.fact import Batch
from ledger import Ledger


class Staged:
    """They wait in one nameless temporary file, which goes when the session lets go of it."""

    def __init__(self, files: Sequence[UploadFile], options: ReadOptions) -> None:
        self.id, self._options, self._lock = secrets.token_hex(8), options, threading.Lock()
        self._file = TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self.sizes: list[tuple[str, int]] = []
        for upload in files:
            start = self._file.tell()
            shutil.copyfileobj(upload.file, self._file)
            self.sizes.append((upload.filename or "upload", self._file.tell() - start))

    def read(self, ledger: Ledger) -> Batch:
        with self._lock:
            return read_uploads(self._contents(), ledger, self._options)

    def _contents(self) -> Iterator[tuple[str, bytes]]:
        self._file.seek(0)
        return ((name, self._file.read(size)) for name, size in self.sizes)
