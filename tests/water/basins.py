"""Small systems to simulate in one's head. Periods are hours, and a m³ makes a kWh unless the terms say otherwise."""

from datetime import date, timedelta
from decimal import Decimal

from tests.scheduling.markets import table

MONDAY = date(2019, 10, 7)
WEEK_KWH = 168_000  # of one MW
UNITS = {"COAL": ("coal", 100, 1000), "GAS": ("gas", 50, 1600), "OIL": ("oil", 100, 4000), "LAKE": ("hydro", 100, None)}


def monday(week):
    return MONDAY + timedelta(weeks=week)


def daily(header, *rows, weeks=1, first=MONDAY):
    """Each row has `{}` where its date goes."""
    return table(header, *(row.format(first + timedelta(days)) for days in range(7 * weeks) for row in rows))


def basin(load_mw=200, weeks=1, stored_mw=10, first=MONDAY, **more):
    """Each plant has one unit, `<plant>-1`. LAKE opens with `stored_mw` for a week, of 100 MW-weeks at 200 m."""
    return {
        "participants": "participant,name,role\nGEN,Generator,generator\nDAM,Dam,generator\nSB,Buyer,single_buyer",
        "plants": table(
            "plant,name,owner,technology,participation,contract",
            *(f"{p},{p},{'GEN' if cost else 'DAM'},{kind},direct,single_buyer" for p, (kind, _, cost) in UNITS.items()),
        ),
        "units": table(
            "unit,plant,installed_mw,ramp_up,ramp_down", *(f"{p}-1,{p},{mw},5,5" for p, (_, mw, _) in UNITS.items())
        ),
        "parameters": table(
            "name,subject,valid_from,value",
            "period_minutes,,2018-01-01,60",
            "price_cap,,2018-01-01,1319",
            "whole_market,,2018-01-01,yes",
        ),
        "dispatch_terms": table("plant,valid_from,region", *(f"{plant},2018-01-01,north" for plant in UNITS)),
        "yearly_unit_plans": table(
            "unit,year,variable_cost",
            *(f"{p}-1,{year},{cost}" for p, (_, _, cost) in UNITS.items() if cost for year in (2018, 2019)),
        ),
        "regional_loads": daily("region,date,period,load_mw", f"north,{{}},1-24,{load_mw}", weeks=weeks, first=first),
        "reservoir_terms": "plant,valid_from,kwh_per_m3\nLAKE,2018-01-01,1",
        "reservoir_curves": f"plant,level_m,storage_m3\nLAKE,100,0\nLAKE,200,{100 * WEEK_KWH}",
        "reservoir_levels": f"plant,week,level_m\nLAKE,{first},{100 + stored_mw}",
        "inflow_forecasts": table(
            "plant,week,forecast_m3s", *(f"LAKE,{first + timedelta(weeks=week)},0" for week in range(weeks))
        ),
    } | more


def briefly(weeks=1, extra=0):
    return ("--weeks", weeks, "--extra-weeks", extra)


class Results:
    def __init__(self, vwem, *options, ahead="week", when=MONDAY):
        self.tables = vwem.results(ahead, when, *options, command="simulate")
        self.cost = int(self.tables["cost"][0]["expected_cost"])

    def mw(self):
        """Each plant's mean in the last week."""
        return {row["plant"]: round(int(row["energy_kwh"]) / WEEK_KWH, 3) for row in self.tables["plant_weeks"]}

    def lake(self, column):
        return Decimal(next(row[column] for row in self.tables["reservoir_weeks"] if row["plant"] == "LAKE"))

    def prices(self):
        return {row["region"]: float(row["regional_price"]) for row in self.tables["blocks"] if row["block"] == "1"}


def simulated(vwem, tables, weeks=1, extra=0):
    vwem("import", vwem.files(**tables))
    return Results(vwem, *briefly(weeks, extra))
