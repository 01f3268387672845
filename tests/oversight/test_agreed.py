"""Agreed charges and readings, the parties' own meter data, two yearly figures, and the conditions on events."""

from tests.oversight.members import DAY, two_buyers
from tests.small_markets import charges, coal_unit, wind_farm

CHARGES = "charge,seller,buyer,month,kind,amount,plant\n"


def test_an_agreed_charge_goes_whole_on_its_line(vwem):
    tables = wind_farm()
    vwem("import", vwem.files(**tables | {"participants": tables["participants"] + "\nA,Buyer,buyer"}))
    vwem("import", vwem.files(agreed_charges=CHARGES + "1,GEN,A,2019-06,black_start,5,"), status=2)
    vwem("import", vwem.files(agreed_charges=CHARGES + "1,GEN,EVN,2019-06,black_start,5,W\n2,EVN,A,2019-06,fee,-7,"))
    settled = charges(vwem.results("2019-06"))
    assert (settled["GEN", "EVN", "W", "ancillary"], settled["EVN", "A", "", "other"]) == (5, -7)
    vwem("issue", "2019-06", "--date", "2019-07-10")
    assert [each["net"] for each in vwem("invoices", "2019-06", "--json").json() if each["buyer"] == "A"] == [-7]


def test_a_partys_own_readings_are_checked_and_an_agreed_one_fills_a_gap(vwem):
    read = f"meter,date,interval,export_kwh\n001,{DAY},1-47,500"
    reported = f"meter,date,interval,reported_kwh\n001,{DAY},1,500\n001,{DAY},2,-499.5"
    agreed = f"meter,date,interval,agreed_kwh\n001,{DAY},47-48,321"
    tables = wind_farm(DAY) | {"meter_readings": read}
    vwem("import", vwem.files(**tables, reported_readings=reported, agreed_readings=agreed))
    assert "agreed" in vwem("estimate", DAY).out
    assert vwem.results(DAY)["plant_periods"][-1]["qmq"] == "821"
    assert [found["periods"] for found in vwem("check", DAY, "--json", status=1).json()] == [[2]]
    vwem("meters", "object", DAY, "--by", "GEN", "--date", "2019-06-08", status=2)
    vwem("meters", "object", DAY, "--by", "GEN", "--date", "2019-06-07", "--reason", "Clock slow")
    assert "Clock slow" in vwem("check", DAY, status=1).err


def test_the_service_charge_and_the_buyers_shares(vwem):
    months = [f"2020-{month:02}" for month in range(1, 13)]
    forecasts = (f"{buyer},{month},year_ahead,{kwh}" for month in months for buyer, kwh in (("A", 200), ("B", 100)))
    tables = {
        "service_costs": "year,service,cost,profit,sales_kwh\n2020,grid,600,100,3\n2020,dispatch,290,10,3",
        "buyer_forecasts": "\n".join(["buyer,month,horizon,forecast_kwh", *forecasts]),
        "agreed_months": "\n".join(["plant,month,agreed_kwh", *(f"W,{month},1000" for month in months)]),
    }
    vwem("import", vwem.files(**two_buyers(), **tables))
    assert vwem("dppa", "service", 2020, "--json").json()["charge"] == "333.333333"
    assert [share["qc_kwh"] for share in vwem("plan", "shares", 2020, "--json").json()] == [667, 333] * 12


def test_an_event_that_fails_its_conditions_needs_a_reason(vwem):
    day = "2020-06-03"
    tables = coal_unit(["2020-06-02 00:00,200", f"{day} 10:00,260"]) | {
        "meters": "meter,subject,role\nM,P,main",
        "meter_readings": f"meter,date,interval,export_kwh\nM,{day},1-48,90000",
        "bids": f"unit,date,period,mw1,price1\nS1,{day},1-24,250,900\nS1,{day},25-48,0,900",
    }
    vwem("import", vwem.files(**tables))

    def determined(name, kind, start, end, *options):
        times = "--start", f"{day} {start}", "--end", f"{day} {end}", "--date", "2020-06-04"
        return vwem("event", "determine", name, "--kind", kind, "--subject", "S1", *times, *options, status=None)

    assert "Art. 43" in determined("E1", "above_declared", "08:00", "09:00").err
    assert determined("E1", "above_declared", "08:00", "09:00", "--reason", "Ordered by telephone").status == 0
    assert determined("E2", "above_declared", "10:00", "11:00").status == 0
    assert "Art. 40" in determined("E3", "run_during_planned_outage", "11:30", "13:00").err
    assert determined("E3", "run_during_planned_outage", "12:00", "13:00").status == 0


def test_a_gas_plant_that_is_made_indirect_leaves_the_market(vwem):
    tables = wind_farm(DAY) | {"events": f"event,kind,subject,start,end,fuel\nE,made_indirect,W,{DAY} 00:00,,DO"}
    assert "gas plant" in vwem("import", vwem.files(**tables), status=2).err
    vwem("import", vwem.files(**tables | {"plants": tables["plants"].replace("wind", "gas")}))
    assert charges(vwem.results(DAY)) == {("GEN", "EVN", "W", "rout"): 24_000 * 1500}
