"""What python-calamine does not tell: it reads an error cell as an empty one, and allots memory for any extent."""

import io
import re
import zipfile
from collections.abc import Callable
from html import unescape

from api.readers.cells.words import UNCALCULATED
from api.readers.containers.files import unzipped
from api.readers.containers.ods_faults import ods_unseen
from api.readers.containers.unseen import Extents, Faults, Unseen
from api.readers.containers.xls_faults import xls_faults
from api.readers.containers.xlsb_faults import xlsb_links, xlsb_unseen
from api.readers.grid import at_place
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
_NEARLY_ONE = re.compile(_CELL + rb"([^<>]*\br=[^<>]*)>(?:<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?)?<(?:\w+:)?v>0\.9{8}")


def unseen_in(name: str, data: bytes) -> dict[int, Unseen]:
    """For each sheet, by its index."""
    if not data.startswith(b"PK"):
        return {index: Unseen(faults) for index, faults in xls_faults(data).items()}
    extents = Extents(name)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {member.filename.replace("\\", "/").lower(): member for member in archive.infolist()}

        def part(path: str) -> bytes:
            return unzipped(archive, members[path])

        if "xl/workbook.xml" in members:
            return _xlsx_unseen(part, extents)
        if "xl/workbook.bin" in members:
            sheets = _sheet_parts(xlsb_links(part("xl/workbook.bin")), part("xl/_rels/workbook.bin.rels"))
            return {index: xlsb_unseen(part(sheet), extents) for index, sheet in enumerate(sheets)}
        if "mimetype" in members and b"spreadsheet" in part("mimetype"):
            return ods_unseen(part("content.xml"), extents)
    cause = Message("workbook.other_document", "it is not a workbook. Save its table as .xlsx or CSV.")
    raise Refusal(at_place(name, cause))


def _xlsx_unseen(part: Callable[[str], bytes], extents: Extents) -> dict[int, Unseen]:
    book = part("xl/workbook.xml")
    links = [sheet["id"] for sheet in _elements(book, b"sheet") if sheet["id"]]
    # A program that cannot work formulas out saves them as 0, and asks the spreadsheet to do so on opening.
    uncalculated = any(about.get("fullCalcOnLoad") in ("1", "true") for about in _elements(book, b"calcPr"))
    unseen = {}
    for index, xml in enumerate(map(part, _sheet_parts(links, part("xl/_rels/workbook.xml.rels")))):
        extents.add(*sheet_extent(xml))
        unseen[index] = Unseen(_xlsx_faults(xml, uncalculated), nearly_one=_nearly_one(xml))
    return unseen


def _elements(xml: bytes, tag: bytes) -> list[dict[str, str]]:
    return [
        {key.decode(): unescape(value.decode()) for key, _, value in re.findall(rb"""(\w+)=(["'])(.*?)\2""", element)}
        for element in re.findall(rb"<(?:\w+:)?" + tag + rb"""\s((?:[^<>"]|"[^"<]*"){0,2000})>""", xml)
    ]


def _sheet_parts(links: list[str], relationships: bytes) -> list[str]:
    targets = {link["Id"]: link["Target"].lower().lstrip("/") for link in _elements(relationships, b"Relationship")}
    parts = ["xl/" + targets[link].removeprefix("xl/") for link in links]
    if len(set(parts)) < len(parts):
        raise ValueError("two sheets share one part")
    return parts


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


def _nearly_one(xml: bytes) -> list[tuple[int, int]]:
    return [_position(cell[1]) for cell in _NEARLY_ONE.finditer(xml)] if b">0.99999999" in xml else []


def _position(attributes: bytes) -> tuple[int, int]:
    [(letters, row)] = re.findall(_REFERENCE, attributes)
    return int(row) - 1, _column(letters)


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters.upper()[:-9:-1])) - 1


def sheet_extent(xml: bytes) -> tuple[int, int]:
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
