"""A late change of each kind of fact, to the market of the scenario `corrected-meter-reaches-everyone`."""

from datetime import date

from api.readers import read_files
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.membership import MemberStepTaken
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span
from tests.audit.ledgers import MONTH

ADDED = {
    "retail_tariffs": """
        tariff,valid_from,days,start,end,price
        bands,2026-01-01,all,00:00,06:00,1000
        bands,2026-01-01,all,06:00,18:00,2000
        bands,2026-01-01,all,18:00,24:00,3000
    """,
    "parameters": "name,subject,valid_from,value\ntariff,FACTORY,2026-09-01,bands\nprice_ceiling,ROOF,2026-01-01,1500",
    "plants": "plant,name,owner,technology,participation,contract,embedded\nROOF,ROOF,SOLAR-CO,solar,indirect,,yes",
    "meters": "meter,subject,role\nM-ROOF,ROOF,private_wire",
    "meter_readings": "\n".join(
        ["meter,date,interval,export_kwh", *(f"M-ROOF,{day},1-48,10" for day in Span.parse(MONTH))]
    ),
    "private_wires": "wire,plant,customer,meter,agreed_price,valid_from\nW,ROOF,FACTORY,M-ROOF,800,2026-01-01",
}
_PARAMETER = "name,subject,valid_from,value\n"
CHANGES = {
    "participants": ["participant,name,role\nGEN,Renamed,generator"],
    "plants": [
        "plant,name,owner,technology,participation,contract,valid_from\nCOAL,COAL,GAS-CO,coal,direct,single_buyer,{day}"
    ],
    "units": ["unit,plant,installed_mw,ramp_up,ramp_down\nCOAL-U,COAL,150,1,1"],
    "meters": ["meter,subject,role,factor\nM-GAS,GAS,main,1.01"],
    "parameters": [
        _PARAMETER + "contract_price,COAL,{day},1050",
        _PARAMETER + "vat_rate,,{day},0.1",
        _PARAMETER + "reading_qcon,,{day},net",
    ],
    "meter_readings": ["meter,date,interval,export_kwh\nM-COAL,{day},7,60000"],
    "meter_estimates": ["{day}"],
    "member_steps": ["{day}"],
    "monthly_registers": ["plant,month,kwh\nCOAL,2026-09,106000000"],
    "bids": ["unit,date,period,mw1,price1\nGAS-U,{day},1-24,100,1234"],
    "dispatch_orders": ["unit,time,mw\nCOAL-U,{day} 10:00,120"],
    "contract_quantities": ["subject,date,period,contract_kwh\nCOAL,{day},5,90000"],
    "prices": ["date,period,can\n{day},4,100"],
    "price_schedule": ["unit,date,period,scheduled_mw\nCOAL-U,{day},1-24,100\nGAS-U,{day},1-24,50"],
    "hour_ahead_schedule": ["unit,date,period,hour_ahead_mw\nCOAL-U,{day},1-24,150"],
    "capacity_schedule": ["unit,date,period,capacity_mw\nCOAL-U,{day},1-24,150"],
    "reserves": ["unit,date,period,reserve_mw\nCOAL-U,{day},1-24,10"],
    "load_forecasts": ["buyer,date,period,forecast_kwh\nPC,{day},3,150000"],
    "events": ["event,kind,subject,start,end\nT,test,COAL,{day} 10:00,{day} 12:00"],
    "outages": ["unit,time,status\nGAS-U,{day} 10:00,tripped"],
    "other_charges": ["charge,plant,month,kind,amount\nC,GAS,2026-09,tax,5000001"],
    "agreed_charges": ["charge,seller,buyer,month,kind,amount\nA,PC,FACTORY,2026-09,fee,7000"],
    "dppa_contracts": [
        "contract,plant,customer,share,strike_price,volume,valid_from\nF1,SOLAR,FACTORY,1,1111,matched,2026-01-01"
    ],
    "retail_tariffs": ["tariff,valid_from,days,start,end,price\nbands,2026-01-01,all,18:00,24:00,3100"],
    "loss_rates": ["supplier,year,high_voltage_loss,medium_voltage_loss\nPC,2025,0.01,0.02"],
    "time_of_use_registers": ["customer,month,normal_kwh,off_peak_kwh,peak_kwh\nFACTORY,2026-09,1000,2000,3000"],
    "private_wires": ["wire,plant,customer,meter,agreed_price,valid_from\nW,ROOF,FACTORY,M-ROOF,900,2026-01-01"],
}
MOVES_NO_CHARGE_HERE = {
    *("participants", "units", "meter_estimates", "hour_ahead_schedule", "capacity_schedule", "reserves"),
    *("load_forecasts", "outages", "loss_rates", "bids"),
}


def changed(vwem, ledger, kind, text):
    if kind == MemberStepTaken.KIND:
        step = MemberStepTaken(member="F1", number=1, step="suspend", on=text, effective=text)
        return Batch([Entry(step, Source(file="membership"))])
    if kind != ReadingsEstimated.KIND:
        return read_files([vwem.files(**{kind: text})], ledger)
    cells = {"slots": (1,), "exports": (5,), "imports": (0,), "methods": ("backup",), "inputs": ("by hand",)}
    estimate = ReadingsEstimated(subject="M-COAL", day=date.fromisoformat(text), **cells)
    return Batch([Entry(estimate, Source(file="estimate"))])
