"""Chooses a writer by a file's ending, and saves what it writes."""

from collections.abc import Sequence
from pathlib import Path

from api.writers.destinations.documents import Subject, document_kind
from api.writers.documents.excel import xlsx
from api.writers.documents.model import Document, Lang
from api.writers.documents.pdf import pdf
from domain.errors import Refusal
from domain.messages import Message, label
from ledger.files.destination import Destination

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "xml": "application/xml",
}
PRINTED = ("xlsx", "pdf")


def format_of(name: str | Path, allowed: Sequence[str] = PRINTED) -> str:
    """`name` is a file's name, or a bare ending such as `pdf`."""
    if (ending := str(name).rpartition(".")[2].lower()) not in allowed:
        wrong = Message("document.cannot_write_name", "Cannot write {name!r}: the name must end in {endings}.")
        raise Refusal(wrong.filled(name=Path(name).name[:120], endings=either([f".{known}" for known in allowed])))
    return ending


def either(choices: Sequence[str]) -> Message:
    return label("{first} or {last}", first=list(choices[:-1]), last=choices[-1])


def language(name: str) -> Lang:
    if name not in ("vi", "en"):
        raise Refusal(
            Message("document.not_language_here", "{name!r} is not a language here. Choose vi or en.", name=name[:20])
        )
    return "vi" if name == "vi" else "en"


def render(document: Document, ending: str) -> bytes:
    return pdf(document) if format_of(ending) == "pdf" else xlsx(document)


def document_destination(path: Path, subject: Subject | None, allowed: Sequence[str] = PRINTED) -> Destination:
    format_of(path, allowed)
    return Destination(path, document_kind(subject))


def save(content: bytes, path: Path) -> None:
    Destination(path, document_kind()).write(content)


def write(document: Document, path: Path | Destination) -> None:
    destination = path if isinstance(path, Destination) else document_destination(path, None)
    destination.write(render(document, format_of(destination.path)))
