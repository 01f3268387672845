"""The price schedule, and the period's prices."""

from collections import Counter, defaultdict
from fractions import Fraction

from tests.model.exact import R6, R, apportion, need, plus
from tests.model.tables import Row


def stack(offers, wanted_kw):
    """Takes `{unit: bands}` from the cheapest up. Returns the last price needed and each unit's MW."""
    widths_kw = defaultdict(Counter)
    for unit, bands in offers.items():
        for band in bands:
            widths_kw[band.price][unit] += int((band.high - band.low) * 1000)
    taken_kw, price = Counter(), None
    for price in sorted(widths_kw):
        taken = min(wanted_kw, widths_kw[price].total())
        taken_kw.update(apportion(taken, widths_kw[price]))
        wanted_kw -= taken
        if wanted_kw == 0:
            break
    return price, {unit: Fraction(taken_kw[unit], 1000) for unit in offers}


def load_kw(period, plants):
    return int(sum(R(plus(plant.qmq) / plant.k) for plant in plants) / period.hours)


def offers(period, bidders):
    return {
        unit.id: unit.bid.bands
        for plant in bidders
        for unit in plant.units
        if not (period.rules >= 2025 and plant.thermal and unit.qmq == unit.qdd == 0)
    }


def schedule_prices(period, bidders):
    """Sets each unit's S, and returns the prices known so far. What is published wins."""
    computed, scheduled = Row(), {}
    if period.day.whole_market:
        offered = offers(period, bidders)
        last_price, scheduled = stack(offered, load_kw(period, bidders))
        if last_price is not None:
            computed["smp"] = min(last_price, period.day.parameter("price_cap"))
            computed["pb_min"] = min(band.price for bands in offered.values() for band in bands)
    for unit in (unit for plant in bidders for unit in plant.units):
        published = period.optional("price_schedule", unit.id, "scheduled_mw")
        own = scheduled.get(unit.id, 0) if period.day.whole_market else None
        unit.scheduled_mw = need(own if published is None else published, "scheduled_mw", unit.id, period)
    prices = Row(computed | period.published())
    prices["fmp"] = need(prices.smp, "smp", period) + need(prices.can, "can", period)
    return prices


def add_dearest_paid(period, prices, bidders):
    if prices.pb_max is None and period.day.whole_market:
        constrained = [unit.pcon for plant in bidders for unit in plant.units if unit.qcon > 0]
        as_bid = [plant.highest_pj for plant in bidders if plant.qbp > 0]
        prices["pb_max"] = max([prices.smp, *constrained, *as_bid])


def add_loss_factor(period, prices, plants, loads):
    if prices.k is None and period.day.whole_market and loads:
        embedded = sum(plus(plant.qmq) for plant in plants if plant.row.embedded == "yes")
        generated = sum(plus(plant.qmq) for plant in plants) - embedded
        prices["k"] = R6(Fraction(generated, sum(loads.values()) - embedded))
    if prices.k is not None:
        prices["cfmp"] = R6(prices.k * prices.smp) + R6(prices.k * prices.can)
