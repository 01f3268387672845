"""Files that arrive in a request."""

from collections.abc import Sequence
from typing import Any

from fastapi import UploadFile

from api import readers
from api.tasks.files import SentFile
from domain.facts.fact import Batch
from ledger import Ledger


def chosen(files: Sequence[UploadFile]) -> list[UploadFile]:
    """A browser sends an empty, nameless part for a file field that was left alone."""
    return [file for file in files if file.filename or file.size]


def read_uploads(files: Sequence[UploadFile], ledger: Ledger, options: readers.ReadOptions | None = None) -> Batch:
    named = ((file.filename or "upload", file.file.read()) for file in chosen(files))
    return readers.read_uploads(named, ledger, options or readers.ReadOptions())


def sent_files(uploads: Any, many: bool) -> list[SentFile] | SentFile | None:
    """Takes one upload, a list of them, or none."""
    listed = uploads if isinstance(uploads, list) else [uploads] if uploads else []
    files = [SentFile(upload.filename or "upload", upload.file) for upload in chosen(listed)]
    return files if many else next(iter(files), None)
