"""Finds the files of an import in its paths, folders and zip files."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from api.readers.grid import at_place
from api.readers.limits import MOST_FILE_BYTES, MOST_FILES, MOST_IMPORT_BYTES, MOST_ZIP_DEPTH
from domain.errors import Refusal
from domain.messages import Message, Text

_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".zip")
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/workbook.bin", "mimetype"}
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
_NO_SUCH_FILE = Message("file.missing", "there is no such file or folder.")
_SKIPPED = Message("file.skipped", "skipped, because it is not a CSV file, a workbook or a zip file.")
_DAMAGED = Message("zip.damaged", "it is damaged, cut short or locked with a password. Save it again.")
_UNPACKED = Message("zip.unpacked", "{file}, unpacked,")


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    may_be_notes: bool = False  # a .txt that lay in a folder, and that nobody named


@dataclass
class Gathering:
    """Hands out one file at a time, and counts them against the limits."""

    notices: list[Text]
    problems: list[Text]
    files: int = 0
    size: int = 0
    seen: set[Path] = field(default_factory=set)

    def from_paths(self, paths: Iterable[Path]) -> Iterator[File]:
        listed = [found for path in paths for found in self._listed(path)]
        for path, name, in_folder in listed:
            try:
                data = path.read_bytes()
            except OSError as error:
                self._cannot_open(name, error)
            else:
                yield from self._unpacked(File(name, data, in_folder and name.lower().endswith(".txt")))

    def from_uploads(self, uploads: Iterable[tuple[str, bytes]]) -> Iterator[File]:
        for upload in uploads if isinstance(uploads, Iterable) else [uploads]:
            if not isinstance(upload, tuple | list) or [type(part) for part in upload] != [str, bytes]:
                raise Refusal(Message("upload.unfit", "An upload must be a file's name and its bytes."))
            name, data = upload
            self.count(printable_name(name), len(data))
            yield from self._unpacked(File(printable_name(name), data))

    def count(self, name: Text, size: int) -> None:
        self.files = self.files + 1
        self.size = self.size + size
        if size > MOST_FILE_BYTES:
            raise Refusal(
                Message(
                    "file.too_large",
                    "{file} is larger than the limit of {most:,} MB for a file. Split it.",
                    file=name,
                    most=MOST_FILE_BYTES >> 20,
                )
            )
        if self.size > MOST_IMPORT_BYTES or self.files > MOST_FILES:
            raise Refusal(
                Message(
                    "import.too_large",
                    "With {file}, the import is past its limit of {size:,} MB "
                    "unpacked, or {files:,} files. Import it in parts.",
                    file=name,
                    size=MOST_IMPORT_BYTES >> 20,
                    files=MOST_FILES,
                )
            )

    def _listed(self, path: Path) -> Iterator[tuple[Path, str, bool]]:
        """Names are kept from the folder down, so that the ledger holds nobody's home directory."""
        try:
            in_folder = path.is_dir()
            for file in sorted(path.rglob("*")) if in_folder else [path]:
                name = printable_name(file.relative_to(path).as_posix() if in_folder else path.name or str(path))
                if in_folder and (file.is_dir() or not self._is_wanted(name)):
                    continue
                if not file.is_file():
                    self.problems.append(at_place(printable_name(str(file)), _NO_SUCH_FILE))
                elif (resolved := file.resolve()) not in self.seen:
                    self.seen.add(resolved)
                    self.count(name, file.stat().st_size)
                    yield file, name, in_folder
        except (OSError, ValueError) as error:
            self._cannot_open(printable_name(str(path)), error)

    def _cannot_open(self, name: str, error: Exception) -> None:
        cause = Message(
            "file.cannot_open",
            "it cannot be opened ({error}). If a spreadsheet has it open, close it.",
            error=str(getattr(error, "strerror", None) or error),
        )
        self.problems.append(at_place(name, cause))

    def _is_wanted(self, name: str) -> bool:
        if any(part.startswith((".", "~$", "__MACOSX")) and part.strip(".") for part in name.split("/")):
            return False
        if not name.lower().endswith(_ENDINGS):
            self.notices.append(at_place(name, _SKIPPED))
        return name.lower().endswith(_ENDINGS)

    def _unpacked(self, file: File, depth: int = 0) -> Iterator[File]:
        if not file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield file
            return
        try:
            with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
                yield from self._members(file, archive, depth)
        except ZIP_FAULTS:
            self.problems.append(at_place(file.name, _DAMAGED))

    def _members(self, file: File, archive: zipfile.ZipFile, depth: int) -> Iterator[File]:
        members = sorted((member for member in archive.infolist() if not member.is_dir()), key=lambda m: m.filename)
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            # Only these two are unpacked a piece at a time, which is what makes the stated sizes binding.
            raise Refusal(
                Message(
                    "zip.unusual",
                    "{file} is packed by an unusual method. Zip it again with the usual one (Deflate).",
                    file=file.name,
                )
            )
        if _WORKBOOK_PARTS & set(archive.namelist()):
            self.count(_UNPACKED.filled(file=file.name), sum(member.file_size for member in members))
            yield file
            return
        if depth >= MOST_ZIP_DEPTH:
            raise Refusal(
                Message(
                    "zip.too_deep",
                    "{file} is past the limit of {most} zip files inside each other. Unpack it.",
                    file=file.name,
                    most=MOST_ZIP_DEPTH,
                )
            )
        named = [(f"{file.name}/{printable_name(member.filename)}", member) for member in members]
        wanted = [(name, member) for name, member in named if self._is_wanted(name)]
        for name, member in wanted:
            self.count(_UNPACKED.filled(file=name), member.file_size)
        for name, member in wanted:
            yield from self._unpacked(File(name, unzipped(archive, member), name.lower().endswith(".txt")), depth + 1)


def unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never more than the size that the archive states. One that understates it fails its checksum."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def printable_name(name: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", name.replace("\\", "/"))[-300:]
