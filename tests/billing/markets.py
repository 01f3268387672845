"""Two markets small enough to work by hand. Interest is 4.3% + 3% a year, which is 0.02% a day."""

from domain.market_time import Span

INVOICE, ADJUSTMENT = "GEN-000001", "GEN-000002"
PARTIES = """participant,name,role
    GEN,Generator,generator
    SB,Single buyer,single_buyer
    OP,Operator,operator
    OTHER,Another generator,generator"""
PARAMETERS = """name,subject,valid_from,value
    period_minutes,,2019-01-01,60
    price_cap,,2019-01-01,1300
    vat_rate,,2019-01-01,0.1"""
DEPOSIT_RATE = "\ndeposit_rate,,2019-01-01,0.043"


def daily(header, span, *rows):
    return "\n".join([header, *(row.format(day) for day in Span.parse(span) for row in rows)])


def hydro_market(vwem, deposit_rate=DEPOSIT_RATE):
    """A plant outside the market that meters 1,000 kWh in each interval and is paid 1,000 đ/kWh."""
    return vwem.files(
        participants=PARTIES,
        plants="plant,name,owner,technology,participation,contract\nHYD,Hydro,GEN,hydro,indirect,single_buyer",
        meters="meter,subject,role\nM1,HYD,main",
        parameters=PARAMETERS + deposit_rate + "\ncontract_price,HYD,2019-01-01,1000",
        meter_readings=daily("meter,date,interval,export_kwh", "2026-06..2026-08", "M1,{},1-48,1000"),
        prices=daily("date,period,can,smp,pb_min,pb_max", "2026-06..2026-08", "{},1-24,100,1000,1,1000"),
    )


def reading(vwem, kwh, day="2026-06-10", interval=1):
    return vwem.files(meter_readings=f"meter,date,interval,export_kwh\nM1,{day},{interval},{kwh}")


def coal_market(vwem):
    """A 100 MW unit that runs flat out through June 2019 until it trips at 10:00 on the 27th."""
    running = daily("meter,date,interval,export_kwh", "2019-06-01..2019-06-26", "M1,{},1-48,50000")
    stopped = daily("M1,2019-06-27,1-20,50000\nM1,2019-06-27,21-48,0", "2019-06-28..2019-06-30", "M1,{},1-48,0")
    return vwem.files(
        participants=PARTIES,
        plants="plant,name,owner,technology,participation,contract\nCOAL,Coal,GEN,coal,direct,single_buyer",
        units="unit,plant,installed_mw,ramp_up,ramp_down\nS1,COAL,100,100,100",
        meters="meter,subject,role\nM1,COAL,main",
        parameters=PARAMETERS + DEPOSIT_RATE + "\ncontract_price,COAL,2019-01-01,1400\nstart_cost,S1,2019-01-01,5000",
        bids=daily("unit,date,period,mw1,price1", "2019-06", "S1,{},1-24,100,900"),
        contract_quantities=daily("subject,date,period,contract_kwh", "2019-06", "COAL,{},1-24,80000"),
        dispatch_orders="unit,time,mw\nS1,2019-05-31 20:00,100\nS1,2019-06-27 10:00,0",
        meter_readings=f"{running}\n{stopped}",
        price_schedule=daily("unit,date,period,scheduled_mw", "2019-06", "S1,{},1-24,100"),
        prices=daily("date,period,can,smp,pb_min,pb_max", "2019-06", "{},1-24,100,1000,1,1000"),
    )


def owed(vwem, day, number=INVOICE):
    balance = vwem("balance", number, "--date", day, "--json").json()
    assert list(balance) == ["principal", "interest"]
    return balance["principal"], balance["interest"]


def refused(vwem, *args):
    """The message of a command that must be refused and record nothing."""
    before = vwem.position()
    message = vwem(*args, status=2).err
    assert vwem.position() == before
    return message
