"""A factory that holds only its own meter, its plant's output and the published prices.

Each half-hour the plant makes 1,020 kWh and the factory takes 1,500. With k = 1.02 and kpp = 1.25, Qm is 800.
"""

from tests.small_markets import PARTIES, daily

PARAMETERS = """name,subject,valid_from,value
    period_minutes,,2023-01-01,30
    vat_rate,,2023-01-01,0.08
    supplier,F,2023-01-01,PC
    tariff,F,2023-01-01,factory
    dppa_service_charge,,2025-01-01,360
    dppa_balancing_charge,,2025-01-01,-10"""
CONTRACTS = "contract,plant,customer,share,strike_price,volume,valid_from,valid_to\n"
TARIFFS = "tariff,valid_from,days,start,end,price\n"


def factory(span="2025-09-05", kpp="kpp,F,2023-01-01,1.25"):
    return {
        "participants": f"{PARTIES}\nPC,Supplier,buyer\nF,Factory,customer",
        "plants": "plant,name,owner,technology,participation,contract\nW,Wind,GEN,wind,dppa,single_buyer",
        "meters": "meter,subject,role,factor\nMW,W,main,1\nMF,F,main,-1",
        "parameters": f"{PARAMETERS}\n{kpp}",
        "dppa_contracts": CONTRACTS + "W-F,W,F,1,1500,matched,2025-01-01,",
        "retail_tariffs": TARIFFS
        + """factory,2023-01-01,all,22:00,04:00,1000
            factory,2023-01-01,sun,04:00,22:00,2000
            factory,2023-01-01,mon-sat,04:00,17:00,2000
            factory,2023-01-01,mon-sat,17:00,20:00,3000
            factory,2023-01-01,mon-sat,20:00,22:00,2000""",
        "prices": daily("date,period,smp,can,k", span, "{day},1-48,900,100,1.02"),
        "meter_readings": daily(
            "meter,date,interval,export_kwh,import_kwh", span, "MW,{day},1-48,1020,0", "MF,{day},1-48,0,1500"
        ),
    }
