"""Mistakes that people have made in their own tools. A half-hour at 1 MW is 500 kWh."""

from tests.small_markets import coal_unit


def qdd(vwem, orders, span="2026-03-02", ramp=5, **more):
    vwem("import", vwem.files(**coal_unit(orders, ramp), **more))
    return [int(row["qdd"]) for row in vwem.results(span, command="dispatch")["dispatch"]]


def test_a_day_starts_from_the_level_at_midnight_and_not_the_last_periods_mean(vwem):
    assert qdd(vwem, ["2026-03-01 08:00,100", "2026-03-01 23:35,200"])[0] == 100_000


def test_a_ramp_runs_on_over_midnight_and_month_end(vwem):
    # 150 MW at midnight, 200 at 00:10: (175 × 10 + 200 × 20) / 60 MWh.
    assert qdd(vwem, ["2026-02-28 08:00,100", "2026-02-28 23:50,200"], "2026-03-01")[:2] == [95_833, 100_000]


def test_an_interrupted_ramp_turns_from_where_it_stands(vwem):
    # Up to 150 in ten minutes, down to 100 in ten, then flat: (125 × 20 + 100 × 10) / 60 MWh.
    assert qdd(vwem, ["2026-03-01 08:00,100", "2026-03-02 00:00,300", "2026-03-02 00:10,100"])[0] == 58_333


def test_an_order_of_zero_stops_the_unit(vwem):
    assert qdd(vwem, ["2026-03-01 08:00,150", "2026-03-02 00:00,0"])[:3] == [37_500, 0, 0]


def test_the_opening_level_comes_from_orders_however_old(vwem):
    assert set(qdd(vwem, ["2021-01-01 08:00,120"])) == {60_000}


def test_a_slow_ramp_from_weeks_before_is_followed_to_the_first_order(vwem):
    # 0.001 MW/min for the 29 days to 2 March is 41.76 MW, whatever the order of 20 February repeats.
    orders = ["2026-01-01 00:00,100", "2026-02-01 00:00,300", "2026-02-20 00:00,290"]
    assert qdd(vwem, orders, ramp="0.001")[0] == 70_888  # (141.76 + 0.015) × 500, a half rounded up


def test_the_first_order_acts_at_once_and_the_curve_is_zero_before_it(vwem):
    assert qdd(vwem, ["2026-03-02 00:45,200"])[:3] == [0, 50_000, 100_000]
    assert "Before a unit's first order" in vwem("dispatch", "2026-03-02").err


def test_the_rate_is_that_of_the_bid_in_force_even_by_default(vwem):
    bids = "unit,date,period,mw1,price1,ramp_up\nS1,2026-02-20,1-48,300,1,10"
    # Ten minutes from 100 to 200 MW: (150 × 10 + 200 × 20) / 60 MWh.
    assert qdd(vwem, ["2026-03-01 08:00,100", "2026-03-02 00:00,200"], bids=bids)[0] == 91_667


def test_qdu_is_given_where_there_are_readings_and_empty_elsewhere(vwem):
    meters = {
        "meters": "meter,subject,role\nM,P,main",
        "meter_readings": "meter,date,interval,export_kwh\nM,2026-03-02,1,54000",
    }
    vwem("import", vwem.files(**coal_unit(["2026-03-01 08:00,100"]), **meters))
    first, second, *_ = vwem.results("2026-03-02", command="dispatch")["dispatch"]
    assert (first["qdu"], second["qdu"]) == ("9000", "")  # 54,000 − 0.9 × 50,000
