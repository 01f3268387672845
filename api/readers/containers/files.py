"""Finds the files of an import in its paths, folders and zip files."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from api.readers.limits import MOST_FILE_BYTES, MOST_FILES, MOST_IMPORT_BYTES, MOST_ZIP_DEPTH
from domain.errors import Refusal

_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".zip")
_WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    may_be_notes: bool = False  # a .txt that lay in a folder, and that nobody named


@dataclass
class Gathering:
    """Hands out one file at a time, and counts them against the limits."""

    notices: list[str]
    problems: list[str]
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
        for name, data in uploads:
            self.count(_printable(name), len(data))
            yield from self._unpacked(File(_printable(name), data))

    def count(self, name: str, size: int) -> None:
        self.files, self.size = self.files + 1, self.size + size
        if size > MOST_FILE_BYTES:
            raise Refusal(f"{name} is larger than the limit of {MOST_FILE_BYTES >> 20:,} MB for a file. Split it.")
        if self.size > MOST_IMPORT_BYTES or self.files > MOST_FILES:
            limits = f"{MOST_IMPORT_BYTES >> 20:,} MB unpacked, or {MOST_FILES:,} files"
            raise Refusal(f"With {name}, the import is past its limit of {limits}. Import it in parts.")

    def _listed(self, path: Path) -> Iterator[tuple[Path, str, bool]]:
        """Names are kept from the folder down, so that the ledger holds nobody's home directory."""
        try:
            in_folder = path.is_dir()
            for file in sorted(path.rglob("*")) if in_folder else [path]:
                name = _printable(file.relative_to(path).as_posix() if in_folder else path.name or str(path))
                if in_folder and (file.is_dir() or not self._is_wanted(name)):
                    continue
                if not file.is_file():
                    self.problems.append(f"{_printable(str(file))}: there is no such file or folder.")
                elif (resolved := file.resolve()) not in self.seen:
                    self.seen.add(resolved)
                    self.count(name, file.stat().st_size)
                    yield file, name, in_folder
        except (OSError, ValueError) as error:
            self._cannot_open(_printable(str(path)), error)

    def _cannot_open(self, name: str, error: Exception) -> None:
        cause = getattr(error, "strerror", None) or error
        self.problems.append(f"{name}: it cannot be opened ({cause}). If a spreadsheet has it open, close it.")

    def _is_wanted(self, name: str) -> bool:
        if any(part.startswith((".", "~$", "__MACOSX")) and part.strip(".") for part in name.split("/")):
            return False
        if not name.lower().endswith(_ENDINGS):
            self.notices.append(f"{name}: skipped, because it is not a CSV file, a workbook or a zip file.")
        return name.lower().endswith(_ENDINGS)

    def _unpacked(self, file: File, depth: int = 0) -> Iterator[File]:
        if not file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield file
            return
        try:
            with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
                yield from self._members(file, archive, depth)
        except ZIP_FAULTS:
            self.problems.append(f"{file.name}: it is damaged, cut short or locked with a password. Save it again.")

    def _members(self, file: File, archive: zipfile.ZipFile, depth: int) -> Iterator[File]:
        members = sorted((member for member in archive.infolist() if not member.is_dir()), key=lambda m: m.filename)
        if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
            # Only these two are unpacked a piece at a time, which is what makes the stated sizes binding.
            raise Refusal(f"{file.name} is packed by an unusual method. Zip it again with the usual one (Deflate).")
        if _WORKBOOK_PARTS & set(archive.namelist()):
            self.count(f"{file.name}, unpacked,", sum(member.file_size for member in members))
            yield file
            return
        if depth >= MOST_ZIP_DEPTH:
            raise Refusal(f"{file.name} is past the limit of {MOST_ZIP_DEPTH} zip files inside each other. Unpack it.")
        named = [(f"{file.name}/{_printable(member.filename)}", member) for member in members]
        wanted = [(name, member) for name, member in named if self._is_wanted(name)]
        for name, member in wanted:
            self.count(f"{name}, unpacked,", member.file_size)
        for name, member in wanted:
            yield from self._unpacked(File(name, unzipped(archive, member), name.lower().endswith(".txt")), depth + 1)


def unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Never more than the size that the archive states. One that understates it fails its checksum."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _printable(name: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", name.replace("\\", "/"))[-300:]
