"""Contract price, capacity price, caps and hydrology, worked by hand."""

from datetime import date
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.planning import capacity_price, caps, contract_price, hydrology
from domain.planning.caps import ThermalUnit
from domain.planning.market_tables import NewPlantListed
from domain.planning.methods import METHOD_2019, METHOD_2025
from domain.planning.quantities import PlanCannotBeMet
from domain.planning.quantity_tables import HydrologyReported, LowWaterReported


def test_consumer_prices_count_for_at_most_two_and_a_half_percent():
    assert contract_price.by_consumer_prices(F(1_000), [F("0.02"), F("0.04"), F("-0.1")]) == F("940.95")


@pytest.mark.parametrize(("day", "wear"), [("2018-01-01", "1"), ("2021-06-14", "1.01"), ("2021-06-15", "1.02")])
def test_efficiency_decays_by_whole_years_of_operation(day, wear):
    assert contract_price.wear(F("0.01"), date(2019, 6, 15), date.fromisoformat(day)) == F(wear)


def test_principal_beyond_the_schedule_is_not_counted():
    counted = contract_price.principal_counted([F(60), F(60), F(60)], F(100))
    assert counted == [60, 40, 0]
    assert contract_price.exchange_difference(counted, [F(21_000), F(22_500), F(30_000)], F(22_000)) == -40_000


def listed(plant, began, variable_price, cycle="coal", load_factor="0.6"):
    energy = {"fixed_price": 500, "pricing_kwh": 80, "simulated_kwh": 100, "variable_price": variable_price}
    return NewPlantListed(plant=plant, year=2021, full_operation=began, cycle=cycle, load_factor=load_factor, **energy)


def test_the_best_new_plant_is_the_cheapest_eligible_one():
    plants = [
        listed("NEW", "2020-05-01", 1_000),
        listed("MID", "2020-05-01", 1, load_factor="0.599999"),
        listed("OPEN", "2020-05-01", 1, cycle="other"),
        listed("UNBUILT", "2021-01-01", 1),
        listed("OLD", "2019-05-01", 1_100),
        listed("OLDER", "2018-05-01", 900, cycle="combined_cycle"),
        listed("OLDEST", "2017-05-01", 1),
    ]
    found = capacity_price.shortlist(plants)
    assert [plant.plant for plant in found] == ["OLDER", "NEW", "OLD"]
    assert capacity_price.full_cost(found[0]) == 1_300


def test_four_new_plants_leave_no_place_for_an_old_one():
    plants = [listed(f"N{n}", f"2020-0{n}-01", 1_000 + n) for n in (1, 2, 3, 4)] + [listed("OLD", "2019-12-31", 1)]
    assert [plant.plant for plant in capacity_price.shortlist(plants)] == ["N1", "N2", "N3", "N4"]


def test_a_plant_with_no_shortfall_is_refused():
    with pytest.raises(PlanCannotBeMet, match="earn 1,001 đồng against a cost of 1,000"):
        capacity_price.yearly_shortfall(F(10), 100, 1_001)


def test_half_hour_periods_double_the_price_of_the_same_loads():
    # 3,000 đồng × 1/3 over 10 kW for half an hour is 200 đ/kWh.
    assert capacity_price.capacity_prices(3_000, F(10), [1, 2], [F(1, 2)] * 2) == [200_000_000, 400_000_000]


@given(st.integers(0, 10**12), st.integers(1, 10**6), st.lists(st.integers(1, 10**8), min_size=1, max_size=48))
def test_can_pays_the_shortfall_back_to_within_its_rounding(shortfall, mean_kw, loads):
    prices = capacity_price.capacity_prices(shortfall, F(mean_kw), loads, [F(1, 2)] * len(loads))
    energy = F(mean_kw, 2)
    assert abs(sum(prices) * energy / 10**6 - shortfall) <= len(loads) * energy / (2 * 10**6)


@pytest.mark.parametrize(
    ("load_factor", "yearly", "monthly"),
    [("0.7", 0, 0), ("0.6", 0, 5), ("0.599999", 5, 5), ("0.250001", 5, 5), ("0.25", 20, 20)],
)
def test_the_margin_follows_the_load_factor(load_factor, yearly, monthly):
    assert caps.margin(F(load_factor), caps.BASE_LOAD_IN_A_YEAR) * 100 == yearly
    assert caps.margin(F(load_factor), caps.BASE_LOAD_IN_A_MONTH) * 100 == monthly


def test_hydro_caps():
    assert [caps.hydro_cap(F(value), F(1_000), METHOD_2019) for value in (900, 1_100)] == [1_000, 1_100]
    assert [caps.hydro_cap(F(value), F(1_000), METHOD_2025) for value in (800, 900)] == [1_000, 1_080]
    assert [caps.scarce_water_cap(F(value), F(4_000)) for value in (900, 5_000)] == [4_800, 6_000]


def test_the_market_caps_bounds():
    units = [
        ThermalUnit(F(1_000), F(1_000), F("0.8")),
        ThermalUnit(F(1_200), F(1_260), F("0.4"), fuel_constrained=True),
        ThermalUnit(F(4_000), F(4_800), F("0.25")),
    ]
    assert caps.market_cap_bounds(units, METHOD_2019) == (1_200, 1_449)
    assert caps.market_cap_bounds(units, METHOD_2025) == (2_500, 5_520)


PLANNED = {"plant": "H", "month": "2021-08", "planned_inflow_m3s": 100}
YEAR = PLANNED | {"contracted_kwh": 1_000, "planned_storage_m3": 100, "market_planned_kwh": 100}
WET = YEAR | {"inflow_m3s": 150, "generated_kwh": 1_500, "storage_m3": 110, "market_qc_kwh": 94}
DRY = YEAR | {"inflow_m3s": 50, "generated_kwh": 1_000, "storage_m3": 90}
LOW = PLANNED | {"inflow_m3s": 99, "estimated_kwh": 70, "level_m": 199, "minimum_level_m": 200}
CASES = {
    "wet": lambda qc=90, **new: hydrology.wet_year(HydrologyReported(**WET | new), F("0.8"), qc, 100),
    "dry": lambda qc=110, **new: hydrology.dry_year(HydrologyReported(**DRY | new), F("0.8"), qc, 100),
    "low": lambda qc=101, **new: hydrology.low_water(LowWaterReported(**LOW | new), 70, qc, 100),
}
JUST_SHORT = {
    "wet": {"inflow_m3s": 149, "generated_kwh": 1_499, "storage_m3": 109, "qc": 91, "market_qc_kwh": 95},
    "dry": {"inflow_m3s": 51, "generated_kwh": 1_001, "storage_m3": 91, "qc": 109},
    "low": {"inflow_m3s": 100, "estimated_kwh": 71, "level_m": 200, "qc": 100},
}


@pytest.mark.parametrize("case", CASES)
def test_each_hydrology_condition_holds_at_its_edge_and_not_past_it(case):
    assert all(condition.holds for condition in CASES[case]())
    for index, (name, value) in enumerate(JUST_SHORT[case].items()):
        assert [i for i, condition in enumerate(CASES[case](**{name: value})) if not condition.holds] == [index]
