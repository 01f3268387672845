"""What a file leaves unsaid: a unit, a direction, the length of a period."""

from datetime import date, datetime, timedelta

import pytest

from api.readers import read_uploads
from tests.readers.saving import KNOWN, REGISTRY, as_csv, as_xlsx, cells, facts, read, refusal
from tests.readers.test_forms import feed

DAY = "2026-10-05"
CONSUMERS = {
    "parties": "participant,name,role\nKH,Mill,customer\nPC,Power company,buyer",
    "meters": "meter,subject,role,factor\nMK,KH,main,-1\nMB,PC,main,-1",
}


def with_consumers(content):
    files = [("load", content if isinstance(content, bytes) else content.encode())]
    return read_uploads([*files, *((name, text.encode()) for name, text in CONSUMERS.items())], KNOWN)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize(("heading", "wh"), [("Sản lượng", 5_000), ("Điện năng (MWh)", 5_000_000)])
def test_bare_energy_is_import_for_a_customer_or_buyer_and_export_for_any_other(save, wide, heading, wh):
    header = ["Điểm đo", "Ngày", "series", 1] if wide else ["Điểm đo", "Ngày", "Chu kỳ", heading]
    batch = with_consumers(save([header, *([meter, DAY, heading if wide else 1, 5] for meter in ("MK", "001", "MB"))]))
    assert cells(batch) == {("MK", DAY, 1): (0, wh), ("MB", DAY, 1): (0, wh), ("001", DAY, 1): (wh, 0)}
    assert "import_kwh for MB, MK and as export_kwh for 001" in batch.notices[-1]


@pytest.mark.parametrize("headings", ["Sản lượng giao,Ghi chú", "Sản lượng,Sản lượng nhận", "Sản lượng (Giao),Nhận"])
def test_a_stated_direction_is_kept(headings):
    assert cells(with_consumers(f"Điểm đo,Ngày,Chu kỳ,{headings}\nMK,{DAY},1,5,")) == {("MK", DAY, 1): (5_000, 0)}


def test_the_option_gives_the_unit_of_its_own_kind_of_column_only():
    batch = read(f"Ngày,Chu kỳ,SMP,k\n{DAY},1,1500,1.02", measure="đ/MWh")
    assert cells(batch) == {("smp", DAY, 1): (1_500_000,), ("k", DAY, 1): (1_020_000,)}
    assert cells(read(f"meter,date,series,1\n001,{DAY},Giao,2", measure="mwh")) == {("001", DAY, 1): (2_000_000, 0)}


def test_an_option_that_is_unknown_contradicted_or_unused_is_not_passed_over():
    register = "plant,month,kwh\nSX,2026-10,5"
    assert "--measure takes a unit" in refusal(register, measure="tonnes")
    assert "gives 'kwh' another unit" in refusal(register, measure="MWh")
    batch = read(register, measure="MW")
    assert facts(batch)[0].kwh == 5 and "was not used" in batch.notices[0]


def in_hours(day, afternoon=0):
    midnight = datetime.fromisoformat(day)
    return [(midnight + timedelta(minutes=30 * n), 900 + n if n <= 24 else afternoon) for n in range(1, 49)]


@pytest.mark.parametrize("afternoon", [0, ""])
def test_the_feed_is_in_hours_up_to_august_2020_and_one_file_may_hold_both(afternoon):
    batch = read(feed(*in_hours("2020-08-31", afternoon), *in_hours("2020-09-01")))
    prices = {(day, period): value // 10**6 for (_, day, period), (value,) in cells(batch).items()}
    assert prices == {("2020-08-31", n): 900 + n for n in range(1, 25)} | {
        ("2020-09-01", n): 900 + n if n <= 24 else 0 for n in range(1, 49)
    }
    assert "on 2020-08-31 the feed is in hours" in batch.notices[1]


def test_a_feed_in_hours_is_refused_on_a_day_of_half_hours(vwem):
    tables = REGISTRY | {"parameters": "name,valid_from,value\nperiod_minutes,2020-01-01,30"}
    folder = vwem.files(**tables, feed=feed(*in_hours(str(date(2020, 3, 17)))))
    assert "period_minutes is 30" in vwem("import", folder, status=2).err


def test_a_header_with_no_rows_is_not_said_to_be_on_record(vwem):
    said = vwem("import", vwem.files(readings="meter,date,interval,export_kwh"))
    assert "hold no rows" in said.out and "readings.csv: it has no values" in said.err
