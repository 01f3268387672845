"""Two small markets, with the changes that a test makes to them."""

from datetime import date

from projections.explain.tree import as_tree
from tests.small_markets import PARTIES, daily

DAY = "2025-03-03"
UNITS = "S1", "S2", "S3"


def parameters(*rows, **interpretations):
    """Each of `rows` is (name, subject, value)."""
    every = [*rows, *((f"reading_{name}", "", value) for name, value in interpretations.items())]
    return "\n".join(["name,subject,valid_from,value", *(f"{n},{s},2012-01-01,{v}" for n, s, v in every)])


def three_units(terminals=(100_000,) * 3, main=None, orders=(), also=(), technology="coal", **interpretations):
    """Each unit is ordered and scheduled at 200 MW, which is 100,000 kWh in a half-hour, and ramps at 4 MW/min."""
    readings = zip((*UNITS, "P"), (*terminals, main or sum(terminals)), strict=True)
    usual = ("period_minutes", "", 30), ("price_cap", "", 1600), ("contract_price", "P", 1400)
    return {
        "participants": PARTIES,
        "plants": f"plant,name,owner,technology,participation,contract\nP,P,GEN,{technology},direct,single_buyer",
        "units": "\n".join(["unit,plant,installed_mw,ramp_up,ramp_down", *(f"{u},P,300,4,4" for u in UNITS)]),
        "meters": "\n".join(["meter,subject,role", "M-P,P,main", *(f"M-{u},{u},terminal" for u in UNITS)]),
        "parameters": parameters(*usual, *also, **interpretations),
        "meter_readings": daily("meter,date,interval,export_kwh", DAY, *(f"M-{s},{DAY},1-48,{k}" for s, k in readings)),
        "bids": daily(
            "unit,date,period,mw1,price1,mw2,price2,mw3,price3",
            DAY,
            *(f"{unit},{DAY},1-48,200,900,250,1200,300,1500" for unit in UNITS),
        ),
        "dispatch_orders": "\n".join(["unit,time,mw", *(f"{unit},2025-03-02 12:00:00,200" for unit in UNITS), *orders]),
        "price_schedule": scheduled(200),
        "contract_quantities": f"subject,date,period,contract_kwh\nP,{DAY},1-48,1000",
        "prices": f"date,period,smp,can,pb_min,pb_max\n{DAY},1-48,1000,100.5,0.1,1500",
    }


def scheduled(first_unit_mw):
    rows = (f"{unit},{DAY},1-48,{mw}" for unit, mw in zip(UNITS, (first_unit_mw, 200, 200), strict=True))
    return "\n".join(["unit,date,period,scheduled_mw", *rows])


def two_buyers(span=DAY, contract="buyers", also=(), **interpretations):
    """In a half-hour a wind farm makes 500,000 kWh, and buyers A and B take 9 and 6 million. k is 1.025."""
    usual = ("period_minutes", "", 30), ("x1", "", 0.1), ("alpha", "W", 0.5), ("contract_price", "W", 1500)
    readings = "M-W,{day},1-48,500000,0", "M-A,{day},1-48,0,9000000", "M-B,{day},1-48,0,6000000"
    return {
        "participants": f"{PARTIES}\nA,A,buyer\nB,B,buyer",
        "plants": f"plant,name,owner,technology,participation,contract\nW,Wind,GEN,wind,direct,{contract}",
        "meters": "meter,subject,role,factor\nM-W,W,main,1\nM-A,A,main,-1\nM-B,B,main,-1",
        "parameters": parameters(*usual, *also, **interpretations),
        "meter_readings": daily("meter,date,interval,export_kwh,import_kwh", span, *readings),
        "load_forecasts": daily("buyer,date,period,forecast_kwh", span, "A,{day},1-48,3", "B,{day},1-48,1"),
        "prices": daily("date,period,smp,can,k", span, "{day},1-48,1000,100,1.025"),
    }


def settled(vwem, tables, *options, span=DAY):
    vwem("import", vwem.files(**tables))
    return vwem.results(span, *options)


def figures(results, table, column, period=1):
    """In order of subject."""
    return [int(row[column]) for row in results[f"{table}_periods"] if row["period"] == str(period)]


def explained(ledger, subject, figure, period=1, engine=None):
    return as_tree(ledger.explain(subject, date.fromisoformat(DAY), period, figure, engine=engine))


def switched_at(tree):
    """Each (figure, parameter) where an interpretation is an input."""
    found = set()
    for child in tree["inputs"]:
        found |= {(tree["figure"], word) for word in child["figure"].split() if word.startswith("reading_")}
        found |= switched_at(child)
    return found
