"""The main meter M lacks interval 21, from 10:00 to 10:30. Each test gives it one more source than the next."""

from decimal import Decimal

import pytest
from openpyxl import load_workbook

from tests.small_markets import PARTIES, charges, coal_unit, wind_farm

DAY = "2026-03-02"
METERS, READINGS = "meter,subject,role,factor,backs_up,node\n", "meter,date,interval,export_kwh,import_kwh\n"
MAIN = f"M,{DAY},1-18,100,0\nM,{DAY},19,100,0\nM,{DAY},20,400,0\nM,{DAY},22,700,0\nM,{DAY},23-48,400,0\n"
ORDERS = ["2026-03-01 08:00,100", f"{DAY} 10:10,150"]  # 100 MW for 10 minutes, 125 for 10 and 150 for 10: 62,500 kWh
SCADA = f"meter,time,scada_mw\n{{0}},{DAY} 09:55,1\n{{0}},{DAY} 10:10,60\n{{0}},{DAY} 10:40,90"  # 10,000 + 30,000 kWh
BALANCE = "T,S1,terminal,1,,\nA,P,auxiliary,1,,\n", f"T,{DAY},1-48,50000,0\nA,{DAY},1-48,0,3000\n"


def estimated(vwem, ledger, meters="", readings="", main=MAIN, orders=ORDERS, **more):
    tables = coal_unit(orders) | {
        "meters": f"{METERS}M,P,main,2,,BUS\n{meters}",
        "meter_readings": READINGS + main + readings,
    }
    vwem("import", vwem.files(**{name: text for name, text in (tables | more).items() if "\n" in text}))
    vwem("estimate", DAY, "--meter", "M")
    (row,) = ledger.estimated_intervals(DAY)
    return row.estimate.method, Decimal(row.estimate.export_wh - row.estimate.import_wh) / 1000


def test_a_backup_meter_comes_first_and_is_converted_by_both_factors(vwem, ledger):
    found = estimated(
        vwem, ledger, BALANCE[0] + "B,P,backup,4,M,", BALANCE[1] + f"B,{DAY},21,300,0", scada=SCADA.format("M")
    )
    assert found == ("backup", 600)


def test_then_the_other_meters_at_the_node(vwem, ledger):
    meters, readings = "L1,P,auxiliary,-1,,BUS\nL2,P,auxiliary,1,,BUS", f"L1,{DAY},21,900,0\nL2,{DAY},21,0,101"
    assert estimated(vwem, ledger, meters, readings, scada=SCADA.format("M")) == ("node_balance", Decimal("500.5"))


def test_or_the_terminal_less_auxiliary_use_and_transformer_loss(vwem, ledger):
    assert estimated(vwem, ledger, *BALANCE) == ("node_balance", (50_000 - 3_000 - 500) / 2)


def test_then_scada_samples_cut_at_the_edges(vwem, ledger):
    assert estimated(vwem, ledger, scada=SCADA.format("M")) == ("scada", 40_000 / 2)


def test_or_scada_through_the_transformer(vwem, ledger):
    found = estimated(vwem, ledger, BALANCE[0], f"A,{DAY},21,0,3000", scada=SCADA.format("T"))
    assert found == ("scada", (40_000 - 3_000 - 400) / 2)


def test_samples_that_do_not_cover_the_interval_are_not_used(vwem, ledger):
    scada = f"meter,time,scada_mw\nM,{DAY} 10:00,60\nM,{DAY} 10:20,60"
    assert estimated(vwem, ledger, scada=scada) == ("dispatch_log", 62_500 * Decimal("0.9") / 2)


def test_orders_are_netted_by_own_use_where_that_is_on_record(vwem, ledger):
    found = estimated(vwem, ledger, "A,P,auxiliary,1,,", f"A,{DAY},21,0,3000")
    assert found == ("dispatch_log", (62_500 - 3_000 - 625) / 2)


def test_then_two_parabolas(vwem, ledger):
    assert estimated(vwem, ledger, orders=[]) == ("quadratic", (-100 + 4 * 400 + 4 * 700 - 400) / 6)


def test_an_interpolation_is_never_below_zero(vwem, ledger):
    main = f"M,{DAY},1-19,900,0\nM,{DAY},20,0,0\nM,{DAY},22,0,0\nM,{DAY},23-48,900,0\n"
    assert estimated(vwem, ledger, main=main, orders=[]) == ("quadratic", 0)


def test_last_a_straight_line_whose_ends_may_lie_across_midnight(vwem, ledger):
    main = f"M,2026-03-01,48,100,0\nM,{DAY},2-48,301,0\n"
    assert estimated(vwem, ledger, main=main, orders=[]) == ("linear", Decimal("200.5"))


def test_a_longer_gap_with_no_source_records_nothing(vwem):
    tables = wind_farm("2019-06-03") | {
        "meter_readings": READINGS + "001,2019-06-03,1-9,5,0\n001,2019-06-03,11-20,5,0\n001,2019-06-03,23-48,5,0"
    }
    vwem("import", vwem.files(**tables))
    before = vwem.position()
    assert "001 on 2019-06-03 [21-22]" in vwem("estimate", "2019-06-03", status=2).err
    assert vwem.position() == before


@pytest.fixture
def gap(vwem):
    tables = wind_farm() | {"participants": PARTIES}
    tables["meter_readings"] = tables["meter_readings"].replace(
        "06-03,1-48,500", "06-03,1-6,500\n001,2019-06-03,8-48,500"
    )
    vwem("import", vwem.files(**tables))


def test_results_mark_an_estimate_and_a_real_reading_replaces_it_with_no_reason(vwem, gap):
    vwem("settle", "2019-06", status=2)
    vwem("estimate", "2019-06", "--dry-run")
    vwem("check", "2019-06", status=1)
    vwem("estimate", "2019-06")
    assert "nothing new" in vwem("estimate", "2019-06").out
    vwem("check", "2019-06")
    results = vwem.results("2019-06")
    assert [(r["date"], r["period"]) for r in results["plant_periods"] if r["estimated"] == "1"] == [
        ("2019-06-03", "4")
    ]
    assert charges(results)["GEN", "EVN", "W", "rsmp"] == 720_000_000
    assert "estimated by quadratic" in vwem("explain", "W", "2019-06-03", 4, "qmq").out
    vwem("issue", "2019-06")
    vwem("import", vwem.files(real=READINGS + "001,2019-06-03,7,520,0"))
    vwem("issue", "2019-06")
    assert vwem("invoices", "2019-06", "--json").json()[1]["lines"]["rsmp"] == 20_000
    assert {row["estimated"] for row in vwem.results("2019-06-03")["plant_periods"]} == {"0"}


def test_the_report_lists_each_estimate_with_its_method(vwem, gap):
    vwem("estimate", "2019-06", "--report", vwem.folder / "report.xlsx")
    rows = [
        [cell for cell in row if cell is not None] for row in load_workbook(vwem.folder / "report.xlsx").active.values
    ]
    (row,) = (row for row in rows if "001 (W)" in row)
    assert row[2:6] == ["03:00-03:30", 500, 0, "Nội suy bậc 2"]
