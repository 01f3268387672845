"""Small markets to schedule in one's head. Periods are hours, and every row holds all day unless it says otherwise."""

from decimal import Decimal
from typing import NamedTuple

DAY = "2019-10-07"
ALL_DAY = f"{DAY},1-24"


class Unit(NamedTuple):
    """It is the only unit of the plant `P-<name>`. `bid` is `mw1,price1,mw2,price2`."""

    name: str
    technology: str
    bid: str
    region: str = "north"
    opening: int = 0
    ramp: object = 100
    variable_price: int = 1000
    participation: str = "direct"
    cut_rank: object = ""


def table(header, *rows):
    return "\n".join([header, *rows])


def market(units, loads, fixed=(), parameters=(), **more):
    """`loads` are `region,periods,mw`, and `fixed` are (plant, `standby_rank,cut_rank`, `periods,mw,standby`…)."""
    return {
        "participants": "participant,name,role\nGEN,Generator,generator\nSB,Single buyer,single_buyer",
        "plants": table(
            "plant,name,owner,technology,participation,contract",
            *(f"P-{u.name},{u.name},GEN,{u.technology},{u.participation},single_buyer" for u in units),
            *(f"{plant},{plant},GEN,solar,indirect,single_buyer" for plant, *_ in fixed),
        ),
        "units": table(
            "unit,plant,installed_mw,ramp_up,ramp_down", *(f"{u.name},P-{u.name},600,{u.ramp},{u.ramp}" for u in units)
        ),
        "parameters": table(
            "name,subject,valid_from,value",
            "period_minutes,,2019-01-01,60",
            "price_cap,,2019-01-01,1319",
            "whole_market,,2019-01-01,yes",
            *(f"variable_price,P-{u.name},2019-01-01,{u.variable_price}" for u in units),
            *parameters,
        ),
        "dispatch_terms": table(
            "plant,valid_from,region,standby_rank,cut_rank",
            *(f"P-{u.name},2019-01-01,{u.region},,{u.cut_rank}" for u in units),
            *(f"{plant},2019-01-01,north,{ranks}" for plant, ranks, *_ in fixed),
        ),
        "bids": table("unit,date,period,mw1,price1,mw2,price2", *(f"{u.name},{ALL_DAY},{u.bid}" for u in units)),
        "hour_ahead_schedule": table(
            "unit,date,period,hour_ahead_mw", *(f"{u.name},2019-10-06,24,{u.opening}" for u in units)
        ),
        "regional_loads": table("region,date,period,load_mw", *(row.replace(",", f",{DAY},", 1) for row in loads)),
        "fixed_outputs": table(
            "plant,date,period,fixed_mw,standby_mw",
            *(f"{plant},{DAY},{row}" for plant, _, *rows in fixed for row in rows),
        ),
    } | more


def two_regions():
    """Coal and two lakes in the north, gas in the south, and a line of 100 MW that loses 2%."""
    units = [
        Unit("C1", "coal", "100,1,300,1000", opening=200, ramp=1),
        Unit("H1", "hydro", "0,0,100,1200"),
        Unit("H2", "hydro", "0,0,50,1200"),
        Unit("G1", "gas", "40,1500,200,1500", "south"),
    ]
    loads = {"1-6": (150, 49), "7-12": (200, 198), "13-18": (290, 118), "19-24": (330, 318)}
    return market(
        units,
        [
            row
            for periods, (north, south) in loads.items()
            for row in (f"north,{periods},{north}", f"south,{periods},{south}")
        ],
        tie_lines="line,from_region,to_region\nNS,north,south",
        line_limits=f"line,date,period,forward_mw,reverse_mw\nNS,{ALL_DAY},100,100",
        line_losses="line,from_mw,loss_rate\nNS,0,0.02",
        reserve_needs=f"region,date,period,required_mw,least_mw\nnational,{DAY},19-24,30,10",
        reserve_offers=f"unit,date,period,offered_mw\nH1,{DAY},19-24,30",
        start_times="unit,valid_from,start_minutes\nC1,2019-01-01,360",
    )


class Results:
    def __init__(self, vwem, *options, day=DAY):
        self.tables = vwem.results(day, *options, command="schedule")

    def at(self, period, column="mw", table="schedule"):
        """By the table's first column."""
        rows = (row for row in self.tables[table] if row["period"] == str(period))
        return {next(iter(row.values())): float(Decimal(row[column])) for row in rows}

    def prices(self, period):
        return self.at(period, "regional_price", "regions")

    def warnings(self, period):
        rows = (row for row in self.tables["warnings"] if row["period"] == str(period))
        return {(row["kind"], row["subject"]): float(row["amount"] or 0) for row in rows}

    def off(self, unit):
        return [
            int(row["period"]) for row in self.tables["schedule"] if row["subject"] == unit and not float(row["mw"])
        ]


def scheduled(vwem, tables, *options):
    vwem("import", vwem.files(**tables))
    return Results(vwem, *options)
