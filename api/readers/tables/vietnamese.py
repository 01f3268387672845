"""Vietnamese names of the tables and their columns, and other names that people give them.

The first name is the one that templates show. `table.column` holds for that table, in place of the column's entry.
"""

import re

TITLES = {
    "participants": "Thành viên thị trường",
    "plants": "Danh sách nhà máy điện",
    "units": "Danh sách tổ máy",
    "meters": "Danh sách công tơ",
    "parameters": "Thông số",
    "meter_readings": "Số liệu đo đếm",
    "contract_quantities": "Sản lượng hợp đồng|hợp đồng|contract|qc",
}
LABELS = {
    "retract": "Thu hồi|Hủy",
    "date": "Ngày|Ngày giao dịch|day",
    "period": "Chu kỳ|Chu kì|Chu kỳ giao dịch|CK|interval",
    "interval": "Chu kỳ|Chu kì|Chu kỳ đo đếm|Chu kỳ giao dịch|CK|period",
    "unit": "Tổ máy|Mã tổ máy",
    "meter": "Công tơ|Mã công tơ|Điểm đo|Mã điểm đo",
}


def titles_of(table: str) -> list[str]:
    return TITLES[table].split("|") if table in TITLES else []


def labels_of(table: str, column: str) -> list[str]:
    stem, band = re.fullmatch(r"(mw|price)(\d+)|.*", column).groups()  # type: ignore[union-attr]
    if band:
        return [f"{label} {band}" for label in labels_of(table, f"{stem}#")]
    labels = LABELS.get(f"{table}.{column}") or LABELS.get(column)
    return labels.split("|") if labels else []
