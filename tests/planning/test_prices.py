"""Prices and caps through the commands, on the example's plans."""

import pytest

FUEL = "plant,month,main_fuel_price,secondary_fuel_price,transport_price\n"


def test_the_contract_price_is_the_sum_of_its_indexed_parts(planned, figures):
    # Coal, two years on, with wear of 1.002: 450 + (80 × 1.025² + 44) + (901.8 + 8.016 + 16.84362) + 55.11.
    # Hydro: 800 + 64 × 1.025² + 50 × 1.02 × 1.025.
    assert figures("contract_price", "contract-price", "2021-03") == ["1559.81962", "919.515"]
    assert figures("variable_price", "contract-price", "2021-03") == ["926.65962"]


def test_a_missing_fuel_price_is_named(planned, change):
    assert "fuel_prices for COAL 2021-04" in planned("plan", "contract-price", "2021-04", status=2).err
    change(fuel_prices=FUEL + "COAL,2021-04,1800000,12000,")
    assert "column transport_price" in planned("plan", "contract-price", "2021-04", status=2).err


def test_a_price_in_the_wrong_unit_is_not_recorded(planned, change):
    change(fuel_prices=FUEL + "COAL,2021-03,1800000000,12000,110000")
    assert "wrong unit" in planned("plan", "contract-price", "2021-03", "--record", status=2).err


def test_a_value_dated_inside_the_month_is_replaced_too(planned, change):
    change(parameters="name,subject,valid_from,value\ncontract_price,LAKE,2021-03-15,900")
    plan = ("plan", "contract-price", "2021-03", "--plant", "LAKE")
    planned(*plan, "--check", status=1)
    planned(*plan, "--record", "--reason", "indexed")
    assert planned(*plan, "--json").json()["figures"][-1]["on_record"] == "919.515"
    planned(*plan, "--check")


def test_the_exchange_difference_counts_only_scheduled_principal(planned, figures):
    # 2 million USD at 1,000 đồng over the base rate, and 1 million of the next 2 at 800.
    assert figures("exchange_difference", "exchange-difference", 2021) == ["2800000000"]
    assert "--billed-in" in planned("plan", "exchange-difference", 2021, "--record", status=2).err
    planned("plan", "exchange-difference", 2021, "--record", "--billed-in", "2022-02")
    assert "month 2022-02" in planned("history", "other_charges", "FED-COAL-2021").out


def test_can_follows_the_load(planned, examples, figures):
    # (1,400 − 1,250) × 1,401.6 GWh, of which March has a twelfth, over 160,000 kW is 109,500. ΣD is 22,320,000.
    planned("import", examples / "capacity-price")
    assert figures("can", "can", "2021-03") == (["117.741935"] * 6 + ["156.989247"] * 18) * 31
    assert "system_loads: national on 2021-04-01..2021-04-30" in planned("plan", "can", "2021-04", status=2).err


def test_thermal_caps_come_from_heat_rates_or_the_contracts_cost(planned, figures):
    # 0.5 × 1,900 + 0.001 × 12,000 + 18 at base load; 1,000 at a load factor that is mid-load for a month.
    assert figures("bid_cap", "bid-caps", "2021-03", "--plant", "COAL") == ["980", "1050"]


def test_a_reservoir_back_within_its_limit_has_its_usual_cap_from_tuesday(planned):
    rows = planned("plan", "bid-caps", "2021-03-01..2021-03-21", "--plant", "LAKE", "--json").json()["figures"]
    expected = {"2021-03-01": "1100", "2021-03-08": "4500", "2021-03-15": "4500", "2021-03-16": "1015"}
    assert {row["first_day"]: row["value"] for row in rows} == expected


def test_a_small_reservoir_takes_the_highest_water_value_unless_its_region_is_short(planned, figures, change):
    change(water_values="plant,week,water_value,region_reserve\nPOND,2021-03-01,,0.049\nPOND,2021-03-08,,0.05")
    assert figures("bid_cap", "bid-caps", "2021-03-01..2021-03-21", "--plant", "POND") == ["4500", "1300", "1015"]


def test_the_market_cap_is_checked_against_its_bounds(planned, change):
    assert "within 1,000 to 1,207.5" in planned("plan", "market-cap", 2021, "--check").err
    change(parameters="name,subject,valid_from,value\nprice_cap,,2021-07-01,1208")
    assert "1208, from 2021-07-01, is outside" in planned("plan", "market-cap", 2021, "--check", status=1).err


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("plant,week,water_value\nLAKE,2021-03-03,1", "named by its Monday, which here is 2021-03-01"),
        ("plant,year,mean_output_kwh,a,b\nCOAL,2022,1,1.1,0.9", "b is below a"),
        ("unit,month,load_factor,main_heat_rate\nCOAL-1,2021-04,0.5,1", "give variable_cost, or all of"),
        ("system,date,period,load_mw\nnorth,2021-03-01,1,1", "system must be national"),
        ("plant,month,planned_kwh\nCOLA,2021-04,1", "not a registered plant"),
    ],
)
def test_a_bad_row_is_refused_on_import(planned, rows, cause):
    assert cause in planned("import", planned.files(table=rows), status=2).err


def test_the_highest_water_value_needs_every_large_reservoirs(planned, change):
    change(water_values="plant,week,water_value,retract\nLAKE,2021-03-01,,yes\nPOND,2021-03-01,5,")
    refusal = planned("plan", "bid-caps", "2021-03-01", "--plant", "POND", status=2)
    assert "water_values for LAKE 2021-03-01" in refusal.err


def test_terms_that_begin_mid_month_price_a_new_contract_at_once_and_an_old_one_next_month(planned, figures, change):
    change(
        price_terms="""plant,valid_from,base_year,maintenance_part,labour_part,labour_index
            POND,2021-03-15,2021,10,20,cpi
            LAKE,2021-03-15,2021,10,20,cpi""",
        fixed_prices="plant,year,fixed_price\nPOND,2021,700",
    )
    assert figures("contract_price", "contract-price", "2021-03")[1:] == ["919.515", "730"]
    assert "LAKE: price_terms that begin during 2021-03" in planned("plan", "contract-price", "2021-03").err
    assert figures("contract_price", "contract-price", "2021-04", "--plant", "LAKE") == ["830"]
