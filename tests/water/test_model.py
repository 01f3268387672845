"""The model's rules, each worked by hand. Coal is 100 MW at 1000, gas 50 at 1600, and oil 100 at 4000."""

import numpy as np
import pytest

from domain.water.blocks import minutes_in_blocks
from tests.scheduling.markets import table
from tests.water.basins import MONDAY, WEEK_KWH, Results, basin, briefly, daily, monday, simulated

THERMAL = 100 * 1000 + 50 * 1600  # an hour of coal and gas, in thousands of đồng
LIMITS = "plant,week,limit_level_m,highest_level_m,least_release_m3s"


def inflows(weeks, years):
    """1 m³/s is 3.6 MW."""
    rows = (f"LAKE,{year},{week},{m3s}" for year, m3s in years.items() for week in weeks)
    return table("plant,year,week_number,inflow_m3s", *rows)


def test_a_period_on_an_edge_is_split_and_ties_go_by_time():
    load = np.r_[np.full(100, 5), np.full(68, 7)]
    minutes = minutes_in_blocks(load, np.full(168, 60))
    assert minutes[107].tolist() == [60, 0, 0, 0, 0]
    assert minutes[108].tolist() == [24, 36, 0, 0, 0]
    assert minutes.sum(axis=0).tolist() == [504, 1512, 3024, 3024, 2016]


@pytest.mark.parametrize(("stored_mw", "value"), [(10, 4000), (50, 4000), (60, 1600)])
def test_water_is_worth_what_one_m3_less_would_cost(vwem, stored_mw, value):
    assert simulated(vwem, basin(stored_mw=stored_mw)).lake("own_value") == value


def test_a_line_loses_by_parts_and_a_full_one_parts_the_prices(vwem):
    """The south takes 20 × 0.98 + 20 × 0.9 = 37.6 MW of its 60 from the north, and burns oil for the rest."""
    tables = basin(
        regional_loads=daily("region,date,period,load_mw", "north,{},1-24,100", "south,{},1-24,60"),
        tie_lines="line,from_region,to_region\nSN,south,north",
        line_limits=daily("line,date,period,forward_mw,reverse_mw", "SN,{},1-24,5,40"),
        line_losses="line,from_mw,loss_rate\nSN,0,0.02\nSN,20,0.1",
    )
    tables["dispatch_terms"] = tables["dispatch_terms"].replace("OIL,2018-01-01,north", "OIL,2018-01-01,south")
    found = simulated(vwem, tables)
    assert found.mw() == {"COAL": 100, "GAS": 30, "LAKE": 10, "OIL": 22.4}
    assert found.prices() == {"north": 1600, "south": 4000}


def test_added_weeks_repeat_the_inputs_but_draw_past_inflows(vwem):
    """The first week has its forecast of 0, and each added one 18 or 36 MW. All water replaces oil."""
    found = simulated(vwem, basin(inflows=inflows([41], {1985: 5, 2018: 10})), extra=2)
    assert found.cost == pytest.approx((3 * THERMAL + (150 - 10 - 2 * 27) * 4000) * WEEK_KWH, abs=10)
    assert "past inflows" not in vwem("simulate", "week", MONDAY, *briefly()).err


def test_water_is_kept_for_a_week_that_may_be_dry(vwem):
    """Gas is marginal now. Next week lacks 30 MW, unless it rains, when coal is marginal: (4000 + 1000) / 2."""
    tables = basin(
        load_mw=130,
        weeks=2,
        inflow_forecasts=f"plant,week,forecast_m3s\nLAKE,{MONDAY},0",
        inflows=inflows([42], {2017: 0, 2018: 10}),
        weekly_availability=f"unit,week,available_mw\nGAS-1,{monday(1)},0",
    )
    found = simulated(vwem, tables, weeks=2)
    assert (found.lake("water_value"), found.lake("optimal_level_m"), found.mw()["LAKE"]) == (2500, 110, 0)


def test_many_paths_are_sampled_and_the_seed_repeats_them(vwem):
    """There are 2⁸ paths. All water replaces oil, so the cost is that of the mean inflow."""
    vwem("import", vwem.files(**basin(inflows=inflows([41], {2017: 5, 2018: 10}))))
    run = ("simulate", "week", MONDAY, *briefly(extra=8), "--json")
    found = vwem(*run).json()
    assert (found["rounds"], found["converged"]) == (40, True)
    assert found["expected_cost"] == pytest.approx((9 * THERMAL + (450 - 10 - 8 * 27) * 4000) * WEEK_KWH, abs=100)
    assert found["standard_error"] == pytest.approx(9 * 4000 * WEEK_KWH * (8 / 200) ** 0.5, rel=0.2)
    first, again = (vwem(*run, "--rounds", 1, "--seed", 5) for _ in range(2))
    assert first.out == again.out and "had not converged" in first.err


def test_reserve_is_held_back_by_offer_and_the_nation_counts_a_regions(vwem):
    tables = basin(
        reserve_offers=daily("unit,date,period,offered_mw", "COAL-1,{},1-24,30", "GAS-1,{},1-24,10"),
        reserve_needs=daily("region,date,period,required_mw", "north,{},1-24,8", "national,{},1-24,20"),
    )
    assert simulated(vwem, tables).mw() == {"COAL": 85, "GAS": 45, "LAKE": 10, "OIL": 60}


