"""Turns users' files into facts. docs/files.md lists the forms that are taken."""

from api.readers.importing import read_files, read_rows, read_uploads
from api.readers.reading import ReadOptions

__all__ = ["ReadOptions", "read_files", "read_rows", "read_uploads"]
