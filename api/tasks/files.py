"""Files that a task reads and writes. Each door supplies its own kind: paths, or uploads and downloads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING

from api.language.wording import Lang
from domain.errors import NotFound
from domain.messages import Message

if TYPE_CHECKING:
    from ledger.files.destination import FileKind

FOLDER = "zip"


@dataclass(frozen=True)
class SentFile:
    """An upload, or a path. A path may be a folder, which only the readers of input tables open."""

    name: str
    source: Path | IO[bytes]

    def read(self, most_bytes: int = -1) -> bytes:
        if not isinstance(self.source, Path):
            self.source.seek(0)
            return self.source.read(most_bytes)
        if not self.source.is_file():
            raise NotFound(Message("file.absent", "{path} is not a file.", path=str(self.source)))
        with self.source.open("rb") as file:
            return file.read(most_bytes)


@dataclass(frozen=True)
class Writes:
    """The formats that a task can write, the usual one first."""

    endings: tuple[str, ...]
    kind: Callable[[str], "FileKind"] | None = None
    """From the ending, how an earlier such file is known. By default, as one of our documents or by its header."""
    folder: bool = False  # several files: a folder on the command line, and one zip file over HTTP


class Output:
    """Where a task's file goes. A command has checked the place before the task begins."""

    def __init__(self, ending: str, lang: Lang) -> None:
        self.ending = ending
        self.lang = lang

    def write(self, name: str, content: bytes | IO[bytes]) -> None:
        """`name` is for a download. For a folder it is the path inside it, and this is called for each file."""
        raise NotImplementedError

    def name_folder(self, name: str) -> None:
        """For a folder that is sent as one zip file."""

    @contextmanager
    def as_folder(self) -> Iterator[Path]:
        """For a writer that fills a folder itself."""
        with TemporaryDirectory() as name:
            yield Path(name)
            for path in sorted(path for path in Path(name).rglob("*") if path.is_file()):
                with path.open("rb") as file:
                    self.write(path.relative_to(name).as_posix(), file)
