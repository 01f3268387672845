"""Encodings, workbooks, folders and zip files, and the limits on them."""

import io
import unicodedata
import zipfile
from functools import partial

import openpyxl
import pytest
import xlwt

from api.readers import read_files
from api.readers.containers import files
from domain.errors import Refusal
from tests.readers.saving import KNOWN, as_cp1258, as_xls, as_xlsx, as_zip, cells, facts, meter_file, read, refusal

NAME = "Nhiệt điện Đường Sông Hậu"
PARTICIPANTS = f"Thành viên,Tên,Vai trò\nG,{NAME},generator\n"
READINGS = [["meter", "date", "interval", "export_kwh", "import_kwh"], ["001", "2026-10-01", 1, 5]]


@pytest.mark.parametrize(
    "content",
    [
        *(PARTICIPANTS.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        unicodedata.normalize("NFD", PARTICIPANTS).encode(),
        as_cp1258(PARTICIPANTS),
        f"sep=|\r{PARTICIPANTS}".replace(",", "|").replace("\n", "\r").encode(),
    ],
    ids=range(9),
)
def test_vietnamese_text_in_each_encoding(content):
    assert facts(read(content))[0].name == NAME


def test_another_code_page_is_refused_until_it_is_named():
    content = "participant,name,role\nG,Энергия,buyer".encode("cp1251")
    assert "row 2: the text's encoding" in refusal(content)
    assert facts(read(content, encoding="cp1251"))[0].name == "Энергия"
    assert "no encoding named 'rot13'" in refusal(content, encoding="rot13")


def test_utf8_with_one_stray_byte_is_not_read_as_a_code_page():
    assert "row 3: the text's encoding" in refusal(PARTICIPANTS.encode() + b"H,Caf\xe9,buyer")


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_each_sheet_is_a_table_and_notes_are_skipped(save):
    batch = read(save([["Ghi chú"]], READINGS, [], [["date", "period", "can"], ["2026-10-01", 1, 7]]), "wrongly.csv")
    assert [(entry.fact.KIND, entry.source.sheet) for entry in batch.entries] == [
        ("meter_readings", "Sheet2"),
        ("prices", "Sheet4"),
    ]
    assert batch.notices == ["wrongly.csv, sheet Sheet1: skipped, because it holds no table that can be imported."]


def test_a_sheet_that_is_nearly_a_table_is_not_skipped():
    assert "sheet Sheet2, row 1: it looks like" in refusal(as_xlsx(READINGS, [["unit", "tim", "mw"], ["U", 1, 2]]))


def test_an_error_in_an_optional_cell_is_not_taken_for_empty():
    xlsx = as_xlsx([["x"]], READINGS, edit=lambda _, sheet: sheet.write_formula(1, 4, "=1/0", None, "#DIV/0!"))
    assert "Sheet2, row 2, column import_kwh: '#DIV/0!' is a spreadsheet error" in refusal(xlsx)
    xls = as_xls([["x"]], READINGS, edit=lambda sheet: sheet.row(1).set_cell_error(4, "#DIV/0!"))
    assert "Sheet2, row 2, column import_kwh: '#ERROR!' is a spreadsheet error" in refusal(xls)


def test_a_formula_is_read_by_its_saved_value_and_refused_with_none(tmp_path):
    saved = as_xlsx(READINGS, edit=lambda _, sheet: sheet.write_formula(1, 4, "=4/2", None, 2))
    assert list(cells(read(saved)).values()) == [(5_000, 2_000)]
    book = openpyxl.Workbook()
    for row in (READINGS[0], [*READINGS[1], "=4/2"]):
        book.active.append(row)
    book.save(tmp_path / "unsaved.xlsx")
    assert "formula with no saved value" in refusal((tmp_path / "unsaved.xlsx").read_bytes())


def test_a_formula_that_its_writer_could_not_work_out_is_not_a_zero():
    def formula(book, sheet, calculated=False):
        book.calc_on_load = not calculated
        sheet.write_formula(1, 4, "=250*0")

    assert "row 2, column import_kwh: it is a formula with no" in refusal(as_xlsx(READINGS, edit=formula))
    assert list(cells(read(as_xlsx(READINGS, edit=partial(formula, calculated=True)))).values()) == [(5_000, 0)]
    xls = as_xls(READINGS, edit=lambda sheet: sheet.write(1, 4, xlwt.Formula("250*2")))
    assert "row 2, column import_kwh: it is a formula with no" in refusal(xls)


def test_a_chart_sheet_does_not_hide_the_errors_behind_it():
    xls = bytearray(as_xls([], READINGS, edit=lambda sheet: sheet.row(1).set_cell_error(4, "#REF!")))
    xls[xls.index(b"\x09\x08\x10\x00\x00\x06\x10\x00") + 6] = 0x20  # the first sheet's own type
    xls[xls.index(b"Sheet1") - 3] = 2  # and its type in the list of sheets
    assert "Sheet2, row 2, column import_kwh: '#ERROR!'" in refusal(bytes(xls))


def test_a_name_merged_down_its_rows_belongs_to_each():
    rows = [READINGS[0], ["", "2026-10-01", 1, 5], ["", "2026-10-01", 2, 6]]
    merged = as_xlsx(rows, edit=lambda _, sheet: sheet.merge_range(1, 0, 2, 0, "001"))
    assert cells(read(merged)) == {("001", "2026-10-01", 1): (5_000, 0), ("001", "2026-10-01", 2): (6_000, 0)}


def test_a_hidden_sheet_is_skipped_with_a_notice():
    batch = read(as_xlsx(READINGS, READINGS, edit=lambda _, sheet: sheet.hide()))
    assert len(batch.entries) == 1 and "Sheet2: skipped, because it is hidden" in batch.notices[0]


def test_folders_and_zip_files_of_meter_files(tmp_path):
    (tmp_path / "july").mkdir()
    (tmp_path / "july" / "17076001.CSV").write_text(meter_file())
    (tmp_path / "~$open.xlsx").write_bytes(b"lock")
    (tmp_path / "readme.txt").write_text("Sent by the plant")
    (tmp_path / "scan.pdf").write_bytes(b"%PDF")
    inner = as_zip({"19076001.csv": meter_file("19-07-26")})
    packed = {"a/18076001.CSV": meter_file("18-07-26"), "__MACOSX/a/._18076001.CSV": b"\0\5", "more.zip": inner}
    (tmp_path / "days.zip").write_bytes(as_zip(packed))
    batch = read_files([tmp_path, tmp_path / "days.zip"], KNOWN)
    assert [entry.source.file for entry in batch.entries] == [
        "days.zip/a/18076001.CSV",
        "days.zip/more.zip/19076001.csv",
        "july/17076001.CSV",
    ]
    assert sorted(notice.partition(":")[0] for notice in batch.notices) == ["readme.txt", "scan.pdf"]


def test_a_path_with_nothing_to_read(tmp_path):
    with pytest.raises(Refusal, match="no such file"):
        read_files([tmp_path / "absent.csv"], KNOWN)
    with pytest.raises(Refusal, match="no CSV file or workbook"):
        read_files([tmp_path], KNOWN)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"<html><table>", "a web page"),
        (as_xlsx(READINGS)[:900], "damaged"),
        (as_xls(READINGS)[:900], "damaged"),
        (as_xlsx(READINGS, edit=lambda _, sheet: sheet.write(1_048_575, 16_383, 1)), "reaches to XFD1048576"),
        (as_zip({"a.zip": as_zip({"b.zip": as_zip({"c.zip": as_zip({"d.csv": "x"})})})}), "3 zip files inside"),
        (as_zip({"a.csv": "x"}, zipfile.ZIP_BZIP2), "unusual method"),
        (b"a," * 2**20 + b"b", "a line is past the limit"),
        (b"year,cpi_change\n" + b"2026,0\n" * 1_000_001, "1,000,000 rows"),
        (b"\n" * 20_000_001, "20,000,000 rows"),
        (b"date,period,can\n" + b"2026-10-01,1-48,5\n" * 420_000, "ranges counted in full"),
        (b"date,period,can\n" + b"x,1,5\n" * 10_000, "171 more"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_opened_or_is_past_a_limit(content, cause):
    assert cause in refusal(content)


def test_cells_with_no_reference_count_towards_a_sheets_extent():
    with zipfile.ZipFile(io.BytesIO(as_xlsx(READINGS))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    far, sheet = b'<row r="1000000">' + b"<c><v>1</v></c>" * 40 + b"</row></sheetData>", "xl/worksheets/sheet1.xml"
    assert "past the limit" in refusal(as_zip(parts | {sheet: parts[sheet].replace(b"</sheetData>", far)}))


def test_sizes_are_checked_before_anything_is_unpacked(monkeypatch):
    monkeypatch.setattr(files, "MOST_FILE_BYTES", 2**20)
    monkeypatch.setattr(files, "MOST_IMPORT_BYTES", 2**21)
    monkeypatch.setattr(files, "unzipped", lambda *_: pytest.fail("it was unpacked"))
    assert "larger than the limit of 1 MB" in refusal(as_zip({"a.csv": bytes(2**20 + 1)}))
    assert "past its limit of 2 MB" in refusal(as_zip({f"{name}.csv": bytes(2**20) for name in "abc"}))
