"""The market's prices. The formulas of SMP and k hold only where neither is published."""

from domain.messages import Message, label
from projections.formulas.expression import FACTOR, Across, Choice, Figure, Noted, Rounded
from projections.formulas.functions import least, when
from projections.formulas.metering import all_q, generated
from projections.formulas.scopes import MARKET, PLANT, PLANTS

price_cap = MARKET.parameter("price_cap", label("Market price cap"))
last_price = MARKET.price(
    "last price needed",
    label("last price needed"),
    label("Last price needed"),
    lambda day: day.price_schedule.stack and day.price_schedule.stack.last_price,
)
_CAPPED = Noted(least(last_price, price_cap), Message("why.capped", "the cap holds the price down"))
smp = MARKET.price("smp", "SMP", label("Market energy price"), lambda day: day.price_schedule.smp).worked(
    "smp", Choice(last_price > price_cap, _CAPPED, _CAPPED.operand, is_shortcut=True)
)
can = MARKET.price("can", "CAN", label("Market capacity price"), lambda day: day.price_schedule.can)
fmp = MARKET.price("fmp", "FMP", label("Full market price"), lambda day: day.price_schedule.fmp).worked(
    "fmp", smp + can
)
pb_min = MARKET.price("pb_min", "pb_min", label("Lowest bid price"), lambda day: day.price_schedule.pb_min)
pb_max = MARKET.price("pb_max", "pb_max", label("Highest price paid"), lambda day: day.payments.pb_max)

embedded = PLANT.condition(
    Message("why.embedded", "the plant is in a buyer's own grid"),
    lambda day: day.inputs.roster.having("embedded", True),
)
embedded_energy = MARKET.energy(
    "embedded energy", "Q_emb", label("Energy of plants in the buyers' grids"), lambda day: day.losses.embedded
).step("k", Across(PLANTS, when(embedded, generated, 0)))
loss_factor = Figure(MARKET, "k", "k", FACTOR, label("Loss factor"), lambda day: day.losses.k).worked(
    "k", Rounded(Across(PLANTS, when(embedded, 0, generated)) / (all_q - embedded_energy), 6)
)
cfmp = MARKET.price("cfmp", "CFMP", label("Buyers' full market price"), lambda day: day.losses.cfmp).worked(
    "cfmp", Rounded(loss_factor * smp, 6) + Rounded(loss_factor * can, 6)
)
