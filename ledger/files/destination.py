"""The one way to write a file. It lies here, below `api.writers`, because a script's `export` writes one too."""

import errno
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import IO, NamedTuple

from domain.errors import Refusal
from domain.messages import Message, Text


class FileKind(NamedTuple):
    name: Text  # as in "it is not an audit bundle"
    recognises: Callable[[Path], bool] | None = None  # with none, one such file never replaces another
    private: bool = False  # only its owner may read it


class Destination:
    """A place to write a file. Make it before the work begins: it refuses a place that would fail or lose a file."""

    def __init__(self, path: str | os.PathLike[str], kind: FileKind) -> None:
        self.path = Path(path)
        self._kind = kind
        self.check()

    def check(self) -> None:
        with _explained(self.path):
            self._check_existing()
        check_folder(self._target().parent if self.path.is_symlink() else self.path.parent)

    def write(self, content: bytes) -> None:
        with self.open() as file:
            file.write(content)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The file is replaced whole or not at all."""
        target = self._target()
        draft = target.with_name(draft_name())
        mode = 0o600 if self._kind.private else 0o666
        try:
            with _explained(self.path):
                target.parent.mkdir(parents=True, exist_ok=True)
                with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                    yield file
                self._check_existing()  # the work may have been long
                draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()

    def take(self, draft: Path) -> None:
        """Moves a finished file into place. It must be in the same folder, or one inside it."""
        with _explained(self.path):
            draft.replace(self.path)

    def _target(self) -> Path:
        return Path(os.path.realpath(self.path))

    def _check_existing(self) -> None:
        try:
            found = self.path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return
        if not stat.S_ISREG(found.st_mode):
            if stat.S_ISDIR(found.st_mode):
                raise self._refusal(Message("destination.is_a_folder", "{path} is a folder. Name a file for {kind}."))
            raise self._refusal(
                Message("destination.not_a_file", "{path} is not an ordinary file. Name a file for {kind}.")
            )
        if found.st_size:
            self._check_kind()
        try:
            self.path.open("r+b").close()
        except PermissionError:
            raise self._refusal(
                Message(
                    "destination.in_use",
                    "Cannot write {path}: it is read-only, or open in another program such as Excel. Close it, or "
                    "choose another name.",
                )
            ) from None

    def _check_kind(self) -> None:
        if self._kind.recognises is None:
            raise self._refusal(
                Message("destination.exists", "{path} already exists, and was left as it is. Choose another name.")
            )
        if not self._kind.recognises(self.path):
            raise self._refusal(
                Message(
                    "destination.of_another_kind",
                    "{path} already exists, and is not {kind} as vwem writes it. It was left as it is. Write "
                    "somewhere else, or move that file away.",
                )
            )

    def _refusal(self, message: Message) -> Refusal:
        return Refusal(message.filled(path=str(self.path), kind=self._kind.name))


def draft_name() -> str:
    return f".{token_hex(8)}.part"


def check_folder(folder: Path) -> None:
    """Tries the folder, or the nearest one above it that exists, since only a trial is sure on a network share."""
    nearest = next((place for place in (folder, *folder.parents) if os.path.lexists(place)), folder)
    if nearest.is_file():
        raise Refusal(
            Message(
                "destination.file_for_folder",
                "Cannot write in {folder}: {file} is a file, and not a folder.",
                folder=str(folder),
                file=str(nearest),
            )
        )
    trial = nearest / draft_name()
    try:
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise Refusal(
            Message(
                "destination.folder_unwritable",
                "Cannot write in the folder {folder}: {cause}. Choose another folder.",
                folder=str(nearest),
                cause=_cause(error),
            )
        ) from None


def _cause(error: OSError) -> Text:
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return Message("destination.no_permission", "it is read-only, or you have no permission")
    return str(error.strerror or error)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """The system's own message would name the hidden draft."""
    try:
        yield
    except OSError as error:
        raise Refusal(
            Message("destination.unwritable", "Cannot write {path}: {cause}.", path=str(path), cause=_cause(error))
        ) from None
