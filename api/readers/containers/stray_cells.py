"""A space typed far from the table would make python-calamine allot every cell up to it."""

import io
import re
import zipfile

from api.readers.containers.files import unzipped
from api.readers.containers.hidden_faults import sheet_extent

_SMALL_BYTES = 8 * 2**20  # a sheet with more XML than this is not mostly empty
_WORTH_CELLS = 100_000
_STRINGS = "xl/sharedStrings.xml"
_STRING = re.compile(rb"<si\b[^<>]*?(?:/>|>(.*?)</si>)", re.DOTALL)
_TEXT_CELL = re.compile(rb"""<c\s[^<>]*\bt=["'](s|str|inlineStr)["'][^<>]*(?<!/)>(.*?)</c>""", re.DOTALL)
_TAG = re.compile(rb"<[^<>]*>")


def without_stray_blanks(data: bytes) -> bytes:
    """The same workbook, less the cells that hold only spaces in any sheet that is mostly empty."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (each for each in archive.infolist() if each.filename.startswith("xl/worksheets/sheet"))
        small = {each.filename: unzipped(archive, each) for each in sheets if each.file_size < _SMALL_BYTES}
        sparse = {name: xml for name, xml in small.items() if name.endswith(".xml") and _is_sparse(xml)}
        if not sparse:
            return data
        strings = unzipped(archive, archive.getinfo(_STRINGS)) if _STRINGS in archive.namelist() else b""
        blanks = {b"%d" % at for at, found in enumerate(_STRING.finditer(strings)) if not _text(found[1] or b"")}

        def kept(cell: re.Match[bytes]) -> bytes:
            is_blank = _text(cell[2]) in blanks if cell[1] == b"s" else not _text(cell[2])
            return b"" if is_blank else cell[0]

        with zipfile.ZipFile(trimmed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for member in archive.infolist():
                xml = sparse.get(member.filename)
                copy.writestr(member.filename, _TEXT_CELL.sub(kept, xml) if xml else unzipped(archive, member))
    return trimmed.getvalue()


def _is_sparse(xml: bytes) -> bool:
    width, height = sheet_extent(xml)
    return width * height > max(len(xml), _WORTH_CELLS)


def _text(xml: bytes) -> bytes:
    return _TAG.sub(b"", xml).strip()
