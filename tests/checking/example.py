"""Writes examples/plant-check: a made-up coal plant's day, and a statement with three errors.

    python -m tests.checking.example

Nothing here calls the product. Both units follow their orders, so all energy is paid at the market price.
"""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

import xlsxwriter

FOLDER = Path(__file__).parents[2] / "examples" / "plant-check"
DAY = date(2026, 3, 17)
PLANT = "Sông Xanh"
PERIODS = range(1, 49)
TOTAL = "Tổng cộng"
K = Decimal("0.94")
ORDERS = ((-1, 200), (6, 260), (22, 200))  # the hour and the MW, for each unit. A ramp of 2 MW/min takes one period


def metered_kwh(period):
    unit_mw = 230 if period in (13, 45) else 260 if 13 < period < 45 else 200
    return 2 * unit_mw * 500 * K + (period % 5 - 2) * 300


def smp(period):
    return 1540 if 35 <= period <= 40 else 1280 if 13 <= period <= 44 else 1050


def can(period):
    return 150 if 13 <= period <= 44 else 60


def meter_file(day=DAY):
    channels = {"KwhGiao": [f"{metered_kwh(period):.0f}" for period in PERIODS], "KwhNhan": ["0"] * 48}
    return "".join(f"{day:%d-%m-%y},{name},{','.join(values)}\n" for name, values in channels.items())


def price_feed(day=DAY):
    ends = {period: datetime.combine(day, time()) + timedelta(minutes=30 * period) for period in PERIODS}
    rows = (f"{day}T23:59:59,{end.isoformat()}" + f",{smp(period)}.0" * 4 + "\n" for period, end in ends.items())
    return "thoiGianCapNhat,thoiGian,giaBienMB,giaBienMT,giaBienMN,giaBienHT\n" + "".join(rows)


def dispatch_log(day=DAY):
    headings = ["ID Lệnh", "Nhà máy", "Tổ máy", "Nội dung lệnh", "CS ra lệnh (MW)", "CS hoàn thành (MW)"]
    rows = [["Danh sách lệnh kết thúc"], []]
    rows.append([*headings, "Thời điểm BĐTH", "Thời điểm hoàn thành", "Hoàn thành", "Dừng lệnh", "Nguồn lệnh"])
    for hour, mw in ORDERS:
        start = datetime.combine(day, time()) + timedelta(hours=hour)
        for unit in ("S1", "S2"):
            order = [f"G10001.2026.{day.day * 100 + len(rows)}", PLANT, unit, "Thay đổi công suất", mw, mw]
            rows.append([*order, start, start + timedelta(minutes=30), 1, 0, "MO"])
    return {"All": rows}


def statement(day=DAY, with_errors=True):
    """Each error is carried through to the totals, so the statement's own arithmetic is right."""
    energy = {period: [metered_kwh(period) / 1000, smp(period)] for period in PERIODS}
    capacity = {period: [metered_kwh(period) / 500, can(period)] for period in PERIODS}
    deviation = {}
    if with_errors:
        energy[36][1] = 1450  # for 1,540
        capacity[20][0] = Decimal("478.6")  # for 487.6
        deviation[13] = [Decimal("-28.2"), 200]  # as if the units could have reached 260 MW at once
    period = "Chu kỳ giao dịch (giờ)"
    tables = {
        "Bảng 2": _table(
            "BẢNG 2. BẢNG KÊ KHOẢN THANH TOÁN TÍNH THEO GIÁ ĐIỆN NĂNG THỊ TRƯỜNG",
            [period, "Sản lượng (MWh)", "Giá điện năng thị trường (VNĐ/kWh)", "Thành tiền (VNĐ)"],
            energy,
        ),
        "Bảng 5": _table(
            "BẢNG 5. BẢNG KÊ KHOẢN THANH TOÁN CÔNG SUẤT THỊ TRƯỜNG",
            [period, "Lượng công suất thanh toán (MW)", "Giá công suất thị trường (VNĐ/kW)", "Thành tiền VNĐ"],
            capacity,
            in_mw=True,
        ),
        "Bảng 6": _table(
            "BẢNG 6. BẢNG KÊ KHOẢN THANH TOÁN DO PHÁT SAI LỆNH ĐIỀU ĐỘ",
            [period, "Sản lượng, MWh", "Giá thanh toán, VNĐ/kWh", "Thành tiền, VNĐ"],
            deviation,
        ),
    }
    return {"Bảng 1": _summary(day, *(rows[-1][-1] for rows in tables.values())), **tables}


def _table(title, headings, figures, in_mw=False):
    amounts = {period: quantity * (500 if in_mw else 1000) * price for period, (quantity, price) in figures.items()}
    rows = [[period, *figures.get(period, ["", ""]), amounts.get(period, "")] for period in PERIODS]
    quantity = "" if in_mw else sum(quantity for quantity, _ in figures.values())
    return [[title], headings, *rows, [TOTAL, quantity, "", sum(amounts.values())]]


def _summary(day, rsmp, rcan, rdu):
    return [
        ["I. BẢNG KÊ ÁP DỤNG CHO ĐƠN VỊ PHÁT ĐIỆN"],
        [f"1. Tên Công ty phát điện: Công ty Cổ phần Nhiệt điện {PLANT}"],
        [f"2. Tên nhà máy điện: {PLANT}"],
        [f"3. Ngày giao dịch: {day:%d/%m/%Y}"],
        [],
        ["BẢNG 1. BẢNG TỔNG HỢP CÁC KHOẢN THANH TOÁN HÀNG NGÀY"],
        ["", "Khoản thanh toán", "Thành tiền (VND)"],
        ["I", "Thanh toán điện năng thị trường (= 1 + 2 + 3 + 4)", rsmp + rdu],
        ["1", "Khoản thanh toán tính theo giá điện năng thị trường", rsmp],
        ["2", "Khoản thanh toán tính theo giá chào", 0],
        ["3", "Khoản thanh toán cho phần sản lượng phát tăng thêm", 0],
        ["4", "Khoản thanh toán do phát sai lệnh điều độ", rdu],
        ["II", "Thanh toán công suất thị trường", rcan],
        ["III", "Thanh toán dịch vụ điều khiển tần số thứ cấp", 0],
        ["IV", "Thanh toán khác", 0],
        ["", f"{TOTAL} (= I + II + III + IV)", rsmp + rdu + rcan],
    ]


def save(path, sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy hh:mm:ss"}) as book:
        book.set_properties({"created": datetime.combine(DAY, time())})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            sheet.set_column(0, 10, 22)
            sheet.set_column(1, 2, 50 if name == "Bảng 1" else 34)


def write(folder, day=DAY, with_errors=True):
    folder.mkdir(exist_ok=True)
    (folder / f"{day:%d%m}{day.year % 10}101.CSV").write_text(meter_file(day), encoding="utf-8")
    (folder / "gia-bien.csv").write_text(price_feed(day), encoding="utf-8")
    save(folder / "DanhSachLenhKetThuc.xlsx", dispatch_log(day))
    save(folder / "bang-ke.xlsx", statement(day, with_errors))
    return folder


if __name__ == "__main__":
    write(FOLDER)
