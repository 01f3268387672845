"""The monthly statement and the contract difference (C16 App. VI, Forms 14 and 16; D13 App. 4; D23 App. 8)."""

from api.layouts.forms.daily import ENERGY
from api.layouts.forms.fields import DAY, KWH, MONEY, MWH, PRICE, Field, Key, Layout, field
from api.layouts.forms.summary import SECONDARY_CONTROL
from domain.messages import Message, label

SUM = Message("form.sum", "Total")
_OF_ENERGY = label("Market energy (VND)")

MARKET_ENERGY = Layout(
    "plant_periods",
    label("Market energy in the month"),
    (
        Field("rsmp", MONEY, label("At the market price"), _OF_ENERGY),
        Field("rbp", MONEY, label("As bid"), _OF_ENERGY),
        Field("rcon", MONEY, label("Constrained on"), _OF_ENERGY),
        Field("rdu", MONEY, label("For deviation"), _OF_ENERGY),
        Field("energy_payment", MONEY, SUM),
    ),
    (DAY,),
)
CAPACITY = Layout(
    "plant_periods",
    label("Market capacity in the month"),
    (Field("rcan", MONEY, Message("form.rcan_daily", "Market capacity (VND)")),),
    (DAY,),
)
FREQUENCY_CONTROL = Layout(
    "plant_periods",
    label("Secondary frequency control in the month"),
    (field("rdt", MONEY, SECONDARY_CONTROL),),
    (DAY,),
)
FREQUENCY_RESERVE = Layout(
    "plant_periods",
    label("Frequency control reserve in the month"),
    (field("rdt", MONEY),),
    (DAY,),
)
SPINNING_RESERVE = Layout(
    "plant_periods",
    label("Spinning reserve in the month"),
    (field("rspn", MONEY),),
    (DAY,),
)
OUTSIDE_THE_MARKET = Layout(
    "plant_periods",
    label("Energy settled outside the market"),
    (Field("qout", MWH, ENERGY),),
    (DAY, Key("period", Message("form.hour", "Period"))),
    by_unit=True,
)

FROM_ALLOCATED_PLANTS = Layout(
    "buyer_periods",
    Message(
        "form.allocated_monthly", "The month's spot purchases of {buyer} from the plants whose contracts are allocated"
    ),
    (
        Field(
            "cm1",
            MONEY,
            Message("form.cm1_daily", "Amount Cm1(l,D) (VND)"),
            symbol="cm1",
        ),
    ),
    (DAY,),
)
_CM2 = Message("form.cm2_daily", "Amount Cm2(l,g,D) (VND)")
_QM2 = Message("form.qm2_daily", "Energy Qm2(l,g,D) (kWh)")
_UPLIFT = Message("form.uplift", "Uplift(g,M) (VND/kWh)")
_TCM2 = Message("form.tcm2", "Whole cost TCm2(l,g,M) (VND)")
FROM_A_CONTRACTED_PLANT = Layout(
    "direct",
    Message(
        "form.direct_monthly", "The month's spot purchases of {buyer} from the plant {plant} under a direct contract"
    ),
    (
        Field("cm2", MONEY, _CM2, symbol="cm2"),
        Field("qm2", KWH, _QM2, symbol="qm2"),
        Field("uplift_price", PRICE, _UPLIFT, symbol="uplift"),
        Field("spot_total", MONEY, _TCM2, symbol="tcm2"),
    ),
    (DAY,),
    note=Message(
        "document.plant_s_uplift",
        "A plant's uplift is shared by Qm2 to the đồng. Its price per kWh is rounded to six decimals.",
    ),
)
IN_THE_TOTAL_ALONE = ("uplift_price", "spot_total")

# Form 16 has one figure to a table, with a column for each period.
_DATE = (Key("date", Message("form.day", "Day")),)
FULL_MARKET_PRICE = Layout(
    "prices",
    label("The full market price for generators in {month}"),
    (field("fmp", PRICE),),
    _DATE,
)
CONTRACT_DIFFERENCE = Layout(
    "plant_periods",
    label("The contract difference in {month}"),
    (field("rc", MONEY),),
    _DATE,
)
PERIODS_ACROSS = FULL_MARKET_PRICE, CONTRACT_DIFFERENCE
