"""The DIM export, and the mistakes that other tools have made with it."""

import pytest

from tests.readers.saving import (
    LOG_HEADER,
    REGISTRY,
    as_csv,
    as_xlsx,
    cells,
    facts,
    log_rows,
    order,
    read,
    refusal,
)

DAY = "2026-10-05"


def targets(*orders):
    return {(unit, slot): kw for (unit, _, slot), (kw, _) in cells(read(as_xlsx(log_rows(*orders)))).items()}


def save(vwem, **logs):
    folder = vwem.files()
    for name, orders in logs.items():
        (folder / f"{name}.xlsx").write_bytes(as_xlsx(log_rows(*orders)))
    return folder


def test_a_ramp_starts_at_its_start_in_market_time_and_not_at_its_completion():
    assert targets(order(1, f"{DAY} 00:10:05", 300, end=f"{DAY} 00:40")) == {("SX-1", 605): 300_000}


def test_an_interrupted_ramp_ends_at_the_mw_reached():
    assert targets(order(1, f"{DAY} 01:00", 600, 412.5, stopped=True)) == {("SX-1", 3600): 412_500}
    assert targets(order(1, f"{DAY} 01:00", 600, 450, origin="SO")) == {("SX-1", 3600): 450_000}


def test_any_other_mismatch_keeps_the_ordered_mw_with_a_notice():
    batch = read(as_xlsx(log_rows(order(1, f"{DAY} 01:00", 600, 450))))
    assert facts(batch)[0].targets_kw == (600_000,)
    assert "row 4: 600 MW was ordered and 450 MW reached" in batch.notices[0]


def test_zero_mw_is_an_order_and_no_mw_is_none():
    assert targets(
        order(1, f"{DAY} 01:00", 0),
        order(2, f"{DAY} 02:00", "", content="Ngừng tổ máy"),
        order(3, f"{DAY} 03:00", "", content="Khởi động lò"),
        order(4, f"{DAY} 04:00", "-", content="Khởi động lò"),
        order(5, f"{DAY} 05:00", 300, done=0),
    ) == {("SX-1", 3600): 0, ("SX-1", 7200): 0}


