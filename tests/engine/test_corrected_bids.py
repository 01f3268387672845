"""The bid in force under each engine version, worked by hand from Circular 45, Art. 46-51."""

from datetime import date, timedelta

import pytest

from tests.engine.corrected_market import BIDS, EVENTS, OUTAGES, notices, one_plant, settled, table
from tests.small_markets import daily

DAY = "2019-06-05"
FULL = "100 MW at 1, 300 MW at 900"
OTHER = "100 MW at 1, 250 MW at 700"
NOTHING = "0 MW at 1"
YESTERDAY = "U,2019-06-04,1-24,,,100,1,300,900"


@pytest.fixture
def bids(vwem, ledger):
    """Records a market, and gives the bands in force in a period under version 1 and under version 2."""

    def record(*rows, day=DAY, **tables):
        vwem("import", vwem.files(**one_plant(day, bids=table(BIDS, *rows), **tables)))
        days = [settled(ledger, day, engine) for engine in (1, 2)]

        def in_force(period):
            found = (each.offers.bid(0, period - 1) for each in days)
            return tuple(str(type(bid)(bid.tops_kw, bid.prices)) for bid in found)

        return in_force

    return record


def test_a_bid_of_nothing_may_state_its_pmin(bids):
    in_force = bids(YESTERDAY, f"U,{DAY},1,,,0,1,,,100,0", f"U,{DAY},2,,,0,1,,,100,300")
    assert in_force(1) == (FULL, NOTHING)
    assert in_force(2) == (FULL, FULL)  # its last band is still not its declared_mw


def test_from_2025_only_a_flat_bid_may_be_below_pmin_and_declare_more(bids):
    day = "2025-06-05"
    rows = (f"U,{day},1,,,40,500,40,600,100,300", f"U,{day},2,,,40,500,60,600,100,60", f"U,{day},3,,,40,500,,,100,30")
    in_force = bids("U,2025-06-04,1-24,,,100,1,300,900", *rows, day=day)
    assert in_force(1) == (FULL, "40 MW at 500, 40 MW at 600")
    assert in_force(2) == in_force(3) == (FULL, FULL)


def test_an_invalid_last_bid_revives_no_earlier_one(bids):
    valid = f"U,{DAY},1-24,2019-06-04 09:00,,100,1,250,700"
    in_force = bids(YESTERDAY, valid, f"U,{DAY},1,2019-06-04 11:00,,100,1,101,700")
    assert in_force(1) == (OTHER, FULL)
    assert in_force(2) == (OTHER, OTHER)


def test_a_starting_unit_may_revise_to_a_flat_bid_at_the_floor(bids):
    events = table(EVENTS, f"E,startup,U,{DAY} 09:00,{DAY} 11:00")
    revised = (f"U,{DAY},10,{DAY} 06:00,,40,1,40,1", f"U,{DAY},11,{DAY} 06:00,,40,1,50,1")
    outside = f"U,{DAY},12,{DAY} 06:00,,40,1,40,1"
    in_force = bids(f"U,{DAY},1-24,,,100,1,300,900", *revised, outside, events=events)
    assert in_force(10) == (FULL, "40 MW at 1, 40 MW at 1")
    assert in_force(11) == in_force(12) == (FULL, FULL)


def test_an_early_synchronisation_repeats_the_nearest_bid(bids):
    at_gate = (f"U,{DAY},1-2,,,100,1,250,700", f"U,{DAY},3-19,,,0,1", f"U,{DAY},20-24,,,100,1,300,900")
    in_force = bids(*at_gate, f"U,{DAY},10-19,{DAY} 06:00,,100,1,300,900")
    assert in_force(10) == (NOTHING, NOTHING)  # period 2 is nearer than period 20
    assert in_force(11) == in_force(19) == (NOTHING, FULL)


@pytest.mark.parametrize(("other_day", "period"), [("2019-06-01", 12), ("2019-06-06", 24)])
def test_the_nearest_bid_may_be_on_another_day(bids, other_day, period):
    revised = f"U,{DAY},{period},{DAY} 06:00,,100,1,300,900"
    in_force = bids(f"U,{other_day},1-24,,,100,1,300,900", f"U,{DAY},1-24,,,0,1", revised)
    assert in_force(period) == (NOTHING, FULL)


def test_a_year_of_early_synchronisations_each_resting_on_the_last(bids):
    days = [date(2019, 6, 5) - timedelta(days=back) for back in range(365)]
    rows = [row for day in days for row in (f"U,{day},1-24,,,0,1", f"U,{day},12,{day} 06:00,,100,1,300,900")]
    assert bids("U,2018-06-01,1-24,,,100,1,300,900", *rows)(12) == (NOTHING, FULL)


