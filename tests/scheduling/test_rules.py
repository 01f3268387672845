"""Each rule of the programme and of commitment, on a market that is worked by hand."""

import pytest

from tests.scheduling.markets import ALL_DAY, DAY, Results, Unit, market, scheduled, table, two_regions

LAKE = Unit("H", "hydro", "0,0,500,1300")
NEEDS = "region,date,period,required_mw,least_mw"
OFFERS = "unit,date,period,offered_mw"
STATES = "unit,date,period,state,min_mw,max_mw"


@pytest.fixture(scope="module")
def by_hand(new_vwem):
    return scheduled(new_vwem(), two_regions())


@pytest.mark.parametrize(
    ("period", "c1", "h1", "h2", "g1", "flow", "north", "south"),
    [
        (1, 200, 0, 0, 0, 50, 1000, 1020.408),  # the south pays 1000 / 0.98
        (6, 200, 0, 0, 0, 50, 800, 816.327),  # a kW less now costs 200 more in period 7, through the ramp
        (7, 260, 26.667, 13.333, 100, 100, 1200, 1500),  # equal bids share by width
        (8, 300, 0, 0, 100, 100, 1000, 1500),  # the last kW is coal, though the next would be hydro
        (13, 300, 46.395, 23.197, 40, 79.592, 1200, 1224.490),  # 20 MW of gas is wanted, so it runs at Pmin
        (19, 300, 80, 50, 200, 100, 101_200, 200_000),
    ],
)
def test_two_regions(by_hand, period, c1, h1, h2, g1, flow, north, south):
    assert by_hand.at(period) == {"C1": c1, "H1": h1, "H2": h2, "G1": g1}
    assert by_hand.at(period, "flow_mw", "flows") == {"NS": flow}
    assert by_hand.prices(period) == {"north": north, "south": south}


def test_what_gives_way_is_named_and_costed(by_hand):
    assert by_hand.warnings(19) == {("reserve", "national"): 10, ("shortage", "south"): 20}
    bids = 6 * 100_100_000 + 358_100_000 + 5 * 350_100_000 + 6 * 343_610_400 + 6 * 656_100_000
    assert by_hand.tables["cost"] == [{"bid_cost": str(bids), "penalty_cost": str(6 * 5_000_000_000)}]
    assert [row["expected_smp"] for row in by_hand.tables["expected_prices"][::6]] == ["1000", "1200", "1200", "1319"]


def test_gas_stops_the_dearest_unit_that_need_not_run(vwem):
    # The first solve shares 120 MW among three units, whose Pmin come to 150.
    units = [Unit(f"G{n}", "gas", "50,900,100,900", variable_price=1000 + n) for n in (1, 2, 3)]
    tables = market(
        [*units, LAKE],
        ["north,1-24,300"],
        group_terms=table("group,subject,factor", "GAS,G1,1", "GAS,G2,1", "GAS,P-G3,1"),
        group_limits=f"group,date,period,max_mw\nGAS,{ALL_DAY},120",
        unit_states=f"{STATES}\nG3,{DAY},2,must_run,,",
    )
    found = scheduled(vwem, tables)
    assert found.at(1) == {"G1": 60, "G2": 60, "G3": 0, "H": 180}
    assert found.at(2) == {"G1": 60, "G2": 0, "G3": 60, "H": 180}
    assert found.tables["warnings"] == []


def test_a_region_holds_its_own_reserve_and_the_nation_counts_it(vwem):
    units = [Unit("N", "hydro", "0,0,200,1000"), Unit("S", "hydro", "0,0,100,500", "south")]
    tables = market(
        units,
        ["north,1-24,100", "south,1-24,100"],
        tie_lines="line,from_region,to_region\nNS,north,south",
        line_limits=f"line,date,period,forward_mw,reverse_mw\nNS,{ALL_DAY},100,100",
        reserve_offers=table(OFFERS, f"N,{ALL_DAY},50", f"S,{ALL_DAY},50"),
        reserve_needs=table(NEEDS, f"south,{ALL_DAY},20,", f"national,{ALL_DAY},45,"),
    )
    found = scheduled(vwem, tables)
    assert found.at(1) == {"N": 120, "S": 80}
    assert found.at(1, "reserve_mw") == {"N": 25, "S": 20}


def test_an_indirect_unit_takes_reserve_first(vwem):
    units = [
        Unit("I", "hydro", "40,0,100,1300", participation="indirect"),
        Unit("A", "hydro", "60,0,100,1300"),
        Unit("B", "hydro", "80,0,100,1300"),
    ]
    tables = market(
        units,
        ["north,1-24,180"],
        reserve_offers=table(OFFERS, *(f"{unit},{ALL_DAY},50" for unit in "IAB")),
        reserve_needs=table(NEEDS, f"national,{DAY},1,25,", f"national,{DAY},2,70,"),
    )
    found = scheduled(vwem, tables)
    assert found.at(1, "reserve_mw") == {"I": 25, "A": 0, "B": 0}
    # I holds no more than it makes. The other 30 MW go by room, which is 40 and 20.
    assert found.at(2, "reserve_mw") == {"I": 40, "A": 20, "B": 10}


