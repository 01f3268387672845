"""The errors, uncalculated formulas, merged cells and extent of an .ods workbook's sheets."""

from xml.parsers import expat

from api.readers.cells.words import UNCALCULATED
from api.readers.containers.unseen import Extents, Unseen

_CELLS = ("table:table-cell", "table:covered-table-cell")
_MOST_REPEATS = 2**24  # far past a spreadsheet's last row


def ods_unseen(content: bytes, extents: Extents) -> dict[int, Unseen]:
    walk = _Walk(extents)
    parser = expat.ParserCreate()
    parser.StartElementHandler = walk.start
    parser.EndElementHandler = walk.end
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.Parse(content, True)
    return dict(enumerate(walk.sheets))


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a workbook declares no entities")


def _count(attributes: dict[str, str], name: str) -> int:
    if not 1 <= (count := int(attributes.get(f"table:number-{name}", 1))) <= _MOST_REPEATS:
        raise ValueError(name)
    return count


class _Walk:
    """Equal rows and cells are stored once, with a count."""

    def __init__(self, extents: Extents) -> None:
        self.sheets: list[Unseen] = []
        self._extents = extents
        self._rows = range(0)
        self._column = 0
        self._width = 0
        self._height = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheets.append(Unseen())
            self._rows = range(0)
            self._width = 0
            self._height = 0
        elif tag == "table:table-row":
            self._rows = range(self._rows.stop, self._rows.stop + _count(attributes, "rows-repeated"))
            self._column = 0
        elif tag in _CELLS:
            columns = range(self._column, self._column + _count(attributes, "columns-repeated"))
            self._column = columns.stop
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._add_value(attributes, columns)

    def end(self, tag: str) -> None:
        if tag == "table:table":
            self._extents.add(self._width, self._height)

    def _add_value(self, attributes: dict[str, str], columns: range) -> None:
        self._width = max(self._width, columns.stop)
        self._height = self._rows.stop
        self._extents.check(self._width, self._height)
        sheet = self.sheets[-1]
        sheet.has_durations |= "office:time-value" in attributes
        if fault := _fault(attributes):
            sheet.faults |= {(row, column): fault for row in self._rows for column in columns}
        if (spanned := _count(attributes, "rows-spanned")) > 1:
            sheet.merges.append(((self._rows.start, columns.start), (self._rows.start + spanned - 1, columns.start)))


def _fault(attributes: dict[str, str]) -> str:
    if "error" in (attributes.get("calcext:value-type"), attributes.get("office:value-type")):
        return "#ERROR!"
    return UNCALCULATED if "table:formula" in attributes and "office:value-type" not in attributes else ""
