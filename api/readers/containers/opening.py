"""Opens one file as grids. What it is comes from its bytes, not its name."""

import hashlib

from api.readers.containers.delimited import check_is_text, text_grid
from api.readers.containers.encodings import LEGACY, encoding_of
from api.readers.containers.files import File
from api.readers.containers.workbook import is_workbook, workbook_grids
from api.readers.grid import Grid, at_place
from domain.errors import Refusal
from domain.event import Source
from domain.facts.values import without_direction_controls
from domain.messages import Message, Text

_REDIRECTED = Message(
    "file.name_redirected", "characters that change the direction of text were dropped from its name."
)
_EMPTY = Message("file.empty", "the file is empty. Export it again.")
_NOT_UTF8 = Message("encoding.legacy", "it is not UTF-8, and was read as Vietnamese Windows-1258.")


def grids_of(file: File, encoding: str | None, notices: list[Text], separator: str = "") -> list[Grid]:
    source = Source(file=without_direction_controls(file.name), digest=hashlib.sha256(file.data).hexdigest())
    if source.file != file.name:
        notices.append(at_place(source.file, _REDIRECTED))
    if is_workbook(file.data):
        return workbook_grids(source, file.data, notices)
    if not file.data[:4096].strip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n") and len(file.data) <= 4096:
        raise Refusal(at_place(file.name, _EMPTY))
    check_is_text(file.name, file.data)
    found = encoding_of(file.name, file.data, encoding)
    if found == LEGACY and not encoding:
        notices.append(at_place(file.name, _NOT_UTF8))
    return [text_grid(source, file.data, found, separator)]
