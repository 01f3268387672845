"""Dates and times, which are read day first and in market time."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.readers.saving import as_csv, as_xls, as_xlsx, cells, facts, read, refusal

HEADER = ["unit", "time", "mw"]


@pytest.mark.parametrize(
    "written",
    [
        *("2026-10-05 18:00:00", "2026-10-05T18:00", "05/10/2026 18:00", "5.10.2026 18:00:00", "05-10-26 18:00"),
        *("2026/10/05 18:00", "5 Oct 2026 6:00 PM", "18:00 05/10/2026", "05/10/2026 6:00:00 CH", "46300.75"),
        *("2026-10-05T11:00:00Z", "2026-10-05T18:00:00+07:00", "2026-10-05 06:00:00-0500", "2026-10-05 17:59:59.999"),
        "ngày 5 tháng 10 năm 2026 18h00",
    ],
)
def test_one_moment_in_many_spellings(written):
    assert cells(read(as_csv([HEADER, ["U", written, 1]]))) == {("U", "2026-10-05", 18 * 3600): (1_000, 0)}


@pytest.mark.parametrize(
    "written", ["2026-10-31 24:00:00", "31/10/2026 24:00", "2026-10-31T17:00Z", "1/11/2026 12:00 SA"]
)
def test_midnight_belongs_to_the_next_day(written):
    assert list(cells(read(as_csv([HEADER, ["U", written, 1]])))) == [("U", "2026-11-01", 0)]


@pytest.mark.parametrize("save", [as_xlsx, as_xls, lambda rows: as_xlsx(rows, date_1904=True)])
def test_a_workbooks_times_are_exact_to_the_second(save):
    seconds = range(0, 86_400, 997)
    rows = [["U", datetime(2026, 10, 5) + timedelta(seconds=second), 1] for second in seconds]
    assert list(cells(read(save([HEADER, *rows])))) == [("U", "2026-10-05", second) for second in seconds]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("10/31/2026 08:00", "has the month first"),
        ("2026-02-30 08:00:00", "no date or time in the calendar"),
        ("2026-10-05 24:30:00", "no date or time in the calendar"),
        ("2026-10-05 08:00:00.5", "fraction of a second"),
        ("1926-10-05 08:00:00", "not between 1990 and 2099"),
        ("08:00", "not a date"),
    ],
)
def test_what_is_no_moment_is_refused(written, cause):
    message = refusal(as_csv([HEADER, ["U", written, 1]]))
    assert "row 2, column time" in message and cause in message


def test_dates_that_could_be_either_are_read_day_first_with_a_notice():
    batch = read("date,period,can\n01/10/2026,1,5\n02/10/2026,1,5\n03/10/2026,1,5")
    assert [day for _, day, _ in cells(batch)] == ["2026-10-01", "2026-10-02", "2026-10-03"]
    assert "'01/10/2026' is 1 October 2026" in batch.notices[0]


def test_a_series_that_would_run_over_one_day_of_each_month_is_month_first():
    assert "month first" in refusal("date,period,can\n10/1/2026,1,5\n10/2/2026,1,5\n10/3/2026,1,5")


def test_a_heading_that_states_another_order_or_zone_is_refused():
    assert "month comes first" in refusal("date (mm/dd/yyyy),period,can\n10/1/2026,1,5")
    assert "another time zone" in refusal("unit,time (UTC),mw\nU,2026-10-05 08:00:00,5")


def test_a_date_with_a_time_of_day_is_not_cut_short():
    assert "time of day" in refusal("date,period,can\n2026-10-05 23:30,48,5")
    assert "time of day" in refusal("date,period,can\n2026-10-05 24:00,48,5")


@pytest.mark.parametrize("written", ["2026-10", "10/2026", "Oct-26", "Tháng 10/2026", "01/10/2026", date(2026, 10, 1)])
def test_a_month_survives_a_spreadsheet(written):
    assert facts(read(as_xlsx([["plant", "month", "kwh"], ["SX", written, 5]])))[0].month == "2026-10"


@pytest.mark.parametrize("number_format", ["hh:mm", "[h]:mm"])
def test_times_of_day_in_a_workbook(number_format):
    def windows(book, sheet):
        sheet.write_row(1, 3, [time(22), 1.0], book.add_format({"num_format": number_format}))

    rows = [["tariff", "valid_from", "days", "start", "end", "price"], ["T", "2026-01-01", "All", "", "", 1190]]
    [window] = facts(read(as_xlsx(rows, edit=windows)))
    assert (window.days, window.start, window.end) == ("all", "22:00", "24:00")


@pytest.mark.parametrize("mangled", ["Jan-48", "12-Jan", date(2026, 12, 1)])
def test_a_range_that_a_spreadsheet_made_a_date_is_explained(mangled):
    assert "turned a range" in refusal(as_xlsx([["date", "period", "can"], ["2026-10-01", mangled, 5]]))
