"""Files that have been dropped in and are waiting to be recorded. Any of the server's processes can find them."""

import json
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from time import time

from api.tasks.files import SentFile
from api.web.sessions import IDLE_S, Session
from ledger.scratch import Scratch


@dataclass(frozen=True)
class Staged:
    """A session has one such set at a time."""

    id: str
    names: list[str]
    answers: dict[str, str]  # what its form said of the files
    folder: Path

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
        self.clear()
        name = secrets.token_hex(8)
        folder = self._scratch.files("uploads") / name
        folder.mkdir()
        for number, file in enumerate(files):
            assert not isinstance(file.source, Path)
            with (folder / str(number)).open("wb") as kept:
                shutil.copyfileobj(file.source, kept)
        return self.keep(Staged(name, [file.name for file in files], dict(answers), folder))

    def keep(self, staged: Staged) -> Staged:
        """Call it again when the answers have changed."""
        self._scratch.put("staged", self._key, json.dumps([staged.id, staged.names, staged.answers]).encode(), IDLE_S)
        return staged

    def waiting(self) -> Staged | None:
        if (stored := self._scratch.get("staged", self._key)) is None:
            return None
        name, names, answers = json.loads(stored)
        folder = self._scratch.files("uploads") / name
        return Staged(name, names, answers, folder) if folder.is_dir() else None

    def clear(self) -> None:
        """Also removes what other sessions left behind."""
        own = self.waiting()
        self._scratch.drop("staged", self._key)
        for folder in self._scratch.files("uploads").iterdir():
            with suppress(OSError):
                if (own and folder == own.folder) or time() - folder.stat().st_mtime > 2 * IDLE_S:
                    shutil.rmtree(folder)
