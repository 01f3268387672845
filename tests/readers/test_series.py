"""Series as people keep them: the portal's table, days against periods, timed and bare columns."""

from datetime import date, datetime, timedelta

import pytest

from api.readers import ReadOptions, Unsaid, read_uploads
from tests.readers.saving import KNOWN, Known, as_csv, as_xlsx, cells, facts, read, refusal
from tests.readers.test_unsaid import CONSUMERS

DAY = "2026-10-05"
MICRO = 10**6
WITH_LOADS = Known(*KNOWN.facts, *facts(read_uploads([(n, t.encode()) for n, t in CONSUMERS.items()], KNOWN)))


def load(rows, **options):
    return read_uploads([("load.csv", as_csv(rows).encode())], WITH_LOADS, ReadOptions(**options))


def asked(rows, **options):
    with pytest.raises(Unsaid) as unsaid:
        load(rows, **options)
    return {question.option for question in unsaid.value.questions if question.needed}


def values(batch, at=0):
    return [cell[at] for _, cell in sorted(cells(batch).items())]


def stamped(first, minutes, amounts):
    start = datetime.fromisoformat(f"{DAY} {first}")
    return [[str(start + timedelta(minutes=minutes * n)), amount] for n, amount in enumerate(amounts)]


def portal(*rows):
    header = ["Tên điểm đo", "Kênh", "Ngày", "Tổng", *(f"H{n:02d}" for n in range(1, 49))]
    return [
        ["Số liệu đo đếm"],
        header,
        *([meter, channel, day, total, *each] for meter, channel, day, total, each in rows),
    ]


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_the_portals_table_holds_many_meters_and_days(save):
    rows = portal(
        ("001", "kWhGiao", DAY, 96, [2] * 48),
        ("001", "kWhNhan", DAY, 47, ["", *[1] * 47]),
        ("301", "kWhGiao", "2026-10-06", 144.1, [3] * 48),
    )
    assert cells(read(save(rows))) == {("001", DAY, n): (2_000, 1_000) for n in range(2, 49)} | {
        ("301", "2026-10-06", n): (3_000, 0) for n in range(1, 49)
    }


def test_a_portal_row_must_add_up_and_have_every_interval():
    assert "row 3, column Tổng" in refusal(as_csv(portal(("001", "kWhGiao", DAY, 96.1, [2] * 48))))
    assert "H1 to H48" in refusal(as_csv([row[:28] for row in portal(("001", "kWhGiao", DAY, 48, [2] * 48))]))


def month_sheet(month, days, periods, days_down, heading="{}"):
    """The value of a day and period is 100 times the day, plus the period."""
    rows = [["Ngày", *(heading.format(period) for period in range(1, periods + 1))]]
    rows += [
        [day, *(100 * day + period if day <= days else "" for period in range(1, periods + 1))] for day in range(1, 32)
    ]
    return [[f"Tháng {month}"], *(rows if days_down else map(list, zip(*rows, strict=True)))]


@pytest.mark.parametrize("heading", ["{}", "CK{}", "Giờ {}"])
@pytest.mark.parametrize("days_down", [True, False])
def test_days_against_periods_either_way_round_and_month_below_month(days_down, heading):
    rows = [["Giá SMP"], *month_sheet("04/2019", 30, 24, days_down, heading), ["Trung bình", 5, 5]]
    rows += month_sheet("2/2026", 28, 48, days_down, heading)
    assert cells(read(as_csv(rows))) == {
        ("smp", str(date(year, month, day)), period): ((100 * day + period) * MICRO,)
        for year, month, days, periods in ((2019, 4, 30, 24), (2026, 2, 28, 48))
        for day in range(1, days + 1)
        for period in range(1, periods + 1)
    }


