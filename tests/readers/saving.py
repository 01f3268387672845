"""Saves rows as people's programs do, and reads them back as plain values."""

import csv
import io
import unicodedata
import zipfile
from datetime import date, datetime

import pytest
import xlsxwriter
import xlwt

from api.readers import ReadOptions, read_uploads
from domain.errors import Refusal
from domain.facts.fact import Sheet

REGISTRY = {
    "participants": "participant,name,role\nGEN,Công ty Sông Xanh,generator\nSB,Bên mua,single_buyer",
    "plants": "plant,name,owner,technology,participation,contract\nSX,Sông Xanh 1,GEN,coal,direct,single_buyer",
    "units": "unit,plant,installed_mw,ramp_up,ramp_down,name\nSX-1,SX,600,6,6,S1\nSX-2,SX,600,6,6,S2",
    "meters": "meter,subject,role\n001,SX,main\n301,SX,backup",
    "parameters": "name,valid_from,value\nperiod_minutes,2020-09-01,30\nperiod_minutes,2019-01-01,60",
}


class Known:
    def __init__(self, *facts):
        self.facts = facts

    def records(self, table):
        return [fact for fact in self.facts if isinstance(fact, table)]


KNOWN = Known(*(e.fact for e in read_uploads([(n, t.encode()) for n, t in REGISTRY.items()], Known()).entries))


def read(content, name="file.csv", **options):
    return read_uploads(
        [(name, content.encode() if isinstance(content, str) else content)], KNOWN, ReadOptions(**options)
    )


def refusal(content, name="file.csv", **options):
    with pytest.raises(Refusal) as refused:
        read(content, name, **options)
    return str(refused.value)


def facts(batch):
    return [entry.fact for entry in batch.entries]


def cells(batch, kind=None):
    """{(subject, day, slot): values} over every sheet."""
    sheets = [fact for fact in facts(batch) if isinstance(fact, Sheet) and kind in (None, fact.KIND)]
    return {(s.subject, str(s.day), slot): cell for s in sheets for slot, cell in s.cells().items()}


def as_csv(rows, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(rows)
    return text.getvalue()


def as_xlsx(*sheets, edit=None, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(
        content, {"in_memory": True, "default_date_format": "dd/mm/yyyy hh:mm", **options}
    ) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, sheet)
    return content.getvalue()


def as_xls(*sheets, edit=None):
    book, content, dated = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="dd/mm/yyyy hh:mm")
    for index, rows in enumerate(sheets, 1):
        sheet = book.add_sheet(f"Sheet{index}")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell, *([dated] if isinstance(cell, date | datetime) else []))
    if edit:
        edit(sheet)
    book.save(content)
    return content.getvalue()


def as_zip(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def as_cp1258(text):
    """Windows-1258 has the vowels with their hats and horns, and puts most tones after them."""
    tones = "\u0300\u0301\u0303\u0309\u0323"
    parts = (unicodedata.normalize("NFD", letter) for letter in unicodedata.normalize("NFC", text))
    return "".join(
        unicodedata.normalize("NFC", "".join(p for p in part if p not in tones))
        + "".join(p for p in part if p in tones)
        for part in parts
    ).encode("cp1258")


def meter_file(day="17-07-26", exports=range(1, 49), imports=(0,) * 48, separator=","):
    rows = [[day, "KwhGiao", *exports], [day, "KwhNhan", *imports], [day, "FILLER", *[0] * 48]]
    return as_csv(rows, separator)


LOG_HEADER = [
    *("ID Lệnh", "Nhà máy", "Tổ máy", "Nội dung lệnh", "CS ra lệnh (MW)", "CS hoàn thành (MW)", "Thời điểm BĐTH"),
    *("Thời điểm hoàn thành", "Người ra lệnh", "Hoàn thành", "Dừng lệnh", "Nguồn lệnh"),
]


def order(serial, start, mw, reached=None, content="Thay đổi công suất", unit="S1", end=None, **marks):
    start, end = datetime.fromisoformat(start), datetime.fromisoformat(end or start)
    marks = {"done": 1, "stopped": False, "origin": "MO"} | marks
    reached = mw if reached is None else reached
    return [
        f"G1.2026.{serial}",
        "Sông Xanh 1",
        unit,
        content,
        mw,
        reached,
        start,
        end,
        "Điều độ viên A",
        *marks.values(),
    ]


def log_rows(*orders):
    return [["", "Danh sách lệnh kết thúc"], [], LOG_HEADER, *reversed(orders)]
