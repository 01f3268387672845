"""The bid form of Circular 45 and the operator's public price feed."""

from datetime import date

import pytest

from domain.facts.bids import Bid
from tests.readers.saving import as_csv, as_xlsx, cells, read, refusal

UP, DOWN = "Tốc độ tăng công suất tối đa:", "Tốc độ giảm công suất tối đa:"
TITLES = ["Pmin", "Công suất công bố", "Ngưỡng công suất tương ứng", "", "", "", ""]


def form(unit="S1", plant="Sông Xanh 1", day=(5, 10, 2026), prices=(1, 1100.5, 1200), second=(300, 450, 600)):
    return [
        ["Chu kỳ giao dịch", *day, plant, unit, "Than", ""],
        ["", "Giá chào (Đồng/kWh)", *[""] * 6],
        ["", "Khoảng công suất chào, MW", "", *prices, "Mức giá 4", "Mức giá 5"],
        ["", *TITLES],
        [1, 300, 600, 300, 400.5, 600, "", ""],
        [2, 300, 600, *second, "", ""],
        [UP, 6, *[""] * 6],
        [f"{DOWN} 5.5", *[""] * 7],
    ]


def bid(middle_kw):
    return Bid((300_000, middle_kw, 600_000), (1_000_000, 1_100_500_000, 1_200_000_000), 6_000, 5_500, 300_000, 600_000)


def expected(*units):
    return {(unit, "2026-10-05", n): bid(kw) for unit in units for n, kw in ((1, 400_500), (2, 450_000))}


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("day", [(5, 10, 2026), ("Ngày 5", "Tháng 10", "Năm 2026"), (date(2026, 10, 5), "", "")])
def test_a_form_for_one_unit(save, day):
    assert cells(read(save([["MẪU BẢN CHÀO"], *form(day=day)]))) == expected("SX-1")


def test_units_side_by_side_or_one_below_another():
    beside = [left + right[1:] for left, right in zip(form()[:6], form("S2"), strict=False)]
    ramps = [[label, value, *[""] * 6, label, value] for label, value in ((UP, 6), (DOWN, 5.5))]
    assert cells(read(as_xlsx(beside + ramps))) == expected("SX-1", "SX-2")
    assert cells(read(as_xlsx(form() + form("S2")))) == expected("SX-1", "SX-2")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (form(plant="Another plant"), "names no registered unit"),
        (form(day=("Ngày", "Tháng", "Năm")), "must give one trading day"),
        (form(prices=("Mức giá 1", "Mức giá 2", "Mức giá 3")), "has no prices"),
        (form(second=(300, "", 600)), "row 6, column D: it must give MW"),
        (form(second=(300, "x", 600)), "row 6, column E: 'x' is not a number"),
    ],
)
def test_a_form_that_is_not_filled_in(rows, cause):
    assert cause in refusal(as_xlsx(rows))


def feed(*stamps):
    return as_csv([["thoiGianCapNhat", "thoiGian", "giaBienMB", "giaBienHT"], *(["", t, 1, p] for t, p in stamps)])


def test_the_feed_is_stamped_at_the_periods_end_and_carries_a_notice():
    batch = read(feed(("2026-10-05T00:30:00", "0.0"), ("2026-10-05T01:00:00", ""), ("2026-10-06T00:00:00", "914.211")))
    assert cells(batch) == {("smp", "2026-10-05", 1): (0,), ("smp", "2026-10-05", 48): (914_211_000,)}
    assert "not confirmed to be the settlement price" in batch.notices[0]


def test_the_feed_follows_the_days_period_length():
    assert list(cells(read(feed(("2019-10-05T02:00:00", 5))))) == [("smp", "2019-10-05", 2)]
    assert "period_minutes is 60" in refusal(feed(("2019-10-05T14:30:00", 5)))