def test_a_sheet_of_qc_needs_its_plant_and_unit():
    sheet = [["Ngày", *range(1, 49)], [DAY, *[2] * 48]]
    assert asked([["Sản lượng hợp đồng"], *sheet]) == {"subject", "measure"}
    batch = load([["Qc (MWh)"], ["Nhà máy:", "SÔNG XANH 1"], *sheet])
    assert cells(batch) == {("SX", DAY, n): (2_000 * MICRO,) for n in range(1, 49)}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["SMP"], *month_sheet("02/2026", 29, 48, True)], "2026-02 has no day 29"),
        ([["SMP"], *month_sheet("02/2026", 28, 24, True)], "--minutes"),
        ([["SMP và CAN"], *month_sheet("02/2026", 28, 48, True)], "--series"),
        ([["Căn cứ báo cáo"], *month_sheet("02/2026", 28, 48, True)], "--series"),
        ([["SMP"], ["Đơn vị tính: cent"], *month_sheet("02/2026", 28, 48, True)], "'cent' is not understood"),
        ([["SMP"], *month_sheet("04/2019", 30, 24, True)[:26]], "either could be the days"),
        ([["SMP"], *month_sheet("02/2026", 28, 48, True), ["x", 5, 5]], "neither a day nor a period"),
        ([["datetime", "SMP"], *stamped("00:30", 30, range(47)), [f"{DAY} 00:00", 5]], "write 24:00"),
        ([["datetime", "SMP"], *stamped("00:00", 15, range(96))], "period_minutes is 30"),
        ([["datetime", "SMP", "retract"], [f"{DAY} 00:00", 5, "yes"]], "to retract"),
        ([["Ngày", "Chu kỳ", "SMP"], [DAY, "03 [01:30-02:00]", 5]], "not those of its period"),
        ([["Ngày", "Chu kỳ", "SMP"], [DAY, "02 [01:00-02:00]", 5]], "its label lasts 60 minutes"),
    ],
)
def test_what_could_be_misread_is_refused(rows, cause):
    assert cause in refusal(as_csv(rows))


def test_days_may_be_a_spreadsheets_serial_numbers():
    rows = [["SMP", *range(1, 49)], [46300, *[7] * 48], ["Tổng", *range(46001, 46049)]]
    assert cells(read(as_xlsx(rows))) == {("smp", DAY, n): (7 * MICRO,) for n in range(1, 49)}


@pytest.mark.parametrize("number", ["3.020", "3,020"])
def test_a_bare_column_does_not_show_its_decimal_mark(number):
    content = "\n".join(["Load_kW", *[number] * 24])
    assert "--decimal" in refusal(content, subject="001", date=DAY, minutes=60)


def test_a_day_sheet_needs_its_date():
    rows = [
        ["Giờ", "SMP (đ/kWh)", "Giá chào lập lịch (đ/kWh)", "", "Qmq (MWh)"],
        ["", "", "Lớn nhất", "Nhỏ nhất", ""],
        [1, 7, 9, 1, 4],
    ]
    assert asked(rows) == {"date"}
    batch = load(rows, date=DAY)
    assert cells(batch) == {
        (name, DAY, 1): (price * MICRO,) for name, price in (("smp", 7), ("pb_max", 9), ("pb_min", 1))
    }
    assert "Qmq" in batch.notices[0]


@pytest.mark.parametrize(
    ("heading", "rows", "wh"),
    [
        ("Công suất (kW)", stamped("00:00", 30, range(2, 98, 2)), [n * 1_000 for n in range(1, 49)]),
        ("Sản lượng (MWh)", stamped("00:30", 30, range(48)), [n * MICRO for n in range(48)]),
        ("Load_kW", stamped("00:15", 15, [4, 8] * 48), [3_000] * 48),
        ("Sản lượng nhận", stamped("01:00", 60, ["0.003"] * 24), [2, 1] * 24),
    ],
)
def test_a_timed_load_of_whole_days(heading, rows, wh):
    assert asked([["Thời gian", heading], *rows]) == {"subject"}
    assert values(load([["Thời gian", heading], *rows], subject="MK"), 1) == wh


def test_part_of_a_day_needs_its_stamps():
    rows = [["Thời điểm", "SMP"], *stamped("08:00", 60, [5, 6])]
    assert asked(rows) == {"stamps"}
    assert [slot for *_, slot in cells(load(rows, stamps="start"))] == [17, 18, 19, 20]
    assert cells(load(rows, stamps="end")) == {
        ("smp", DAY, n): (p * MICRO,) for n, p in zip(range(15, 19), (5, 5, 6, 6), strict=True)
    }


def test_a_bare_column_asks_everything_at_once_and_loses_no_row():
    rows = [["Phụ tải"], *([n] for n in range(24))]
    assert asked(rows) == {"subject", "date", "minutes", "measure"}
    said = {"subject": "MK", "date": DAY, "minutes": 60, "measure": "kW"}
    assert values(load(rows, **said), 1) == [500 * n for n in range(24) for _ in "12"]
    assert "no empty row" in refusal(as_csv([*rows[:5], [], *rows[5:]]), **said)
