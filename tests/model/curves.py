"""Dispatch curves: straight lines between corners of (second, MW)."""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import pairwise

from tests.model.exact import R, plus
from tests.model.tables import grouped


def second(moment):
    return (moment - datetime(2000, 1, 1)) // timedelta(seconds=1)


class Curve:
    def __init__(self):
        self.seconds, self.mws = [], []

    def level(self, at):
        after = bisect_right(self.seconds, at)
        if after == len(self.seconds):
            return self.mws[-1]
        (t0, t1), (p0, p1) = self.seconds[after - 1 : after + 1], self.mws[after - 1 : after + 1]
        return p0 + (p1 - p0) * (at - t0) / (t1 - t0)

    def order(self, at, target, up, down):
        level = self.level(at) if self.seconds else target  # the first order is an opening level
        kept = bisect_left(self.seconds, at)
        self.seconds[kept:], self.mws[kept:] = [at], [level]
        if target != level:
            self.seconds.append(at + abs(target - level) / (up if target > level else down) * 60)
            self.mws.append(target)

    def corners(self, period):
        """The part of the curve in the period. Before the first order there is none."""
        first, last = second(period.start), second(period.end)
        if not self.seconds or last <= self.seconds[0]:
            return []
        first = max(first, self.seconds[0])
        inside = self.seconds[bisect_right(self.seconds, first) : bisect_left(self.seconds, last)]
        return [(at, self.level(at)) for at in (first, *inside, last)]


def energy_above(corners, mw):
    return R(area_above(corners, mw))


def area_above(corners, mw):
    """In kWh: the area between the curve and a level, where the curve is the higher."""
    mw_seconds = Fraction(0)
    for (t0, p0), (t1, p1) in pairwise(corners):
        low, high = sorted((p0 - mw, p1 - mw))
        if low >= 0:
            mw_seconds += (low + high) * (t1 - t0) / 2
        elif high > 0:
            mw_seconds += high * high / (high - low) * (t1 - t0) / 2
    return plus(mw_seconds) * Fraction(1000, 3600)


def dispatch_curves(market, bids):
    curves = {}
    for name, orders in grouped(market.rows("dispatch_orders"), lambda order: order.unit).items():
        curves[name] = Curve()
        last_at = {_counted_from(market, order): order for order in sorted(orders, key=lambda order: order.time)}
        for at, order in last_at.items():
            curves[name].order(second(at), order.mw, *_rates(market, bids, order))
    return curves


def _counted_from(market, order):
    by_the_minute = market.day(order.time.date()).interpretation["ramp"] == "minute"
    return order.time.replace(second=0) if by_the_minute else order.time


def _rates(market, bids, order):
    period = market.period_at(order.time)
    unit = period.day.unit(order.unit)
    bid = bids.in_force(period, unit)
    return (bid and bid.ramp_up) or unit.ramp_up, (bid and bid.ramp_down) or unit.ramp_down
