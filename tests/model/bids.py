"""Which bid is in force for a unit in a period."""

from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from tests.model.market import THERMAL
from tests.model.tables import grouped

GATE_BEFORE_MIDNIGHT = timedelta(hours=12, minutes=30)


class Band(NamedTuple):
    low: Fraction
    high: Fraction
    price: Fraction


class Bid(NamedTuple):
    mws: list
    prices: list
    ramp_up: Fraction | None = None
    ramp_down: Fraction | None = None

    @property
    def declared_mw(self):
        return self.mws[-1]

    @property
    def bands(self):
        return [Band(*band) for band in zip([0, *self.mws], self.mws, self.prices, strict=False) if band[1] > band[0]]


def floor_price(period, unit):
    return 1 if period.day.technology(unit) in THERMAL and period.rules < 2025 else 0


def bid_of(row):
    used = [n for n in range(1, 11) if f"mw{n}" in row]
    return Bid([row[f"mw{n}"] for n in used], [row[f"price{n}"] for n in used], row.ramp_up, row.ramp_down)


def is_valid(row, period, unit):
    bid, technology = bid_of(row), period.day.technology(unit)
    floor, cap = floor_price(period, unit), period.day.optional("bid_cap", unit.unit)
    steps = [high - low for low, high in zip(bid.mws, bid.mws[1:], strict=False)]
    small_hydro = technology == "small_reservoir_hydro"
    return (
        len(bid.mws) <= (10 if period.day.minutes == 30 else 5)
        and bid.prices == sorted(bid.prices)
        and all(step == 0 or step >= 3 for step in steps)
        and all((price * 10).denominator == 1 for price in bid.prices)
        and all(floor <= price and (cap is None or price <= cap) for price in bid.prices)
        and (technology not in THERMAL or _meets_pmin(row, bid, period, unit))
        and (small_hydro or row.declared_mw in (None, bid.declared_mw))
        and not (small_hydro and any(bid.prices))
    )


def _meets_pmin(row, bid, period, unit):
    if row.pmin_mw in (None, bid.mws[0]):
        return True
    at_floor = bid.prices[0] == floor_price(period, unit)
    return bid.mws[0] < row.pmin_mw and at_floor and bool(period.on_unit("startup shutdown", unit))


def _replaces(later, submitted, standing, period):
    """Whether a bid sent after the gate closed takes the place of the one standing, or of the default."""
    standing = standing or later
    if any(price != standing.prices[min(n, len(standing.prices) - 1)] for n, price in enumerate(later.prices)):
        return False
    if period.rules < 2026:
        return period.start - submitted >= timedelta(minutes=30)
    window = period.start.replace(hour=period.start.hour // 8 * 8, minute=0)
    return window - submitted >= timedelta(hours=8) and later.mws[0] == standing.mws[0]


class BidBook:
    def __init__(self, market):
        self.market = market
        self.rows = grouped(market.rows("bids"), lambda row: (row.unit, row.default == "yes", row.date, row.period))
        self.days = {}
        for unit, weekly, day, _ in self.rows:
            self.days.setdefault((unit, weekly), set()).add(day)

    def in_force(self, period, unit):
        """The unit's own bid, else its default; None when there is neither."""
        return self.own_or_imposed(period, unit) or self._default(period, unit)

    def own_or_imposed(self, period, unit):
        own = self.submitted(period, unit)
        if period.day.technology(unit) == "hydro" and period.on_unit("water_level_breach", unit):
            return self._at_cap(period, unit, own or self.earlier(period, unit)) or own
        return own

    def submitted(self, period, unit, weekly=False):
        gate = period.day.start - GATE_BEFORE_MIDNIGHT
        rows = self.rows.get((unit.unit, weekly, period.day.date, period.number), [])
        standing = None
        for row in sorted(rows, key=lambda row: (row.submitted is not None, row.submitted)):
            if not is_valid(row, period, unit):
                continue
            timely = weekly or row.submitted is None or row.submitted < gate
            if timely or _replaces(bid_of(row), row.submitted, standing or self._default(period, unit), period):
                standing = bid_of(row)
        return standing

    def earlier(self, period, unit, weekly=False):
        """The latest valid bid for this time of day on an earlier day; a weekly default may be dated today."""
        for day in sorted(self.days.get((unit.unit, weekly), ()), reverse=True):
            if day < period.day.date or (weekly and day == period.day.date):
                then = self.market.period_at(period.start - (period.day.date - day))
                if bid := self.submitted(then, then.day.unit(unit.unit), weekly):
                    return bid
        return None

    def _default(self, period, unit):
        technology = period.day.technology(unit)
        if period.rules >= 2025 and (weekly := self.earlier(period, unit, weekly=True)):
            return weekly
        latest = self.earlier(period, unit)
        if technology == "hydro" or (technology in THERMAL and period.rules >= 2025):
            return self._at_cap(period, unit, latest) or latest
        return latest

    def _at_cap(self, period, unit, latest):
        cap = period.day.optional("bid_cap", unit.unit)
        if cap is None or latest is None:
            return None
        hydro = period.day.technology(unit) == "hydro"
        downstream = (period.day.optional("downstream_mw", unit.unit) or 0) if hydro else 0
        return latest._replace(
            mws=[min(downstream, latest.declared_mw), latest.declared_mw], prices=[floor_price(period, unit), cap]
        )
