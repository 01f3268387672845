"""Estimates from a tripped unit, a working terminal meter, a backup, and readings beyond another gap."""

from decimal import Decimal

import pytest

from tests.small_markets import coal_unit

DAY = "2026-03-02"
METERS = "meter,subject,role,factor,backs_up\nM,P,main,1,\n"
READINGS = "meter,date,interval,export_kwh,import_kwh\n"
AUXILIARY = {"meters": "A,P,auxiliary,1,\n", "readings": f"A,{DAY},1-48,0,5000\n"}
TWO_UNITS = "unit,plant,installed_mw,ramp_up,ramp_down\nS1,P,300,5,5\nS2,P,300,5,5"


def estimated(vwem, ledger, gaps, meters="", readings="", orders=(), values=None, **more):
    """(method, export, import) for each of the main meter's gaps."""
    main = "".join(f"M,{DAY},{i},{(values or {}).get(i, 7)},0\n" for i in range(1, 49) if i not in gaps)
    tables = coal_unit(orders) | {"meters": METERS + meters, "meter_readings": READINGS + main + readings} | more
    vwem("import", vwem.files(**tables))
    vwem("estimate", DAY, "--meter", "M")
    found = (row.estimate for row in ledger.estimated_intervals(DAY))
    return [(e.method, Decimal(e.export_wh) / 1000, Decimal(e.import_wh) / 1000) for e in found]


def trip(time, boiler=""):
    return f"unit,boiler,time,status\nS1,{boiler},{time},tripped"


def test_a_tripped_unit_gives_nothing_until_its_next_order_ramps_it_up_from_zero(vwem, ledger):
    orders = ["2026-02-20 08:00,200", f"{DAY} 05:30,100"]
    found = estimated(vwem, ledger, (10, 11, 12), orders=orders, outages=trip(f"{DAY} 04:45"), **AUXILIARY)
    # From 05:30: 20 minutes at a mean of 50 MW and 10 at 100, which is 33,333.3 kWh, less 1% and 5,000.
    assert found == [("dispatch_log", 44_500, 0), ("dispatch_log", 0, 5_000), ("dispatch_log", 28_000, 0)]


@pytest.mark.parametrize(
    ("outages", "export_kwh"),
    [
        (trip("2026-02-21 10:00"), 0),
        (trip("2026-03-01 10:00"), 0),
        (trip("2026-02-20 07:00"), 90_000),
        (trip(f"{DAY} 01:00", boiler="L1"), 90_000),
        (trip(f"{DAY} 05:00"), 90_000),
    ],
    ids=["days ago", "yesterday", "before the order", "of a boiler", "later"],
)
def test_only_a_units_own_trip_since_its_last_order_counts(vwem, ledger, outages, export_kwh):
    found = estimated(vwem, ledger, (10,), orders=["2026-02-20 08:00,200"], outages=outages)
    assert found == [("dispatch_log", export_kwh, 0)]


@pytest.mark.parametrize(
    "source",
    [
        {"readings": AUXILIARY["readings"] + f"T1,{DAY},10,100000,0"},
        {"scada": f"meter,time,scada_mw\nT1,{DAY} 04:30,200\nT1,{DAY} 05:00,200"},
    ],
    ids=["reading", "scada"],
)
def test_a_working_terminal_meter_stands_in_for_its_units_orders(vwem, ledger, source):
    meters = AUXILIARY["meters"] + "T1,S1,terminal,1,\nT2,S2,terminal,1,"
    orders = "unit,time,mw\nS1,2026-03-01 08:00,30\nS2,2026-03-01 08:00,100"
    tables = AUXILIARY | {"meters": meters, "units": TWO_UNITS, "dispatch_orders": orders} | source
    assert estimated(vwem, ledger, (10,), **tables) == [("dispatch_log", 143_500, 0)]


def test_terminal_readings_need_no_orders_and_take_k_where_own_use_is_unknown(vwem, ledger):
    found = estimated(vwem, ledger, (10,), "T1,S1,terminal,1,", f"T1,{DAY},10,1000,0")
    assert found == [("dispatch_log", 900, 0)]


@pytest.mark.parametrize(("factor", "channels"), [(2, (600, 80)), (-2, (80, 600))])
def test_a_backup_gives_export_and_import_each_by_itself(vwem, ledger, factor, channels):
    found = estimated(vwem, ledger, (10,), f"B,P,backup,{factor},M", f"B,{DAY},10,300,40")
    assert found == [("backup", *channels)]


def test_scada_at_the_backup_serves_the_main_meter(vwem, ledger):
    scada = f"meter,time,scada_mw\nB,{DAY} 04:30,1\nB,{DAY} 05:00,60"
    assert estimated(vwem, ledger, (10,), "B,P,backup,1,M", scada=scada) == [("scada", 30_000, 0)]


def test_the_parabolas_reach_over_another_gap(vwem, ledger):
    found = estimated(vwem, ledger, (10, 12), values={8: 100, 9: 200, 11: 500, 13: 900, 14: 1200})
    assert found == [("quadratic", Decimal("335.417"), 0), ("quadratic", Decimal("677.083"), 0)]


@pytest.mark.parametrize(("interval", "method"), [(2, "quadratic"), (1, "linear")])
def test_a_neighbour_lies_within_24_hours(vwem, ledger, interval, method):
    assert estimated(vwem, ledger, (2,), readings=f"M,2026-03-01,{interval},7,0") == [(method, 7, 0)]
