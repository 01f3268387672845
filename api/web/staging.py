"""Files that have been dropped in and are waiting to be recorded. Any of the server's processes can find them."""

import json
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from time import time

from api.tasks.files import SentFile
from api.web.sessions import IDLE_S, Session
from domain.errors import NotFound
from domain.messages import label
from ledger.scratch import Scratch

MOST_KEPT = 8


@dataclass(frozen=True)
class Staged:
    """One drop. A session keeps its last few, so that one tab does not discard another's."""

    id: str
    names: list[str]
    answers: dict[str, str]  # what its form said of the files
    folder: Path

    def answering(self, answers: Mapping[str, str]) -> "Staged":
        return replace(self, answers={**self.answers, **answers})

    @contextmanager
    def opened(self) -> Iterator[list[SentFile]]:
        with ExitStack() as stack:
            paths = (self.folder / str(number) for number in range(len(self.names)))
            yield [
                SentFile(name, stack.enter_context(path.open("rb")))
                for name, path in zip(self.names, paths, strict=True)
            ]


class Staging:
    def __init__(self, scratch: Scratch, session: Session) -> None:
        self._scratch = scratch
        self._key = session.key

    def stage(self, files: Sequence[SentFile], answers: Mapping[str, str]) -> Staged:
        name = secrets.token_hex(8)
        folder = self._scratch.files("uploads") / name
        folder.mkdir()
        for number, file in enumerate(files):
            assert not isinstance(file.source, Path)
            with (folder / str(number)).open("wb") as kept:
                shutil.copyfileobj(file.source, kept)
        self._make_room(name)
        return self.keep(Staged(name, [file.name for file in files], dict(answers), folder))

    def keep(self, staged: Staged) -> Staged:
        """Call it again when the answers have changed."""
        self._scratch.put("staged", self._key + staged.id, json.dumps([staged.names, staged.answers]).encode(), IDLE_S)
        return staged

    def named(self, name: str) -> Staged:
        stored = self._scratch.get("staged", self._key + name) if name.isascii() and name.isalnum() else None
        if stored is None or not (folder := self._scratch.files("uploads") / name).is_dir():
            raise NotFound(label("These files are no longer waiting. Drop them in again."))
        names, answers = json.loads(stored)
        return Staged(name, names, answers, folder)

    def drop(self, staged: Staged) -> None:
        self._scratch.drop("staged", self._key + staged.id)
        shutil.rmtree(staged.folder, ignore_errors=True)

    def _make_room(self, name: str) -> None:
        """Removes the session's oldest, and what other sessions left behind."""

        def with_this(names: bytes | None) -> bytes:
            return json.dumps([*json.loads(names or "[]"), name][-MOST_KEPT:]).encode()

        earlier = json.loads(self._scratch.change("drops", self._key, with_this, IDLE_S) or "[]")
        surplus = earlier[: 1 - MOST_KEPT]
        for folder in self._scratch.files("uploads").iterdir():
            with suppress(OSError):
                if folder.name in surplus or time() - folder.stat().st_mtime > 2 * IDLE_S:
                    shutil.rmtree(folder)
