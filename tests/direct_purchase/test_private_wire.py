"""A rooftop sends 70 kWh a half-hour over the wire and 30 to the grid. June has 1,440 half-hours."""

import pytest

from tests.small_markets import PARTIES, charges, daily

WIRES = "wire,plant,customer,meter,agreed_price,valid_from,surplus,surplus_buyer,surplus_price\n"


def rooftop(wire, *parameters, month="2025-06", contract=""):
    ceilings = "price_ceiling,R,2025-01-01,1400", "ground_solar_ceiling,,2025-01-01,1100"
    market = "period_minutes,,2025-01-01,30", "last_year_mean_smp,,2025-01-01,1050"
    return {
        "participants": f"{PARTIES}\nF,Factory,customer",
        "plants": f"""plant,name,owner,technology,participation,contract,embedded
            R,Roof,GEN,solar,indirect,{contract},yes""",
        "meters": "meter,subject,role\nGRID,R,main\nWIRE,R,private_wire",
        "parameters": "\n".join(["name,subject,valid_from,value", *market, *ceilings, *parameters]),
        "private_wires": f"{WIRES}R-F,R,F,WIRE,{wire}",
        "meter_readings": daily("meter,date,interval,export_kwh", month, "GRID,{day},1-48,30", "WIRE,{day},1-48,70"),
    }


@pytest.mark.parametrize(
    ("wire", "parameters", "sold", "surplus"),
    [
        ("1300,2025-01-01,rooftop_to_grid,EVN,", [], 70 * 1300, 20 * 1050),
        ("1500,2025-01-01,rooftop_to_grid,EVN,", ["rooftop_surplus_share,,2025-01-01,0.5"], 70 * 1400, 30 * 1050),
        ("1300,2025-01-01,rooftop_to_grid,EVN,", ["last_year_mean_smp,,2025-06-01,1200"], 70 * 1300, 20 * 1100),
        ("1500,2025-01-01,rooftop_to_zone,EVN,1300", ["agreed_price_capped,,2025-06-01,no"], 70 * 1500, 30 * 1100),
        ("1300,2025-01-01,agreed,EVN,1450", [], 70 * 1300, 30 * 1400),
    ],
)
def test_energy_and_surplus_are_paid_within_their_ceilings(vwem, wire, parameters, sold, surplus):
    vwem("import", vwem.files(**rooftop(wire, *parameters)))
    wanted = {("GEN", "F", "R", "private_wire"): 1440 * sold, ("GEN", "EVN", "R", "surplus"): 1440 * surplus}
    assert charges(vwem.results("2025-06")) == wanted
    assert vwem("explain", "R-F", "2025-06-01", 1, "private_wire", "--json").json()["value"] == sold


def test_a_result_after_the_decree_was_amended_says_that_the_amendment_was_not_read(vwem):
    vwem("import", vwem.files(**rooftop("1300,2025-01-01,,,", month="2026-06")))
    assert "Decree 243/2026" not in vwem("settle", "2026-06-25").err
    assert "Decree 243/2026" in vwem("settle", "2026-06-26").err


def test_a_plant_cannot_be_paid_for_its_surplus_twice(vwem):
    tables = rooftop("1300,2025-01-01,rooftop_to_grid,EVN,", contract="single_buyer")
    assert "with an empty contract" in vwem("import", vwem.files(**tables), status=2).err
