"""Settles every plant for one period."""

from tests.model import contracts, generation_market, leaving, payments, quantities, schedule
from tests.model.bid_book import BidBook
from tests.model.curves import Curve, area_above, dispatch_curves
from tests.model.exact import R, need, plus
from tests.model.metering import reading, split_among_units
from tests.model.outages import OutageLogs
from tests.model.results import PlantPeriod, UnitPeriod


class Generators:
    def __init__(self, market):
        self.bids = BidBook(market)
        self.curves = dispatch_curves(market, self.bids)
        self.outages = OutageLogs(market, self.bids)

    def settle(self, period):
        """The plants' figures, and the prices: None when the period has none."""
        plants = [self._metered(period, row) for row in period.day.plants.values()]
        for plant in plants:
            if plant.out:
                plant.qout = plus(plant.qmq)
                plant.rout = leaving.rout(period, plant)
        prices = None
        if leaving.has_prices(period):
            prices = self._price(period, [plant for plant in plants if plant.bids and not plant.out])
            self._pay(period, plants, prices)
        for plant in plants if period.rules == 2012 else ():
            plant.rsyn = generation_market.condenser_payment(period, plant, prices)
        return plants, prices

    def _metered(self, period, row):
        units = period.day.units_of[row.plant]
        figures = [UnitPeriod(unit, self.curves.get(unit.unit, Curve()).corners(period)) for unit in units]
        plant = PlantPeriod(period.day, row, figures)
        plant.qmq = need(reading(period, period.day.family(row), "main"), "main meter of", plant.id)
        plant.out = leaving.is_out(period, row)
        for unit in plant.units:
            unit.area = area_above(unit.corners, 0)
            unit.qdd = R(unit.area)
        if units:
            split_among_units(period, plant)
        return plant

    def _price(self, period, bidders):
        for plant in bidders:
            for unit in plant.units:
                unit.bid = self._bid(period, plant, unit)
        prices = schedule.schedule_prices(period, bidders)
        for plant in bidders:
            quantities.split_energy(period, plant)
        schedule.add_dearest_paid(period, prices, bidders)
        return prices

    def _bid(self, period, plant, unit):
        bid = self.bids.in_force(period, unit.row)
        by_default = not self.bids.own_or_imposed(period, unit.row)
        if period.events("intervention", [None]) and by_default and not self.bids.is_down(period, unit.row):
            return generation_market.intervention_bid(period, plant, unit, bid)
        return need(bid, "bid of", unit.id, period)

    def _pay(self, period, plants, prices):
        for plant in (plant for plant in plants if not plant.out):
            if not plant.bids:
                plant.qsmp, plant.qc = plus(plant.qmq), quantities.planned_qc(period, plant)
            plant.qc_planned = plant.qc
            plant.qc = contracts.adjusted_qc(period, plant, self.outages, self.bids)
            payments.pay(period, plant, prices, self.outages)
            if period.rules == 2012 and plant.bids:
                plant.rspn = generation_market.spinning_reserve(period, plant, prices)
        if period.rules == 2012:
            generation_market.pay_capacity(period, plants, prices)
