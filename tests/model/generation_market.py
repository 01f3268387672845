"""What only `vcgm-2012` has: the capacity schedule, spinning reserve and bids made up during an intervention."""

from fractions import Fraction

from tests.model.bids import Bid, floor_price
from tests.model.exact import R, apportion, need, plus
from tests.model.payments import reserve_mw
from tests.model.schedule import load_kw, stack


def intervention_bid(period, plant, unit):
    """D23 Art. 41(1)(b): the unit's part of Qc at the floor, and the rest at its cap."""
    qc = R(period.series("contract_quantities", plant.id, "contract_kwh"))
    share = apportion(qc, {each.id: each.row.installed_mw for each in plant.units})[unit.id]
    contracted_mw = min(period.mw(R(share / plant.k)), unit.row.installed_mw)
    prices = [floor_price(period, unit.row), period.day.parameter("bid_cap", unit.id)]
    return Bid([contracted_mw, unit.row.installed_mw], prices)


def pay_capacity(period, plants, prices):
    """D23 Art. 40 and 44."""
    need(period.day.whole_market or None, "the whole market's bids, for the capacity schedule of", period)
    bidders = [plant for plant in plants if plant.bids and not plant.out]
    constrained = {unit.id: period.mw(R(unit.qcon / plant.k)) for plant in bidders for unit in plant.units}
    units = [unit for plant in bidders for unit in plant.units]
    set_aside = {unit.id: reserve_mw(period, unit) + constrained[unit.id] for unit in units}
    offers = {unit.id: _up_to(unit.bid.bands, unit.bid.declared_mw - set_aside[unit.id]) for unit in units}
    incentive_kw = plus(R(Fraction(3, 100) * load_kw(period, plants) - 1000 * sum(constrained.values())))
    _, stacked = stack(offers, load_kw(period, bidders) + incentive_kw)
    for plant in bidders:
        plant.rcan = R(sum(period.energy(stacked[unit.id] + set_aside[unit.id]) for unit in plant.units) * prices.can)


def _up_to(bands, mw):
    return [band._replace(high=min(band.high, mw)) for band in bands if band.low < mw]


def spinning_reserve(period, plant, prices):
    """D23 Art. 48. The reserve is the top of the bid, so its dearest band is the last."""
    return sum(
        R(period.energy(reserve_mw(period, unit)) * plus(prices.smp - unit.bid.bands[-1].price))
        for unit in plant.units
        if plant.thermal and unit.bid.bands
    )
