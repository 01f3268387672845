"""Markets small enough to settle in one's head, as the text of their tables."""

from pathlib import Path

from domain.market_time import Span

ONE_PLANT_DAY = Path(__file__).parent / "scenarios" / "one-plant-day" / "input"
PARTIES = "participant,name,role\nGEN,Generator,generator\nEVN,Single buyer,single_buyer"


def daily(header, span, *rows):
    """A table with each row repeated for every day of the span, in place of {day}."""
    return "\n".join([header, *(row.format(day=day) for day in Span.parse(span) for row in rows)])


def wind_farm(span="2019-06"):
    """1,000 kWh an hour at SMP 1000 and CAN 100, with half of it contracted at 1500.

    June comes to rsmp 720,000,000, rcan 72,000,000 and rc 720 × 500 × 400 = 144,000,000.
    """
    return {
        "participants": PARTIES,
        "plants": "plant,name,owner,technology,participation,contract\nW,Wind,GEN,wind,direct,single_buyer",
        "meters": "meter,subject,role\n001,W,main",
        "parameters": """name,subject,valid_from,value
            period_minutes,,2019-01-01,60
            vat_rate,,2019-01-01,0.1
            alpha,W,2019-01-01,0.5
            contract_price,W,2019-01-01,1500""",
        "prices": daily("date,period,smp,can", span, "{day},1-24,1000,100"),
        "meter_readings": daily("meter,date,interval,export_kwh", span, "001,{day},1-48,500"),
    }


def coal_unit(orders, ramp=5):
    """A 300 MW unit with k = 0.9 and half-hourly periods. `orders` are lines of `time,mw`."""
    return {
        "participants": PARTIES,
        "plants": "plant,name,owner,technology,participation,contract,k\nP,Coal,GEN,coal,direct,single_buyer,0.9",
        "units": f"unit,plant,installed_mw,ramp_up,ramp_down\nS1,P,300,{ramp},{ramp}",
        "parameters": """name,subject,valid_from,value
            period_minutes,,2020-01-01,30
            transformer_loss,P,2020-01-01,0.01""",
        "dispatch_orders": "\n".join(["unit,time,mw", *(f"S1,{order}" for order in orders)]),
    }


def charges(results):
    return {(r["seller"], r["buyer"], r["plant"], r["line"]): int(r["amount"]) for r in results["charges"]}
