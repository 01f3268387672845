"""What each table holds and how each column is filled, in English and Vietnamese."""

from typing import NamedTuple

from api.readers.cells.measures import FRACTION
from api.readers.tables.schema import Column, Table
from api.readers.tables.vietnamese import labels_of, titles_of
from api.writers.templates.table_notes import TABLE_NOTES


class Note(NamedTuple):
    english: str
    vietnamese: str


ADVICE = (
    Note(
        "Fill in the sheets you need, delete every example row, then run: vwem import FILE",
        "Điền các trang cần dùng, xóa mọi dòng ví dụ, rồi chạy: vwem import FILE",
    ),
    Note(
        "Dark columns are required and light ones optional. Point at a heading to read its note.",
        "Cột màu đậm là bắt buộc, cột màu nhạt là tùy chọn. Trỏ chuột vào tiêu đề để xem ghi chú.",
    ),
    Note(
        "Leave out a row whose value is not known. Never type 0 for it.",
        "Chưa có số liệu thì bỏ dòng đó, không điền số 0.",
    ),
    Note(
        "To withdraw a recorded row, add a column named retract and write yes in it.",
        "Để thu hồi một dòng đã ghi sổ, thêm cột retract và điền yes.",
    ),
)
_FORMS = {
    "text": Note("Text.", "Văn bản."),
    "choice": Note("Choose from the list.", "Chọn trong danh sách."),
    "flag": Note("yes or no.", "yes (có) hoặc no (không)."),
    "number": Note("A number.", "Số."),
    "integer": Note("A whole number.", "Số nguyên."),
    "day": Note("A date: 2026-10-31 or 31/10/2026.", "Ngày: 2026-10-31 hoặc 31/10/2026."),
    "moment": Note("Date and time in Vietnam: 2026-10-31 08:30:00.", "Ngày và giờ Việt Nam: 2026-10-31 08:30:00."),
    "month": Note("A month: 2026-10.", "Tháng: 2026-10."),
    "clock": Note("A time of day, from 00:00 to 24:00.", "Giờ trong ngày, từ 00:00 đến 24:00."),
    "slots": Note("A number from 1, or a range such as 1-48.", "Số thứ tự từ 1, hoặc một khoảng như 1-48."),
}
_KEY = Note("Part of the row's key.", "Thuộc khóa của dòng.")
_OPTIONAL = Note("May be left empty.", "Có thể để trống.")


def table_note(table: Table) -> Note:
    return Note(*TABLE_NOTES.get(table.name, ("", "")))


def table_title(table: Table) -> str:
    return next(iter(titles_of(table.name)), table.name)


def column_note(table: Table, column: Column) -> Note:
    label = next(iter(labels_of(table.name, column.name)), column.name)
    parts = [Note(f"{column.name}:", f"{label}:"), _FORMS[column.kind]]
    if column.measure not in (None, FRACTION) and column.measure:
        parts.append(Note(f"In {column.measure.base}.", f"Đơn vị: {column.measure.base.replace('min', 'phút')}."))
    parts += [_KEY] * column.key + [_OPTIONAL] * column.may_be_empty
    return Note(*(" ".join(texts) for texts in zip(*parts, strict=True)))
