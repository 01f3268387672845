"""What python-calamine does not tell: it reads an error cell as an empty one, and allots memory for any extent."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from html import unescape

from api.readers.cells.words import UNCALCULATED
from api.readers.containers.files import unzipped
from api.readers.containers.xls_faults import Faults, xls_faults
from api.readers.grid import at_place, column_letter
from api.readers.limits import MOST_WORKBOOK_CELLS
from domain.errors import Refusal
from domain.messages import Message

_CELL = rb"<(?:\w+:)?c\s"
_REFERENCE = rb"""\br=["']([A-Za-z]+)([0-9]+)["']"""
_HOLDS_A_VALUE = re.compile(_CELL + rb"[^<>]*?" + _REFERENCE + rb"[^<>]*(?<!/)>")
_UNPLACED = re.compile(rb"<(?:\w+:)?c(?=[\s>])(?![^<>]*\br=)")
_ERROR = re.compile(
    _CELL + rb"""(?=[^<>]*\bt=["']e["'])([^<>]*)>(?:\s*<(?:\w+:)?f\b[^<]*(?:</[\w:]+>)?)?([^/]{0,60})"""
)
_NO_VALUE = re.compile(
    _CELL + rb"""(?![^<>]*\bt=["']str["'])([^<>]*)>\s*<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?\s*"""
    rb"(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)
_SAVED_AS_ZERO = re.compile(
    _CELL + rb"([^<>]*)>\s*<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?\s*<(?:\w+:)?v>0(?:\.0+)?</(?:\w+:)?v>"
)


def faults_of(name: str, data: bytes) -> dict[int, Faults]:
    """For each sheet, by its index."""
    if not data.startswith(b"PK"):
        return xls_faults(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {member.filename.replace("\\", "/").lower(): member for member in archive.infolist()}
        if "xl/workbook.xml" not in parts:
            raise Refusal(
                at_place(
                    name, Message("workbook.other_document", "it is not a workbook. Save its table as .xlsx or CSV.")
                )
            )
        book, links = (unzipped(archive, parts[part]) for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"))
        sheets = _sheet_parts(book, links)
        if len(set(sheets)) < len(sheets):
            raise ValueError("two sheets share one part")
        checked = _within_the_limit(name, (unzipped(archive, parts[part]) for part in sheets))
        # A program that cannot work formulas out saves them as 0, and asks the spreadsheet to do so on opening.
        uncalculated = any(about.get("fullCalcOnLoad") in ("1", "true") for about in _elements(book, b"calcPr"))
        return {index: _xlsx_faults(xml, uncalculated) for index, xml in enumerate(checked)}


def _elements(xml: bytes, tag: bytes) -> list[dict[str, str]]:
    return [
        {key.decode(): unescape(value.decode()) for key, _, value in re.findall(rb"""(\w+)=(["'])(.*?)\2""", element)}
        for element in re.findall(rb"<(?:\w+:)?" + tag + rb"""\s((?:[^<>"]|"[^"<]*"){0,2000})>""", xml)
    ]


def _sheet_parts(book: bytes, links: bytes) -> list[str]:
    targets = {link["Id"]: link["Target"].lower().lstrip("/") for link in _elements(links, b"Relationship")}
    return ["xl/" + targets[sheet["id"]].removeprefix("xl/") for sheet in _elements(book, b"sheet") if sheet["id"]]


def _within_the_limit(name: str, sheets: Iterable[bytes]) -> Iterator[bytes]:
    cells = 0
    for xml in sheets:
        width, height = _extent(xml)
        if (cells := cells + width * height) > MOST_WORKBOOK_CELLS:
            cause = Message(
                "workbook.far_cell",
                "a sheet reaches to {cell}, which takes the workbook past the limit of {most:,} "
                "cells. Delete stray cells far from the table, or save it as CSV.",
                cell=f"{column_letter(width - 1)}{height}",
                most=MOST_WORKBOOK_CELLS,
            )
            raise Refusal(at_place(name, cause))
        yield xml


def _xlsx_faults(xml: bytes, uncalculated: bool) -> Faults:
    faults = {}
    for cell in _ERROR.finditer(xml) if b'"e"' in xml or b"'e'" in xml else ():
        shown = re.search(rb"#(N|REF!|VALUE!|DIV|NAME\?|NUM!)(?=<|$)", cell[2])
        text = shown[0].decode() if shown else "#ERROR!"
        faults[_position(cell[1])] = {"#N": "#N/A", "#DIV": "#DIV/0!"}.get(text, text)
    if b"<f" in xml or b":f" in xml:
        for pattern in (_NO_VALUE, _SAVED_AS_ZERO) if uncalculated else (_NO_VALUE,):
            faults |= {_position(cell[1]): UNCALCULATED for cell in pattern.finditer(xml)}
    return faults


def _position(attributes: bytes) -> tuple[int, int]:
    [(letters, row)] = re.findall(_REFERENCE, attributes)
    return int(row) - 1, _column(letters)


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[:-9:-1])) - 1


def _extent(xml: bytes) -> tuple[int, int]:
    columns = {b"A"}
    rows = {b"1"}
    for cell in _HOLDS_A_VALUE.finditer(xml):
        columns.add(cell[1])
        rows.add(cell[2])
    width = max(map(_column, columns)) + 1
    height = max(map(int, rows))
    if _UNPLACED.search(xml):  # a cell with no reference stands just after the one before it
        pieces = re.split(rb"<(?:\w+:)?row\b", xml)
        width += max(len(_UNPLACED.findall(piece)) for piece in pieces)
        stated = [int(found[1]) for piece in pieces if (found := re.match(rb"""[^<>]*?\br=["']([0-9]+)""", piece))]
        height = max(height, *stated, 0) + len(pieces) - len(stated)
    return width, height
