"""One coal plant in June and July 2019. It meters 2,000 kWh an hour against a Qc of 5,000, at an SMP of 900.

Its contract price is 1,000, so an hour earns 1,800,000 đ on the market and 500,000 đ under the contract.
From 72 hours into an outage, Qc is cut to the meter, which takes 300,000 đ from each hour.
"""

from datetime import date

from api.readers import read_rows
from domain.facts.fact import Batch
from domain.market_time import Span

JUNE, JULY = Span.parse("2019-06"), Span.parse("2019-07")
ISSUED_ON = date(2019, 8, 15)
HEADERS = {
    "participants": "participant,name,role",
    "plants": "plant,name,owner,technology,participation,contract,valid_from",
    "units": "unit,plant,installed_mw,ramp_up,ramp_down",
    "meters": "meter,subject,role",
    "parameters": "name,subject,valid_from,value",
    "bids": "unit,date,period,mw1,price1",
    "contract_quantities": "subject,date,period,contract_kwh",
    "dispatch_orders": "unit,time,mw",
    "events": "event,kind,subject,start,end",
    "meter_readings": "meter,date,interval,export_kwh",
    "outages": "unit,time,status",
    "prices": "date,period,can,smp",
    "other_charges": "charge,plant,month,kind,amount",
    "monthly_registers": "plant,month,kwh",
}
DAYS = [*JUNE, *JULY]
MARKET = {
    "participants": ["GEN,Generator,generator", "NEW,New owner,generator", "EVN,Buyer,single_buyer"],
    "plants": ["P,Plant,GEN,coal,direct,single_buyer,"],
    "units": ["U,P,100,5,5"],
    "meters": ["M,P,main"],
    "parameters": [
        "period_minutes,,2019-01-01,60",
        "vat_rate,,2019-01-01,0.1",
        "deposit_rate,,2019-01-01,0.043",
        "contract_price,P,2019-01-01,1000",
        "price_cap,,2019-01-01,1300",
        "whole_market,,2019-01-01,yes",
    ],
    "bids": [f"U,{day},1-24,100,900" for day in DAYS],
    "contract_quantities": [f"P,{day},1-24,5000" for day in DAYS],
    "dispatch_orders": ["U,2019-05-31 00:00,2"],
    "events": ["T,test,P,2019-06-10 10:00,2019-06-10 12:00"],
    "meter_readings": [f"M,{day},1-48,1000" for day in DAYS],
    "outages": ["U,2019-06-24 10:00,tripped", "U,2019-06-29 10:00,returned"],
    "prices": [f"{day},1-24,0,900" for day in DAYS],
}
FAILED_START = ["U,2019-07-01 08:00,start_failed", "U,2019-07-01 20:00,returned"]


def files(vwem, **tables):
    return vwem.files(**{table: "\n".join([HEADERS[table], *rows]) for table, rows in tables.items()})


def batch(ledger, table, *rows, retract=False) -> Batch:
    extra = {"retract": "yes"} if retract else {}
    columns = HEADERS[table].split(",")
    return read_rows(table, [dict(zip(columns, row.split(","), strict=True)) | extra for row in rows], ledger)
