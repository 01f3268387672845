"""Turns users' files into facts. docs/reference/files.md lists the forms that are taken.

These are the names for scripts, whose notices are English text. Tasks call `importing.py`, which
keeps them as messages.
"""

from collections.abc import Callable, Mapping

from api.readers.importing import Paths, Uploads, batch_of_files, batch_of_tables, batch_of_uploads
from api.readers.options import NO_OPTIONS, ReadOptions
from api.readers.questions import Question, Unsaid
from api.readers.register import Known
from domain.facts.fact import Batch, Fact

__all__ = ["Question", "ReadOptions", "Unsaid", "read_files", "read_rows", "read_tables", "read_uploads"]


def read_files(
    paths: Paths, known: Known, options: ReadOptions = NO_OPTIONS, progress: Callable[[str], object] | None = None
) -> Batch:
    """The facts in files, folders and zip files. `known` is the ledger, for the names that files use."""
    in_english = (lambda step: progress(str(step))) if progress else None
    return _for_scripts(batch_of_files(paths, known, options, in_english))


def read_uploads(uploads: Uploads, known: Known, options: ReadOptions = NO_OPTIONS) -> Batch:
    """The same for files given by name and content."""
    return _for_scripts(batch_of_uploads(uploads, known, options))


def read_rows(table: str | type[Fact] | None, rows: object, known: Known, options: ReadOptions = NO_OPTIONS) -> Batch:
    """The facts in one table's rows: dictionaries, or a data frame. With no table named, their keys tell which."""
    name = None if table is None else str(getattr(table, "KIND", table))
    return _for_scripts(batch_of_tables({name: rows}, known, options))


def read_tables(tables: Mapping[str, object], known: Known, options: ReadOptions = NO_OPTIONS) -> Batch:
    """The same for several tables, by name, as one import."""
    return _for_scripts(batch_of_tables(tables, known, options))


def _for_scripts(batch: Batch) -> Batch:
    batch.notices = [str(notice) for notice in batch.notices]
    return batch
