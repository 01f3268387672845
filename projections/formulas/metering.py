"""Who is in the market, and the energy of each plant, unit and buyer."""

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI
from domain.messages import Message, label
from projections.formulas import operators
from projections.formulas.expression import (
    FACTOR,
    MW,
    Across,
    ByRules,
    Expression,
    Figure,
    Kept,
    Measure,
    Noted,
    Operand,
    Rounded,
    Rules,
    apply,
)
from projections.formulas.functions import first, part_of, positive, unless, when
from projections.formulas.scopes import BUYER, BUYERS, MARKET, PLANT, UNIT, UNITS

hours = Figure(
    MARKET, "hours", "h", FACTOR, label("Hours in a period"), lambda day: np.array(MICRO // day.inputs.day.per_hour)
)
unpriced = MARKET.condition(
    Message("why.unpriced", "the market is stopped, and the period has no prices"),
    lambda day: ~day.participation.priced,
    topic="out",
)
out_of_market = PLANT.condition(
    Message("why.out", "the plant is out of the market"), lambda day: ~day.participation.in_market, topic="out"
)
takes_price = PLANT.condition(
    Message("why.takes_price", "the plant takes the price"), lambda day: ~day.inputs.roster.bidding, topic="price_taker"
)


def in_market(formula: Expression) -> Expression:
    return unless(out_of_market, then=formula)


def energy_of(megawatts: Operand) -> Expression:
    """E(P): the kWh of power held for one period."""
    return apply(operators.ENERGY, megawatts, hours)


qmq = PLANT.energy("qmq", "Qmq", label("Metered energy"), lambda day: day.metered.main.kwh)
generated = PLANT.energy(
    "generated", "Qmq⁺", label("Metered energy that is settled"), lambda day: day.metered.generated
).step("metering", positive(qmq))
k = Figure(PLANT, "plant k", "k", FACTOR, label("Factor from terminal to meter"), lambda day: day.inputs.roster.plant_k)
q = BUYER.energy("q", "Q", label("Energy received"), lambda day: day.buyers.q.kwh)
all_q = MARKET.energy("ΣQ(l)", "ΣQ(l)", label("Energy received by all buyers"), lambda day: day.losses.bought).worked(
    "k", Across(BUYERS, q)
)

qdd = UNIT.energy("qdd", "Qdd", label("Dispatched energy"), lambda day: day.dispatch.qdd)
own_reading = UNIT.energy("own main reading", "Qm_g", label("Own main reading"), lambda day: day.metered.own_main.kwh)
terminal_reading = UNIT.energy("terminal reading", "Qt", label("Terminal reading"), lambda day: day.metered.with_steam)
installed_mw = Figure(
    UNIT, "installed_mw", "installed_mw", MW, label("Installed capacity"), lambda day: day.inputs.roster.installed_kw
)
hour_ahead_mw = Figure(
    UNIT,
    "hour_ahead_mw",
    "hour_ahead_mw",
    MW,
    label("Hour-ahead schedule"),
    lambda day: np.where(_weighted_by(2)(day)[day.inputs.roster.plant_of], day.metered.weights, ABSENT),
)


def _weighted_by(measure: int) -> Kept:
    return lambda day: day.metered.weighted_by == measure


_NOT_NAMED = Message("interpretation.weights", "The text names neither a unit's own main meter nor installed MW.")
by_own_meter = PLANT.condition(Message("why.by_meter", "units are weighted by their main readings"), _weighted_by(0))
by_terminal = PLANT.condition(Message("why.by_terminal", "units are weighted by terminal readings"), _weighted_by(1))
by_hour_ahead = PLANT.condition(Message("why.by_hour_ahead", "units are weighted by hour_ahead_mw"), _weighted_by(2))
by_installed = PLANT.condition(Message("why.by_installed", "units are weighted by installed MW"), _weighted_by(4))
weight = Figure(UNIT, "weight", "w", Measure("", MILLI), label("Weight in the plant's energy")).step(
    "units",
    first(
        (by_own_meter, Noted(positive(own_reading), interpretation=_NOT_NAMED)),
        (by_terminal, positive(terminal_reading)),
        (by_hour_ahead, hour_ahead_mw * 1000),
        (by_installed, Noted(installed_mw * 1000, interpretation=_NOT_NAMED)),
        otherwise=Noted(qdd, Message("why.by_qdd", "units are weighted by Qdd")),
    ),
)
only_unit = PLANT.condition(
    Message("why.only_unit", "the plant has one unit"),
    lambda day: day.inputs.roster.by_plant(np.ones_like(day.inputs.roster.installed_kw)) == 1,
)
rounded_alone = UNIT.condition(
    Message("why.rounded_alone", "the unit's share is rounded by itself"), lambda day: day.metered.shares.rounded_alone
)
takes_rest = UNIT.condition(
    Message("why.takes_rest", "the unit takes the rest of the meter"), lambda day: day.metered.shares.takes_rest
)


@ByRules
def _share_of_meter(rules: Rules) -> Expression:
    apportioned = part_of(generated, weight, UNITS)
    if rules.interpretations.remainder == "running":
        return apportioned
    share = Rounded(generated * weight / Across(UNITS, weight))
    rest = generated - Across(UNITS, share, "others")
    return first((rounded_alone, share), (takes_rest, rest), otherwise=apportioned)


unit_qmq = UNIT.energy("qmq", "Qmq_g", label("Metered energy"), lambda day: day.metered.qmq).worked(
    "units", when(only_unit, generated, Noted(_share_of_meter, parameter="reading_remainder"))
)
qmq_dc = UNIT.energy(
    "qmq_dc", "Qmq_dc", label("Metered energy at the terminal"), lambda day: day.metered.qmq_dc
).worked("qdu", Rounded(unit_qmq / k))
no_terminal_meter = UNIT.condition(
    Message("why.no_terminal_meter", "the unit has no terminal meter"),
    lambda day: ~day.inputs.roster.terminal_meters.metered,
)
terminal = UNIT.energy("terminal energy T", "T", label("Terminal energy"), lambda day: day.metered.terminal).worked(
    "qdu", when(no_terminal_meter, qmq_dc, positive(terminal_reading))
)
