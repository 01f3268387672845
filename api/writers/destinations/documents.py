"""How a PDF, workbook or e-invoice that any release wrote is known. One that was since edited or signed is not."""

import re
import zipfile
import zlib
from pathlib import Path
from typing import Literal

from ledger.files.destination import FileKind

Subject = Literal[
    "report", "statement", "invoice", "audit", "reconciliation", "estimates", "papers", "sample", "letter"
]

# Each subject's name, and words that its titles have in every release.
_SUBJECTS: dict[Subject, tuple[str, str]] = {
    "statement": (
        "a statement",
        "BẢNG KÊ T|XÁC NHẬN SỰ KIỆN|THANH TOÁN SAI KHÁC|THÔNG TIN VẬN HÀNH"
        "|SETTLEMENT STATEMENT|ELECTRICITY BILL|OF EVENTS|CONTRACT DIFFERENCE|OPERATING INFORMATION",
    ),
    "report": ("a periodic report", "^BÁO CÁO|^REPORT "),
    "invoice": ("an invoice", "HÓA ĐƠN|ĐỀ NGHỊ THANH TOÁN|INVOICE|PAYMENT REQUEST"),
    "audit": ("an audit report", "KIỂM TRA|AUDIT(?! WORKING| SAMPLE)"),
    "reconciliation": ("a reconciliation report", "ĐỐI SOÁT|RECONCILIATION"),
    "estimates": ("a list of estimates", "ƯỚC TÍNH|ESTIMATED"),
    "letter": ("a letter", "CÔNG VĂN"),
    "papers": ("working papers", "GIẤY TỜ LÀM VIỆC|WORKING PAPERS"),
    "sample": ("an audit sample", "MẪU KIỂM TOÁN|AUDIT SAMPLE"),
}
_DOCUMENT_YEAR = 2000  # a workbook's dates are fixed, and any program that saves it moves one of them
_PDF_TITLE = re.compile(rb"<dc:title><rdf:Alt><rdf:li[^>]*>([^<]*)")
_XML_DRAFT = "<!-- Dự thảo chưa ký số. An unsigned draft".encode()
_LARGEST_BYTES = 2**27


def document_kind(subject: Subject | None = None) -> FileKind:
    """With no subject, any of our documents."""

    def recognises(path: Path) -> bool:
        title = _title_of(path)
        if title is None or subject is None:
            return title is not None
        return re.search(_SUBJECTS[subject][1], title.upper()) is not None

    return FileKind(_SUBJECTS[subject][0] if subject else "a document", recognises)


def _title_of(path: Path) -> str | None:
    ending = path.suffix.lower()
    if ending in (".xlsx", ".docx"):
        return workbook_title(path, _DOCUMENT_YEAR)
    if path.stat().st_size > _LARGEST_BYTES:
        return None
    return _pdf_title(path.read_bytes()) if ending == ".pdf" else _einvoice_title(path.read_bytes())


def workbook_title(path: Path, year: int) -> str | None:
    """None unless the workbook still has the fixed dates that it was written with."""
    try:
        with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as member:
            properties = member.read(2**16).decode(errors="replace")
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, NotImplementedError, RuntimeError, ValueError):
        return None
    dates = re.findall(r"<dcterms:(?:created|modified)[^>]*>([^<]*)", properties)
    title = re.search(r"<dc:title>([^<]*)", properties)
    return title[1] if title and dates == [f"{year}-01-01T00:00:00Z"] * 2 else None


def _pdf_title(content: bytes) -> str | None:
    """A signature or a comment is added after the first end, or comes with a date."""
    is_ours = content.startswith(b"%PDF") and b"/Creator(Typst" in content
    is_changed = content.count(b"%%EOF") != 1 or re.search(rb"/(CreationDate|ModDate|ByteRange|Annots)\b", content)
    title = _PDF_TITLE.search(content)
    return title[1].decode(errors="replace") if is_ours and title and not is_changed else None


def _einvoice_title(content: bytes) -> str | None:
    is_signed = re.search(rb"<(\w+:)?(Signature|MCCQT)\b", content)
    return "INVOICE" if _XML_DRAFT in content[:200] and not is_signed else None
