"""Workbooks saved as .ods and .xlsb, written here from the formats' specifications."""

import struct

import pytest

from tests.readers.saving import as_zip, cells, read, refusal

HEADER = ["meter", "date", "interval", "export_kwh", "import_kwh"]
ERROR = object()


def as_ods(rows, gap=0):
    def cell(value):
        if value is ERROR:
            return '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"/>'
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    lines = [f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows]
    if gap:
        lines.insert(1, f'<table:table-row table:number-rows-repeated="{gap}"><table:table-cell/></table:table-row>')
    table = f'<table:table table:name="A">{"".join(lines)}</table:table>'
    return as_zip(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{table}</office:document-content>",
        }
    )


def as_xlsb(rows, gap=0):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if value is ERROR:
            return record(3, place + b"\x07")
        return record(6, place + text(value)) if isinstance(value, str) else record(5, place + struct.pack("<d", value))

    data = b"".join(
        record(0, struct.pack("<I", number and number + gap) + bytes(13)) + b"".join(map(cell, range(9), row))
        for number, row in enumerate(rows)
    )
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheets = record(156, bytes(8) + text("rId1") + text("A")) + record(144)
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
    return as_zip(
        {
            "xl/workbook.bin": record(131) + sheets + record(157, bytes(26)) + record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/worksheets/sheet1.bin": record(129) + size + record(145) + data + record(146) + record(130),
        }
    )


@pytest.mark.parametrize("save", [as_ods, as_xlsb])
def test_values_are_read_and_an_error_is_no_empty_cell(save):
    row = ["001", "2026-10-05", 1, 5.5]
    assert cells(read(save([HEADER, [*row, 2]]))) == {("001", "2026-10-05", 1): (5_500, 2_000)}
    assert "row 2, column import_kwh: '#ERROR!'" in refusal(save([HEADER, [*row, ERROR]]))
    assert "past the limit" in refusal(save([HEADER, row], gap=10**7))
