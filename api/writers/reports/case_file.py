"""A dispute's case file: one zip file of a PDF, the evidence, and their digests."""

import hashlib
import re
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO

from api.layouts import view
from api.writers.documents.formats import render
from api.writers.documents.model import Cell, Document, Fact, Table
from domain.billing.dispute_steps import EvidenceAttached
from domain.billing.disputes import Dispute
from domain.market_time import Span
from domain.messages import Message, Term, Text, joined, label, verbatim
from ledger.files.destination import FileKind
from ledger.store import Head

MOST_ROWS = 2_000  # of one table in the PDF
DIGESTS = "SHA256SUMS"
_MARK = b"vwem-ledger case file"


def _is_case_file(path: Path) -> bool:
    """One to which somebody has added a paper is no longer ours to replace."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open(DIGESTS) as digests:
            return archive.comment == _MARK and digests.read(2**20).count(b"\n") == len(archive.namelist()) - 1
    except (zipfile.BadZipFile, KeyError, NotImplementedError, RuntimeError):
        return False


CASE_FILE = FileKind(label("a case file"), _is_case_file)


def plain_name(evidence: EvidenceAttached) -> str:
    """A name came from another party, so it is made plain, and its digest keeps it from replacing any other file."""
    name = re.sub(r"[^\w.-]", "_", evidence.name)[-60:]
    return f"{evidence.digest[:12]}-{name}"


def case_document(dispute: Dispute, blocks: Iterable[view.Block], names: Mapping[str, str], head: Head) -> Document:
    facts: list[Fact] = [(party, names[party]) for party in dispute.parties if party in names]
    opening: list[Text] = []
    tables: list[Table] = []
    notices: list[Text] = []
    for block in blocks:
        match block:
            case view.Details():
                facts += [(name, _cell(value)) for name, value in block.items]
            case view.Table():
                tables.append(
                    _within_bounds(Table(block.title, block.columns, [[*map(_cell, row)] for row in block.rows]))
                )
            case view.Lines():
                tables.append(_within_bounds(Table(block.title, [label("Words")], [[line] for line in block.items])))
            case view.Notices():
                notices += block.items
            case Message():
                opening.append(block)
    return Document(
        label("THE CASE FILE OF A DISPUTE"),
        subtitle=dispute.id,
        facts=facts,
        opening=opening,
        tables=tables,
        notices=notices,
        provenance=[(label("Ledger position"), str(head.position)), (label("Hash of the chain"), head.hash)],
        footer=dispute.title,
    )


def _within_bounds(table: Table) -> Table:
    if len(table.rows) <= MOST_ROWS:
        return table
    cut = label("The first {shown:,} of {count:,} rows are shown.", shown=MOST_ROWS, count=len(table.rows))
    return replace(table, rows=table.rows[:MOST_ROWS], note=cut)


def _cell(shown: view.Cell) -> Cell:
    value = shown.text if isinstance(shown, view.Link) else shown
    if isinstance(value, str) and re.fullmatch("[0-9a-f]{64}", value):
        return joined([value[:32], value[32:]])  # so that a digest can wrap
    return verbatim(value) if isinstance(value, Span | Term) else value


def pack(file: IO[bytes], name: str, document: Document, evidence: Iterable[tuple[str, bytes]]) -> None:
    """`sha256sum -c SHA256SUMS` checks what was unpacked."""
    digests = []
    with zipfile.ZipFile(file, "w") as archive:

        def add(path: str, content: bytes) -> None:
            archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
            digests.append(f"{hashlib.sha256(content).hexdigest()}  {path}\n")

        add(f"{name}.pdf", render(document, "pdf"))
        for file_name, content in evidence:
            add(f"evidence/{file_name}", content)
        add(DIGESTS, "".join(digests).encode())
        archive.comment = _MARK
