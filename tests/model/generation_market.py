"""What only `vcgm-2012` has: the capacity schedule, spinning reserve and bids made up during an intervention."""

from fractions import Fraction

from tests.model.bids import Bid, floor_price
from tests.model.exact import R, apportion, need, plus
from tests.model.leaving import is_charged
from tests.model.metering import reading
from tests.model.payments import reserve_mw
from tests.model.schedule import load_kw, stack


def intervention_bid(period, plant, unit, default):
    """D23 Art. 41(1)(b): the unit's part of Qc at the floor, and the rest at its cap."""
    total_mw = default.declared_mw if default else unit.row.installed_mw
    if plant.small_hydro:
        return Bid([total_mw], [0])
    qc = R(period.series("contract_quantities", plant.id, "contract_kwh"))
    share = apportion(qc, {each.id: each.row.installed_mw for each in plant.units})[unit.id]
    cap = period.day.optional("bid_cap", unit.id)
    prices = [floor_price(period, unit.row), period.day.parameter("price_cap") if cap is None else cap]
    return Bid([min(period.mw(R(share / plant.k)), total_mw), total_mw], prices)


def pay_capacity(period, plants, prices):
    """D23 Art. 40 and 44."""
    need(period.day.whole_market or None, "the whole market's bids, for the capacity schedule of", period)
    bidders = [plant for plant in plants if plant.bids and not plant.out]
    constrained = {unit.id: period.mw(R(unit.qcon / plant.k)) for plant in bidders for unit in plant.units}
    units = [unit for plant in bidders for unit in plant.units]
    set_aside = {unit.id: reserve_mw(period, unit) + constrained[unit.id] for unit in units}
    offers = {unit.id: _up_to(unit.bid.bands, unit.bid.declared_mw - set_aside[unit.id]) for unit in units}
    system_kw = load_kw(period, [plant for plant in plants if plant.row.embedded != "yes"])
    incentive_kw = plus(R(Fraction(3, 100) * system_kw - 1000 * sum(constrained.values())))
    _, stacked = stack(offers, load_kw(period, bidders) + incentive_kw)
    for plant in bidders:
        kwh = sum(period.energy(stacked[unit.id] + set_aside[unit.id]) for unit in plant.units)
        plant.rcan = period.whole(kwh * prices.can)


def _up_to(bands, mw):
    return [band._replace(high=min(band.high, mw)) for band in bands if band.low < mw]


def condenser_payment(period, plant, prices):
    """D23 Art. 51(1). By unit where each has its own main meter."""
    own = [reading(period, [unit.id], "main") for unit in plant.units]
    if own and None not in own:
        condensing = [period.on_unit("synchronous_condenser", unit.row) for unit in plant.units]
        imported = sum(plus(-kwh) for kwh, events in zip(own, condensing, strict=True) if events)
    else:
        imported = plus(-plant.qmq) if period.on_plant("synchronous_condenser", plant.row) else 0
    if not imported or not is_charged(period.day, plant.row):
        return 0
    return period.whole(
        imported * (prices.smp if plant.bids and not plant.out else period.day.parameter("contract_price", plant.id))
    )


def spinning_reserve(period, plant, prices):
    """D23 Art. 48. The reserve is the top of the bid, so its dearest band is the last."""
    return sum(
        period.whole(period.energy(reserve_mw(period, unit)) * plus(prices.smp - unit.bid.bands[-1].price))
        for unit in plant.units
        if plant.thermal and unit.bid.bands
    )
