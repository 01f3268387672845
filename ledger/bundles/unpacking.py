"""Reads a bundle, which may come from anyone. Nothing in it is written to disk."""

import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING

from domain.errors import DamagedLedger, Refusal
from domain.market_time import Span
from domain.messages import Action, Message
from ledger.bundles.contents import CHAIN, EVENTS, MANIFEST, MOST_BYTES, MOST_LINE_BYTES, VERSION, Manifest
from ledger.bundles.events import BundledEvent
from ledger.store.chain import Header, heading_of
from projections.dependencies.timeline import Heading
from projections.replay import Fault

if TYPE_CHECKING:
    from zipfile import ZipFile

Origin = str | os.PathLike[str] | IO[bytes]
MOST_RATIO = 200  # unpacked to packed. Hashes do not compress, so a bundle's is below 20
_END_BYTES = 2**16  # where a zip lists its files
_NOT_A_BUNDLE = Message(
    "bundle.not_a_bundle", "This is not an audit bundle. Give a file that {export} wrote.", export=Action("export")
)


class DamagedBundle(Exception):
    def __init__(self, message: Message, position: int | None = None) -> None:
        self.fault = Fault(position, "bundle", message)


@contextmanager
def _zip_errors() -> Iterator[None]:
    from zipfile import BadZipFile

    try:
        yield
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError) as error:
        raise DamagedBundle(
            Message("bundle.cut_short", "The file is damaged or cut short ({cause})", cause=str(error)[:120])
        ) from None


@contextmanager
def unpacking(origin: Origin) -> Iterator["Unpacked"]:
    from zipfile import ZipFile

    if isinstance(origin, str | os.PathLike):
        with Path(origin).open("rb") as file, unpacking(file) as unpacked:
            yield unpacked
        return
    origin.seek(0)
    start = origin.read(256)
    origin.seek(max((size := origin.seek(0, os.SEEK_END)) - _END_BYTES, 0))
    if not any(name.encode() in edge for edge in (start, origin.read()) for name in (MANIFEST, CHAIN)):
        raise Refusal(_NOT_A_BUNDLE)
    with _zip_errors():
        archive = ZipFile(origin)
    with archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_RATIO * size:
            raise Refusal(
                Message(
                    "bundle.ratio_too_high",
                    "The bundle unpacks to over {most} times its size, which is the limit.",
                    most=MOST_RATIO,
                )
            )
        yield Unpacked(archive)


class Unpacked:
    def __init__(self, archive: "ZipFile") -> None:
        self._archive = archive
        if sorted(archive.namelist()) != sorted(MOST_BYTES):
            raise DamagedBundle(
                Message(
                    "bundle.other_members",
                    "A bundle holds {names} and nothing else, and this one does not",
                    names=list(MOST_BYTES),
                )
            )
        for member in archive.infolist():
            if member.file_size > (most := MOST_BYTES[member.filename]):
                raise Refusal(
                    Message(
                        "bundle.member_too_large",
                        "The bundle's {name} unpacks to over {most:,} bytes, which is the limit.",
                        name=member.filename,
                        most=most,
                    )
                )
            if member.compress_type not in (0, zlib.DEFLATED):  # other methods unpack without any bound
                raise DamagedBundle(
                    Message(
                        "bundle.repacked",
                        "The bundle's {name} was packed again, by another method",
                        name=member.filename,
                    )
                )
        self.manifest, self.month = self._manifest()

    def _lines(self, name: str) -> Iterator[bytes]:
        with _zip_errors(), self._archive.open(name) as member:
            for line in iter(partial(member.readline, MOST_LINE_BYTES), b""):
                if len(line) >= MOST_LINE_BYTES:
                    raise DamagedBundle(
                        Message("bundle.line_too_long", "A line of {name} is longer than any event", name=name)
                    )
                yield line.removesuffix(b"\n")

    def _manifest(self) -> tuple[Manifest, Span]:
        content = b"".join(self._lines(MANIFEST))
        try:
            if (version := json.loads(content)["version"]) == VERSION:
                manifest = Manifest.model_validate_json(content)
                return manifest, Span.parse_month(manifest.month)
        except (ValueError, KeyError, TypeError, RecursionError, Refusal):
            raise DamagedBundle(
                Message("bundle.manifest_altered", "The bundle's {name} was altered, and cannot be read", name=MANIFEST)
            ) from None
        raise Refusal(
            Message(
                "bundle.version_unknown",
                "This bundle has version {version}, and this release reads {known}. Upgrade it.",
                version=str(version)[:20],
                known=VERSION,
            )
        )

    def events(self) -> Iterator[BundledEvent]:
        lines = self._lines(EVENTS)
        position = 0
        while frame := list(islice(lines, 4)):
            header, heading = _parsed(frame[1] if len(frame) == 4 else b"", EVENTS, position)
            position = header.position
            yield BundledEvent(heading, header, b"\n".join(frame))

    def links(self) -> Iterator[tuple[str, bytes, Header, Heading]]:
        """Each event's body digest and header, in the order of the chain."""
        position = 0
        for line in self._lines(CHAIN):
            digest, _, text = line.partition(b" ")
            header, heading = _parsed(text, CHAIN, position)
            position = header.position
            yield digest.decode(errors="replace"), text, header, heading


def _parsed(line: bytes, name: str, after: int) -> tuple[Header, Heading]:
    try:
        return (header := Header.parse(line)), heading_of(header)
    except (ValueError, RecursionError, DamagedLedger):
        message = Message(
            "bundle.member_altered",
            "{name} was altered after position {position}, and cannot be read on",
            name=name,
            position=after,
        )
        raise DamagedBundle(message, after + 1) from None