def test_groups_limit_power_and_a_weeks_energy_and_a_time_with_no_limit_is_free(vwem):
    """Coal has 60 MW for half of each day. Gas has 20 MW on six days and none stated on Sunday."""
    tables = basin(
        group_terms="group,subject,factor\nC,COAL,1\nG,GAS-1,1",
        group_limits=daily("group,date,period,max_mw", "C,{},1-12,60"),
        energy_limits=daily("group,date,max_kwh", "G,{},480000").rsplit("\n", 1)[0],
    )
    found = simulated(vwem, tables).mw()
    assert (found["COAL"], found["GAS"]) == (80, round((6 * 20 + 50) / 7, 3))


def test_twin_units_share_and_fixed_output_replaces_a_plants_units(vwem):
    tables = basin(load_mw=90, fixed_outputs=daily("plant,date,period,fixed_mw", "GAS,{},1-24,20"))
    tables["units"] += "\nGAS-2,GAS,50,5,5"
    tables["yearly_unit_plans"] = tables["yearly_unit_plans"].replace("4000", "1000")
    assert simulated(vwem, tables).mw() == {"COAL": 30, "GAS": 20, "LAKE": 10, "OIL": 30}


def test_spare_fixed_output_is_cut_and_worthless_water_is_kept(vwem):
    found = simulated(vwem, basin(load_mw=15, fixed_outputs=daily("plant,date,period,fixed_mw", "GAS,{},1-24,20")))
    assert (found.cost, found.mw()["GAS"], found.lake("optimal_level_m")) == (0, 15, 110)


def test_a_limit_level_gives_way_before_load_is_shed(vwem):
    """Of 10 MW stored, 4 are above the limit. The other 6 cost 10,000, and 5 more are shed at 20,000."""
    found = simulated(vwem, basin(load_mw=265, reservoir_limits=f"{LIMITS}\nLAKE,{MONDAY},106,,"))
    assert found.cost == (THERMAL + 100 * 4000 + 6 * 10_000 + 5 * 20_000) * WEEK_KWH
    said = vwem("simulate", "week", MONDAY, *briefly()).err
    assert "load is shed: north" in said and "under its limit level: LAKE" in said


def test_a_release_that_cannot_be_met_costs_twice_the_shortage(vwem):
    tables = basin(reservoir_limits=f"{LIMITS}\nLAKE,{MONDAY},,,5")
    tables["parameters"] += "\nshortage_cost,,2018-01-01,9000"
    found = simulated(vwem, tables)
    assert found.cost == (THERMAL + 40 * 4000 + 8 * 18_000) * WEEK_KWH
    assert found.lake("own_value") == 4000 + 18_000


def test_evaporation_cannot_take_more_than_there_is(vwem):
    found = simulated(vwem, basin(inflow_forecasts=f"plant,week,forecast_m3s\nLAKE,{MONDAY},-5"))
    assert (found.mw()["LAKE"], found.lake("optimal_level_m")) == (0, 100)


def test_a_cascade_has_the_value_of_its_largest_reservoir(vwem):
    """POND's turbine is full, so its water is worthless. LAKE's makes 1 of its 2 kWh a m³ at oil's 4000."""
    tables = basin(reservoir_terms="plant,valid_from,kwh_per_m3,downstream\nLAKE,2018-01-01,1,POND\nPOND,2018-01-01,1,")
    for name, rows in {
        "plants": "POND,Pond,DAM,hydro,direct,single_buyer",
        "units": "POND-1,POND,5,5,5",
        "dispatch_terms": "POND,2018-01-01,north",
        "reservoir_curves": "POND,10,0\nPOND,11,1000",
        "reservoir_levels": f"POND,{MONDAY},10",
        "inflow_forecasts": f"POND,{MONDAY},0",
    }.items():
        tables[name] += f"\n{rows}"
    rows = simulated(vwem, tables).tables["reservoir_weeks"]
    assert [(float(row["own_value"]), float(row["water_value"])) for row in rows] == [(2000, 2000), (0, 2000)]


def test_every_missing_fact_is_named_at_once(vwem):
    tables = basin()
    for name in ("reservoir_levels", "inflow_forecasts", "yearly_unit_plans"):
        del tables[name]
    vwem("import", vwem.files(**tables))
    said = vwem("simulate", "week", MONDAY, *briefly(2), status=2).err
    assert all(words in said for words in ("opening level", "past inflows", "variable cost", "regional_loads"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"reservoir_curves": "plant,level_m,storage_m3\nLAKE,100,5\nLAKE,200,9"}, "rising from 0"),
        ({"reservoir_levels": f"plant,week,level_m\nLAKE,{MONDAY},201"}, "runs from 100 to 200"),
        ({"reservoir_terms": "plant,valid_from,kwh_per_m3\nLAKE,2020-01-01,1"}, "kwh_per_m3"),
        (
            {"reservoir_terms": "plant,valid_from,kwh_per_m3,downstream\nLAKE,2018-01-01,1,GAS\nGAS,2018-01-01,1,LAKE"},
            "in a circle",
        ),
    ],
)
def test_reservoirs_that_make_no_sense_are_refused(vwem, changes, words):
    vwem("import", vwem.files(**basin(**changes)))
    assert words in vwem("simulate", "week", MONDAY, *briefly(), status=2).err


def test_a_run_is_refused_past_its_limits(vwem):
    vwem("import", vwem.files(**basin()))
    for asked, words in {
        ("week", "2019-10-08"): "such as 2019-10-07",
        ("year", "19"): "not a year",
        ("month", "2019-10", "--weeks", 4): "from 5 to 260",
        ("week", MONDAY, "--time-limit", 0): "did not finish within 0 seconds",
    }.items():
        assert words in vwem("simulate", *asked, status=2).err
    assert Results(vwem, *briefly()).tables["cost"][0]["standard_error"] == "0"
