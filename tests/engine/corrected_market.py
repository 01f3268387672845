"""One plant of one unit, with hourly periods, on which each corrected rule is worked by hand."""

from tests.small_markets import PARTIES, daily

BIDS = "unit,date,period,submitted,default,mw1,price1,mw2,price2,pmin_mw,declared_mw"
EVENTS = "event,kind,subject,start,end,start_hours,planned_start,planned_end"
OUTAGES = "unit,boiler,time,status,planned_start,planned_end"


def table(header, *rows):
    """Rows may leave out their last cells."""
    return "\n".join([header, *(row + "," * (header.count(",") - row.count(",")) for row in rows)])


def one_plant(span, technology="coal", parameters=(), kwh=50_000, **tables):
    """It bids 100 MW at 1 and up to 300 at 900, is ordered to 50 MW, meters 50,000 kWh, and has a Qc of 80,000."""
    usual = ("period_minutes,,2012-01-01,60", "price_cap,,2012-01-01,1300", "contract_price,,2012-01-01,1400")
    return {
        "participants": PARTIES,
        "plants": f"plant,name,owner,technology,participation,contract\nP,P,GEN,{technology},direct,single_buyer",
        "units": "unit,plant,installed_mw,ramp_up,ramp_down\nU,P,300,5,5",
        "meters": "meter,subject,role\nM,P,main",
        "parameters": table("name,subject,valid_from,value", *usual, "whole_market,,2012-01-01,yes", *parameters),
        "prices": daily("date,period,can,smp,pb_min,pb_max", span, "{day},1-24,0,1000,1,1000"),
        "meter_readings": daily("meter,date,interval,export_kwh", span, f"M,{{day}},1-48,{kwh // 2}"),
        "contract_quantities": daily("subject,date,period,contract_kwh", span, "P,{day},1-24,80000"),
        "dispatch_orders": "unit,time,mw\nU,2012-01-01 00:00,50",
        "bids": daily(BIDS, span, "U,{day},1-24,,,100,1,300,900,100,300"),
        **tables,
    }


def settled(ledger, day, engine):
    days = []
    ledger.settle(day, on_day=days.append, engine=engine)
    return days[0]


def notices(ledger, span):
    return "\n".join(ledger.settle(span).notices.lines())
