"""The daily statement (C16 App. VI, Form 13; D13 App. 3; D23 App. 7)."""

from dataclasses import replace

from api.language.names import COLUMNS
from api.layouts.forms.fields import KWH, MONEY, MW, MWH, PERIOD, PRICE, Field, Key, Layout, amount, field
from domain.messages import Message

_HOUR = (Key("period", Message("form.period_hour", "Period")),)
ENERGY = Message("form.energy", "Energy (MWh)")
_PRICE = Message("form.price", "Price (VND/kWh)")
_AMOUNT = Message("form.amount", "Amount (VND)")


def _product(energy: str, price: str, payment: str) -> tuple[Field, ...]:
    return Field(energy, MWH, ENERGY), Field(price, PRICE, _PRICE), Field(payment, MONEY, _AMOUNT)


AT_MARKET_PRICE = Layout(
    "plant_periods",
    Message("form.rsmp", "Energy at the market price"),
    (field("qsmp", MWH, COLUMNS["kwh"]), field("smp", PRICE), amount("rsmp")),
    _HOUR,
)
AS_BID = Layout(
    "bands",
    Message("form.rbp", "Energy paid as bid"),
    (
        Field("qbp", MWH, Message("form.band", "Band (MWh)")),
        Field("bid_price", PRICE, Message("form.bid_price", "Bid price (VND/kWh)")),
        Field("rbp", MONEY, _AMOUNT),
    ),
    (PERIOD,),
    by_unit=True,
    note=Message("document.row_in_italics", "A row in italics is energy that is not paid as bid, or rounding."),
)
CONSTRAINED_ON = Layout(
    "plant_periods",
    Message("form.rcon", "Constrained-on energy"),
    _product("qcon", "pcon", "rcon"),
    (PERIOD,),
    by_unit=True,
)
CAPACITY = Layout(
    "plant_periods",
    Message("form.rcan", "Market capacity"),
    (
        field("capacity_mw", MW),
        Field("can", PRICE, Message("form.can", "Market capacity price (VND/kW)")),
        Field("rcan", MONEY, Message("form.capacity_amount", "Amount (VND)")),
    ),
    _HOUR,
)
HALF_HOURS = Message("document.in_half_hour", "In half-hour periods, amount = capacity × price × 0.5.")
DEVIATION = Layout(
    "plant_periods",
    Message("form.rdu", "Deviation from dispatch"),
    _product("qdu", "deviation_price", "rdu"),
    _HOUR,
    note=Message(
        "document.negative_energy_shortfall",
        "Negative energy is a shortfall, charged at the highest price paid less the market price.",
    ),
)
FREQUENCY_CONTROL = Layout(
    "plant_periods",
    Message("form.rdt", "Secondary frequency control"),
    _product("qdt", "reserve_price", "rdt"),
    _HOUR,
)
FREQUENCY_RESERVE = replace(
    FREQUENCY_CONTROL,
    title=Message("form.rdt_2019", "Frequency control reserve"),
)
SPINNING_RESERVE = Layout(
    "plant_periods",
    Message("form.rspn", "Spinning reserve"),
    (
        field("reserve_mw", MW),
        field("smp", PRICE, "SMP"),
        field("bid_price", PRICE, "Pb"),
        field("opportunity_cost", PRICE),
        amount("rspn"),
    ),
    (PERIOD,),
    by_unit=True,
)

_CFMP = Field("cfmp", PRICE, Message("form.cfmp", "CFMP(i) (VND/kWh)"), symbol="cfmp")
FROM_ALLOCATED_PLANTS = Layout(
    "buyer_periods",
    Message(
        "form.allocated_daily", "The day's spot purchases of {buyer} from the plants whose contracts are allocated"
    ),
    (
        Field("qm1", KWH, Message("form.qm1", "Energy Qm1(l,i) (kWh)"), symbol="qm1"),
        _CFMP,
        Field("cm1", MONEY, Message("form.cm1", "Amount Cm1(l,i) (VND)"), symbol="cm1"),
    ),
    (PERIOD,),
)
FROM_A_CONTRACTED_PLANT = Layout(
    "direct",
    Message("form.direct_daily", "The day's spot purchases of {buyer} from the plant {plant} under a direct contract"),
    (
        Field("qm2", KWH, Message("form.qm2", "Energy Qm2(l,g,i) (kWh)"), symbol="qm2"),
        _CFMP,
        Field("cm2", MONEY, Message("form.cm2", "Amount Cm2(l,g,i) (VND)"), symbol="cm2"),
    ),
    (PERIOD,),
)
