"""What each wholesale buyer bought in one period."""

from collections import Counter
from fractions import Fraction

from tests.model.exact import R, apportion, need, plus, to_decimals


class BuyerPeriod:
    qm1 = cm1 = qo = bulk_kwh = bulk_supply = 0

    def __init__(self, q):
        self.q = q
        self.qm2_of, self.cm2_of, self.rc_of, self.rout_of = Counter(), Counter(), Counter(), Counter()  # by plant

    @property
    def qm2(self):
        return self.qm2_of.total()

    @property
    def cm2(self):
        return self.cm2_of.total()


def forecasts(period):
    return {buyer: period.series("load_forecasts", buyer, "forecast_kwh") for buyer in period.day.buyers}


def settle_buyers(period, plants, prices, loads):
    buyers = {name: BuyerPeriod(q) for name, q in loads.items()}
    if not buyers:
        return buyers
    k = need(prices.k, "k", period) if prices else 1
    for plant in (plant for plant in plants if plant.row.contract == "buyers"):
        if plant.out:
            _buy_outside_the_market(period, plant, buyers, apportion(R(Fraction(plant.qout) / k), loads))
        else:
            _buy_at_spot(period, plant, buyers, _qm2(period, plus(plant.qmq) / k, loads), prices)
    for name, buyer in buyers.items():
        if prices:
            buyer.qm1 = R(period.day.parameter("x1", name) * buyer.q)
            buyer.cm1 = period.whole(buyer.qm1 * prices.cfmp)
        buyer.bulk_kwh = buyer.q - buyer.qm1 - buyer.qm2 - buyer.qo
        buyer.bulk_supply = R(buyer.bulk_kwh * (period.day.optional("bulk_supply_price", name) or 0))
    return buyers


def _qm2(period, delivered_kwh, loads):
    ratios, total_load = period.interpretation["ratios"], sum(loads.values())
    if ratios == "exact":
        return apportion(R(delivered_kwh), loads)
    x2 = to_decimals(delivered_kwh / total_load, 5 if ratios == "percent" else 3) if total_load else 0
    return {name: R(x2 * q) for name, q in loads.items()}


def _buy_at_spot(period, plant, buyers, bought, prices):
    differences = apportion(plant.rc, forecasts(period))
    for name, buyer in buyers.items():
        buyer.qm2_of[plant.id] = bought[name]
        buyer.cm2_of[plant.id] = period.whole(bought[name] * prices.cfmp)
        buyer.rc_of[plant.id] = differences[name]


def _buy_outside_the_market(period, plant, buyers, bought):
    shared_now = plant.rout if period.rules == 2026 and period.on_plant("test agc_test", plant.row) else 0
    shares = apportion(shared_now, {name: buyer.q for name, buyer in buyers.items()})
    for name, buyer in buyers.items():
        buyer.qo += bought[name]
        buyer.rout_of[plant.id] = shares[name]
