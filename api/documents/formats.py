"""Chooses a writer by a file's ending, and saves what it writes."""

from collections.abc import Sequence
from pathlib import Path
from secrets import token_hex

from api.documents.excel import xlsx
from api.documents.model import Document, Lang
from api.documents.pdf import pdf
from domain.errors import Refusal

MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "xml": "application/xml",
}
PRINTED = ("xlsx", "pdf")


def format_of(name: str | Path, allowed: Sequence[str] = PRINTED) -> str:
    """`name` is a file's name, or a bare ending such as `pdf`."""
    if (ending := str(name).rpartition(".")[2].lower()) not in allowed:
        endings = " or ".join(f".{known}" for known in allowed)
        raise Refusal(f"Cannot write {Path(name).name[:120]!r}: the name must end in {endings}.")
    return ending


def language(name: str) -> Lang:
    if name not in ("vi", "en"):
        raise Refusal(f"{name[:20]!r} is not a language here. Choose vi or en.")
    return "vi" if name == "vi" else "en"


def render(document: Document, ending: str) -> bytes:
    return pdf(document) if format_of(ending) == "pdf" else xlsx(document)


def save(content: bytes, path: Path) -> None:
    """The file is replaced whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{token_hex(8)}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        raise type(error)(error.errno, error.strerror, str(path)) from None
    finally:
        unfinished.unlink(missing_ok=True)


def write(document: Document, path: Path) -> None:
    save(render(document, format_of(path)), path)