@pytest.mark.parametrize("marks", [{}, {"stopped": True}, {"origin": "SO"}])
def test_only_a_stop_orders_0_mw(marks):
    rows = log_rows(
        order(1, f"{DAY} 01:00", 660, 0, **marks),
        order(2, f"{DAY} 02:00", 0, 0, content="Khởi động lò", **marks),
        order(3, f"{DAY} 03:00", "", 0, **marks),
        order(4, f"{DAY} 04:00", 0, 0, **marks),
        order(5, f"{DAY} 05:00", 300, 0, content="Ngừng tổ máy", **marks),
        order(6, f"{DAY} 06:00", 0, 120, content="Ngừng tổ máy", **marks),
    )
    batch = read(as_xlsx(rows))
    found = {slot // 3600: kw for (_, _, slot), (kw, _) in cells(batch).items()}
    assert found == {1: 660_000, 4: 0, 5: 0, 6: 120_000 if marks else 0}
    assert "row 9: CS hoàn thành (MW) is 0" in batch.notices[-1]
    assert [fact.start.hour for fact in facts(batch) if getattr(fact, "kind", "") == "shutdown"] == [4, 5, 6]


def test_the_higher_id_wins_a_second_by_number_and_not_by_spelling():
    orders = order(999, f"{DAY} 01:00", 300), order(1000, f"{DAY} 01:00", 400), order(5, f"{DAY} 01:00", 9, unit="S2")
    assert targets(*orders) == targets(*reversed(orders)) == {("SX-1", 3600): 400_000, ("SX-2", 3600): 9_000}


@pytest.mark.parametrize("save_as", [as_xlsx, as_csv])
def test_columns_are_found_by_name_and_staff_are_not_kept(save_as):
    batch = read(save_as([row[::-1] for row in (LOG_HEADER, order(7, f"{DAY} 01:00", 600, 450, stopped=True))]))
    assert cells(batch) == {("SX-1", DAY, 3600): (450_000, 202_600_000_007)}
    assert "Điều độ viên" not in repr(batch)


def test_other_sheets_get_a_notice_only_if_they_hold_rows():
    header = ["ID Lệnh cụm", "Nhà máy", "Tổ máy", "Công suất", "Thời điểm"]
    row = ["C1", "Sông Xanh 1", "S1", 5, f"{DAY} 02:00"]
    batch = read(as_xlsx([["Lệnh cụm"], header], log_rows(order(1, f"{DAY} 01:00", 300)), [header, row]))
    assert len(cells(batch)) == 1
    assert [notice.partition(":")[0] for notice in batch.notices] == ["file.csv, sheet Sheet3"]


def test_stops_starts_and_frequency_control_are_declared():
    rows = log_rows(
        order(1, f"{DAY} 01:00", 0, content="Ngừng tổ máy", end=f"{DAY} 02:00"),
        order(2, f"{DAY} 08:00", 50, content="Hòa lưới", end=f"{DAY} 08:05"),
        order(3, f"{DAY} 08:10", 300, end=f"{DAY} 09:30"),
        order(4, f"{DAY} 12:00", "", content="Điều tần", end=f"{DAY} 12:02"),
    )
    events = [fact for fact in facts(read(as_xlsx(rows))) if fact.KIND == "events"]
    assert [(e.event, e.kind, e.status, f"{e.start:%H:%M}", e.end and f"{e.end:%H:%M}") for e in events] == [
        ("DIM-SX-1-G1.2026.1", "shutdown", "declared", "01:00", "02:00"),
        ("DIM-SX-1-G1.2026.2", "startup", "declared", "08:00", "09:30"),
        ("DIM-SX-1-G1.2026.4", "frequency_control", "declared", "12:02", None),
    ]


def test_overlapping_exports_double_nothing_in_any_order(vwem):
    early = [order(1, f"{DAY} 01:00", 50, content="Hoà lưới")]
    late = [*early, order(2, f"{DAY} 02:00", 300)]
    vwem("import", vwem.files(**REGISTRY), save(vwem, early=early, late=late))
    position = vwem.position()
    for orders in (early, late):
        vwem("import", save(vwem, again=orders))
    assert vwem.position() == position


def test_exports_that_disagree_about_an_order_are_not_both_taken(vwem):
    logs = save(vwem, early=[order(1, f"{DAY} 01:00", 300)], late=[order(1, f"{DAY} 01:05", 300)])
    assert "disagree about order G1.2026.1" in vwem("import", vwem.files(**REGISTRY), logs, status=2).err


def test_a_ramp_runs_over_midnight_and_a_stop_empties_the_unit(vwem):
    orders = [
        order(1, "2026-10-04 10:00", 300),
        order(2, "2026-10-04 23:50", 420),
        order(3, f"{DAY} 01:00", 0, content="Ngừng tổ máy"),
    ]
    vwem("import", vwem.files(**REGISTRY), save(vwem, log=orders))
    qdd = [int(row["qdd"]) for row in vwem.results(DAY, command="dispatch")["dispatch"] if row["unit"] == "SX-1"]
    # At 6 MW/min it stands at 360 MW at midnight: 10 minutes at a mean of 390 MW, then 20 at 420.
    assert qdd[:2] == [205_000, 210_000]
    assert set(qdd[5:]) == {0}


def test_refusals():
    assert "the unit 'S9' of SX is not registered" in refusal(as_xlsx(log_rows(order(1, DAY, 5, unit="S9"))))
    assert "row 4, column CS ra lệnh (MW)" in refusal(as_xlsx(log_rows(order(1, DAY, "five"))))
    assert "no column Dừng lệnh" in refusal(as_xlsx([LOG_HEADER[:10], order(1, DAY, 5)[:10]]))
    assert "no column Thời điểm BĐTH" in refusal(as_xlsx([LOG_HEADER[:6], order(1, DAY, 5)[:6]]))