def test_a_unit_keeps_to_the_nearer_side_of_a_zone(vwem):
    units = [Unit("Z", "hydro", "0,0,100,500"), Unit("A", "hydro", "30,0,200,1300")]
    loads = ["north,1,79", "north,2,80", "north,3-24,100"]
    found = scheduled(vwem, market(units, loads, prohibited_zones="unit,from_mw,to_mw\nZ,40,60"))
    assert [found.at(period) for period in (1, 2, 3)] == [{"Z": 40, "A": 39}, {"Z": 60, "A": 20}, {"Z": 70, "A": 30}]


def test_a_surplus_stops_the_dearest_slow_unit_for_its_start_time_and_cuts_the_rest(vwem):
    units = [
        Unit("C1", "coal", "100,1,200,1000", opening=150, variable_price=900),
        Unit("C2", "coal", "100,1,200,1000", opening=150, variable_price=950),
        LAKE,
    ]
    sun = ("SUN", ",1", "1-11,0,", "12,220,", "13-24,0,")
    tables = market(
        units,
        ["north,1-24,300"],
        [sun],
        start_times="unit,valid_from,start_minutes\nC1,2019-01-01,180\nC2,2019-01-01,180",
        unit_states=f"{STATES}\nC1,{DAY},12,must_run,,",
    )
    found = scheduled(vwem, tables)
    assert [row["unit"] for row in found.tables["stop_order"]] == ["C2", "C1"]
    assert found.off("C2") == [12, 13, 14]
    assert found.warnings(12) == {("cut", "SUN"): 20}
    assert found.prices(12) == {"north": -10_000}


def test_standby_comes_before_shedding_and_a_broken_limit_is_named(vwem):
    tables = market(
        [Unit("C", "coal", "100,1,300,1000", opening=100, ramp=1)],
        ["north,1-24,400"],
        [("DAM", "2,", "1-24,50,30")],
        unit_states=f"{STATES}\nC,{DAY},1,must_run,200,",
        group_terms="group,subject,factor\nCOAL,C,1",
        energy_limits=f"group,date,min_kwh,penalty\nCOAL,{DAY},8000000,5",
    )
    found = scheduled(vwem, tables)
    assert found.warnings(1) == {("limit", "C"): 40, ("standby", "DAM"): 30, ("shortage", "north"): 160}
    assert found.warnings("") == {("energy", "COAL"): 8_000_000 - (160 + 220 + 280 + 21 * 300) * 1000}
    said = vwem("schedule", DAY)
    assert "least or most MW" in said.out and "load is shed in north" in said.err


def test_every_missing_fact_is_listed(vwem):
    tables = two_regions()
    for name in ("line_limits", "hour_ahead_schedule"):
        del tables[name]
    tables["regional_loads"] = tables["regional_loads"].replace(f"south,{DAY},7-12,198\n", "")
    tables["bids"] = tables["bids"].rpartition("\n")[0]
    tables["parameters"] = tables["parameters"].replace("whole_market,,2019-01-01,yes\n", "")
    tables["group_limits"] = f"group,date,period,max_mw\nTYPO,{ALL_DAY},1"
    vwem("import", vwem.files(**tables))
    said = vwem("schedule", DAY, status=2).err
    for words in (
        "whole_market",
        "line_limits: NS",
        f"south on {DAY} [7-12]",
        "fixed output: G1",
        "C1 on 2019-10-06",
        "TYPO",
    ):
        assert words in said


def test_loops_and_falling_loss_rates_are_refused(vwem):
    tables = two_regions()
    tables["tie_lines"] += "\nSN,south,north"
    tables["line_losses"] += "\nNS,50,0.02"
    vwem("import", vwem.files(**tables))
    said = vwem("schedule", DAY, status=2).err
    assert "SN closes a loop" in said and "rates of NS must rise" in said


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (f"{STATES}\nH,{ALL_DAY},economic,50,40", "min_mw is above max_mw"),
        (f"{STATES}\nH,{ALL_DAY},economic,,-", "a dash could be"),
        (f"{STATES}\nH,{ALL_DAY},running,,", "is not one of economic, must_run, off"),
        (f"line,date,period,forward_mw,reverse_mw\nNONE,{ALL_DAY},1,1", "is not a registered line"),
        (f"region,date,period,load_mw\nsouth,{ALL_DAY},-1", "load_mw must be from 0"),
    ],
)
def test_a_bad_row_is_refused(vwem, rows, cause):
    assert cause in vwem("import", vwem.files(**market([LAKE], ["north,1-24,1"]), bad=rows), status=2).err


def test_an_empty_limit_is_no_limit_and_comes_back_empty(vwem):
    tables = market([LAKE], ["north,1-24,100"], unit_states=f"{STATES}\nH,{DAY},1,economic,10,\nH,{DAY},2,economic,,0")
    vwem("import", vwem.files(**tables))
    position = vwem.position()
    found = Results(vwem)
    assert (found.at(1), found.at(2)) == ({"H": 100}, {"H": 0})
    vwem("import", vwem.files(**tables))
    assert vwem.position() == position


def test_a_plant_with_several_units_may_have_fixed_output(vwem):
    tables = market([Unit("A", "hydro", "0,0,100,500"), Unit("B", "hydro", "0,0,100,900")], ["north,1-24,70"])
    tables["units"] += "\nZ,P-B,100,5,5"
    tables["fixed_outputs"] += f"\nP-B,{DAY},1-24,30,"
    assert scheduled(vwem, tables).at(1) == {"A": 40, "P-B": 30}
