"""Answers that are files."""

import re
import shutil
import zipfile
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import IO, Any
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse

from api.language.wording import Lang
from api.tasks.files import FOLDER, Output
from api.tasks.task import Task
from domain.errors import Refusal
from domain.messages import Message

MEDIA_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "xml": "application/xml",
    "zip": "application/zip",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "ics": "text/calendar",
    "json": "application/json",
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


class Downloaded(Output):
    """A task's output, kept until it is sent. A folder is sent as one zip file."""

    def __init__(self, task: Task[..., Any], ending: str, lang: Lang) -> None:
        assert task.output and task.output.about.writes
        self._writes = task.output.about.writes
        if ending not in self._writes.endings:
            wrong = Message("file.wrong_format", "The format is one of {endings}.", endings=self._writes.endings)
            raise Refusal(wrong)
        super().__init__(ending, lang)
        self.files: list[str] = []
        self._name = f"{task.name.replace(' ', '-')}.{FOLDER}"
        self._kept = TemporaryFile()  # noqa: SIM115 (it is closed once it has been sent)

    def write(self, name: str, content: bytes | IO[bytes]) -> None:
        self.files.append(name)
        if not self._writes.folder:
            self._name = name
            _copy(content, self._kept)
            return
        with zipfile.ZipFile(self._kept, "a", zipfile.ZIP_DEFLATED) as folder, folder.open(name, "w") as member:
            _copy(content, member)

    def name_folder(self, name: str) -> None:
        self._name = f"{name}.{FOLDER}"

    def response(self) -> Response:
        self._kept.seek(0)
        return download(self._kept, self._name, self.ending)


def downloaded(task: Task[..., Any], asking: object, ending: str, lang: Lang, **given: object) -> Response:
    """Runs a task for its file alone."""
    output = Downloaded(task, ending, lang)
    task(asking, out=output, **given)
    return output.response()


def _copy(content: bytes | IO[bytes], target: IO[bytes]) -> None:
    if isinstance(content, bytes):
        target.write(content)
    else:
        shutil.copyfileobj(content, target)
