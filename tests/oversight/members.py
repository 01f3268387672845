"""Two wholesale buyers and the wind farm that is contracted to them, and ways to take steps."""

from tests.small_markets import PARTIES, daily

DAY = "2019-06-03"


def two_buyers(span=DAY):
    """Each hour W makes 1,000 kWh, A takes 2,000 and B 500. FMP and CFMP are 1100, and Qc is 500 at 1500."""
    return {
        "participants": f"{PARTIES}\nA,Buyer A,buyer\nB,Buyer B,buyer",
        "plants": "plant,name,owner,technology,participation,contract\nW,Wind,GEN,wind,direct,buyers",
        "meters": "meter,subject,role,factor\nMW,W,main,1\nMA,A,main,-1\nMB,B,main,-1",
        "parameters": """name,subject,valid_from,value
            period_minutes,,2019-01-01,60
            vat_rate,,2019-01-01,0.1
            x1,,2019-01-01,0.1
            bulk_supply_price,,2019-01-01,2000
            alpha,W,2019-01-01,0.5
            contract_price,W,2019-01-01,1500""",
        "prices": daily("date,period,smp,can,k", span, "{day},1-24,1000,100,1"),
        "load_forecasts": daily("buyer,date,period,forecast_kwh", span, "A,{day},1-24,300", "B,{day},1-24,100"),
        "meter_readings": daily(
            "meter,date,interval,export_kwh,import_kwh",
            span,
            *("MW,{day},1-48,500,0", "MA,{day},1-48,0,1000", "MB,{day},1-48,0,250"),
        ),
    }


def member(vwem, line, status=0):
    """A line is `STEP ID DATE` and its options."""
    step, name, day, *options = line.split()
    done = vwem("member", step, name, "--date", day, *options, "--json", status=status)
    return done.err if status else done.json()


def report(vwem, day, accused="GEN", reporter="EVN"):
    said = "--act", "Collusion in bids", "--time", "May", "--place", "Hà Nội"
    return vwem("violation", "open", "--reporter", reporter, "--accused", accused, *said, "--date", day).out.strip()


def due(vwem, day, about):
    duties = vwem("calendar", "--date", day, "--json").json()
    return [(duty["due_on"], duty["party"]) for duty in duties if duty["about"] == about]