def test_raising_the_mw_and_moving_a_lower_band_counts_with_a_notice(bids, ledger):
    in_force = bids(f"U,{DAY},1-24,,,90,1,200,900", f"U,{DAY},10,{DAY} 06:00,,100,1,300,900")
    assert in_force(10) == (FULL, FULL)
    assert "Art. 47(2)(a) forbids" in notices(ledger, DAY)


def test_from_2026_a_revision_inside_eight_hours_counts_with_a_notice(bids, ledger):
    day = "2026-08-05"
    in_force = bids(f"U,{day},1-24,,,100,1,300,900", f"U,{day},1-24,{day} 07:00,,100,1,200,900", day=day)
    revised = "100 MW at 1, 200 MW at 900"
    assert [in_force(period) for period in (8, 9, 17)] == [(FULL, FULL), (FULL, revised), (revised, revised)]
    assert f"Art. 49: U on {day} [9-16]" in notices(ledger, day)


def test_a_unit_offers_nothing_by_default_only_while_down_throughout(bids, ledger):
    log = (f"U,,{DAY} 02:10,tripped", f"U,,{DAY} 05:50,returned", f"U,B1,{DAY} 10:00,tripped")
    in_force = bids(YESTERDAY, outages=table(OUTAGES, *log))
    assert [in_force(period)[1] for period in (3, 4, 5, 6, 12)] == [FULL, NOTHING, NOTHING, FULL, FULL]
    assert in_force(4)[0] == FULL
    facts = ledger.explain("U", date(2019, 6, 5), 4, "scheduled_mw").facts()
    assert any("tripped" in str(fact.value) for fact in facts)


def test_a_unit_that_is_down_needs_no_earlier_bid(vwem):
    tables = one_plant(DAY, outages=table(OUTAGES, "U,,2019-06-04 02:00,tripped"))
    del tables["bids"]
    vwem("import", vwem.files(**tables))
    assert {row["scheduled_mw"] for row in vwem.results(DAY)["unit_periods"]} == {"0"}
    assert "a valid bid" in vwem("settle", DAY, "--engine", 1, status=2).err


def test_a_running_unit_passes_over_bids_to_stop(bids):
    stopped = ("U,2019-06-03,1-24,,,0,1", "U,2019-06-04,1-24,,,0,1")
    orders = f"unit,time,mw\nU,2019-06-02 00:00,0\nU,{DAY} 09:00,50"
    recorded_default = "U,2019-06-01,11,,yes,100,1,250,700"
    in_force = bids("U,2019-06-02,1-12,,,100,1,300,900", *stopped, recorded_default, dispatch_orders=orders)
    assert [in_force(period)[1] for period in (9, 10, 11, 13)] == [NOTHING, FULL, OTHER, NOTHING]
    assert in_force(10)[0] == NOTHING


def test_from_2025_the_default_at_the_cap_takes_the_mw_of_a_bid_that_fits(bids):
    log = table(OUTAGES, "U,,2025-06-04 00:00,tripped", "U,,2025-06-04 12:00,returned")
    rows = ("U,2025-06-03,1-24,,,100,1,300,900", "U,2025-06-04,1-24,,,100,1,250,700")
    in_force = bids(*rows, day="2025-06-05", outages=log, parameters=["bid_cap,U,2025-01-01,1100"])
    assert in_force(12) == ("0 MW at 0, 250 MW at 1100", "0 MW at 0, 300 MW at 1100")
    assert in_force(13)[1] == "0 MW at 0, 250 MW at 1100"


def test_a_default_over_todays_cap_is_used_with_a_notice(bids, ledger):
    assert bids(YESTERDAY, parameters=[f"bid_cap,U,{DAY},800"])(1) == (FULL, FULL)
    assert "over the unit's bid_cap of that day" in notices(ledger, DAY)


def test_a_day_has_the_same_defaults_alone_as_in_a_run_of_days(vwem):
    span = "2019-06-02..2019-06-06"
    rows = daily(BIDS, "2019-06-03..2019-06-04", "U,{day},1-24,,,0,1,,,,") + "\nU,2019-06-02,1-24,,,100,1,300,900,,"
    vwem("import", vwem.files(**one_plant(span, bids=rows)))
    alone = vwem.results("2019-06-06")["unit_periods"]
    assert {row["scheduled_mw"] for row in alone} == {"50"}
    assert vwem.results(span)["unit_periods"][-24:] == alone
