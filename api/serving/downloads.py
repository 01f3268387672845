"""Answers that are files."""

import re
from collections.abc import Iterator
from typing import IO, Any
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "xml": "application/xml",
    "zip": "application/zip",
    "bin": "application/octet-stream",
}


def offers(*endings: str) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    binary = {"schema": {"type": "string", "format": "binary"}}
    return {200: {"content": {MEDIA_TYPES[ending]: binary for ending in endings}}}


def download(content: bytes | IO[bytes], name: str, ending: str) -> Response:
    """An open file is sent from where it stands, and closed."""
    name = re.sub(r'[\0-\x1f\\/:*?"<>|]', "_", name)
    plain = re.sub(r"[^A-Za-z0-9._-]", "_", name)
    headers = {"Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"}
    if isinstance(content, bytes):
        return Response(content, headers=headers, media_type=MEDIA_TYPES[ending])
    return StreamingResponse(_pieces(content), headers=headers, media_type=MEDIA_TYPES[ending])


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while piece := file.read(2**20):
            yield piece
