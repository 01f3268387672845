"""Which bid is in force for a unit in a period."""

from datetime import datetime, timedelta

from tests.model.bids import Bid, bid_of, floor_price, is_valid
from tests.model.market import ONE_DAY, THERMAL
from tests.model.tables import grouped

GATE_BEFORE_MIDNIGHT = timedelta(hours=12, minutes=30)


def _keeps_prices(later, standing):
    return all(price == standing.prices[min(n, len(standing.prices) - 1)] for n, price in enumerate(later.prices))


def _in_time(later, submitted, standing, period):
    if period.rules < 2026 or period.corrected:
        return period.start - submitted >= timedelta(minutes=30)
    window = period.start.replace(hour=period.start.hour // 8 * 8, minute=0)
    return window - submitted >= timedelta(hours=8) and later.mws[0] == standing.mws[0]


def _in_time_order(market, table):
    return sorted(market.rows(table), key=lambda row: row.time)


class BidBook:
    def __init__(self, market):
        self.market = market
        self.rows = grouped(market.rows("bids"), lambda row: (row.unit, row.default == "yes", row.date, row.period))
        self.logs = grouped(_in_time_order(market, "outages"), lambda line: (line.unit, line.boiler))
        self.orders = grouped(_in_time_order(market, "dispatch_orders"), lambda order: order.unit)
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

    def submitted(self, period, unit, weekly=False, before=datetime.max):
        """The unit's own valid bid, counting what was sent before a time."""
        gate = period.day.start - GATE_BEFORE_MIDNIGHT
        rows = self.rows.get((unit.unit, weekly, period.day.date, period.number), [])
        standing = None
        for row in sorted(rows, key=lambda row: row.submitted or datetime.min):
            bid = bid_of(row) if is_valid(row, period, unit) else None
            if weekly or row.submitted is None or row.submitted < gate:
                standing = bid if period.corrected and not weekly else bid or standing
            elif bid and row.submitted < before and self._replaces(bid, row.submitted, standing, period, unit):
                standing = bid
        return standing

    def _replaces(self, later, submitted, own, period, unit):
        """Whether a bid sent after the gate closed takes the place of the one standing, or of the default."""
        standing = own or self._default(period, unit) or later
        if not _in_time(later, submitted, standing, period):
            return False
        if _keeps_prices(later, standing) or (own is None and self.is_down(period, unit)):
            return True
        if not period.corrected or period.day.technology(unit) not in THERMAL:
            return False
        at_floor = later.is_flat and set(later.prices) == {floor_price(period, unit)}
        if at_floor and period.on_unit("startup shutdown", unit):
            return True
        if standing.declared_mw:
            return False
        return any(later.ten_bands == bid.ten_bands for bid in self._nearest_offers(period, unit, submitted))

    def _nearest_offers(self, period, unit, sent):
        """The unit's own bids for the nearest periods in which it offers anything: two, if they are equally near."""
        days = sorted(day for day in self.days[unit.unit, False] if day <= period.day.date + ONE_DAY)
        others = [other for day in days for other in self.market.day(day).periods if other.start != period.start]
        for _, equally_near in sorted(grouped(others, lambda other: abs(other.start - period.start)).items()):
            bids = [self._known_to(period, sent, other, unit) for other in equally_near]
            if offers := [bid for bid in bids if bid and bid.declared_mw]:
                return offers
        return []

    def _known_to(self, period, sent, other, unit):
        """An earlier day's bid is final, and the next day's is as at its gate."""
        if other.day.date == period.day.date:
            return self.submitted(other, unit, before=sent)
        return self.submitted(other, unit, before=datetime.max if other.start < period.start else datetime.min)

    def earlier(self, period, unit, weekly=False):
        return next((bid for _, bid in self._earlier_bids(period, unit, weekly)), None)

    def _earlier_bids(self, period, unit, weekly=False):
        """Valid bids for this time of day on earlier days, the latest first; a weekly default may be dated today."""
        for day in sorted(self.days.get((unit.unit, weekly), ()), reverse=True):
            if day < period.day.date or (weekly and day == period.day.date):
                then = self.market.period_at(period.start - (period.day.date - day))
                if bid := self.submitted(then, then.day.unit(unit.unit), weekly):
                    yield then, bid

    def _default(self, period, unit):
        technology = period.day.technology(unit)
        if self.is_down(period, unit):
            return Bid([0], [floor_price(period, unit)])
        if period.rules >= 2025 and (weekly := self.earlier(period, unit, weekly=True)):
            return weekly
        latest = (
            self._fitting(period, unit) if period.corrected and technology in THERMAL else self.earlier(period, unit)
        )
        if technology == "hydro" or (technology in THERMAL and period.rules >= 2025):
            return self._at_cap(period, unit, latest) or latest
        return latest

    def is_down(self, period, unit):
        if not period.corrected or period.day.technology(unit) not in THERMAL:
            return False
        log = self.logs[unit.unit, None]
        at_the_start = [line for line in log if line.time <= period.start][-1:]
        lines = at_the_start + [line for line in log if period.start < line.time < period.end]
        return bool(at_the_start) and all(line.status not in ("returned", "start_succeeded") for line in lines)

    def _fitting(self, period, unit):
        ordered = [order.mw for order in self.orders[unit.unit] if order.time <= period.start]
        running = bool(ordered) and ordered[-1] > 0
        latest = None
        for then, bid in self._earlier_bids(period, unit):
            too_low = not bid.declared_mw or bid.declared_mw < (bid.pmin_mw or 0)
            if not self.is_down(then, unit) and not (running and too_low):
                return bid
            if latest is None and (recorded := self.earlier(period, unit, weekly=True)):
                return recorded
            latest = latest or bid
        return latest

    def _at_cap(self, period, unit, latest):
        cap = period.day.optional("bid_cap", unit.unit)
        if cap is None or latest is None:
            return None
        hydro = period.day.technology(unit) == "hydro"
        downstream = (period.day.optional("downstream_mw", unit.unit) or 0) if hydro else 0
        mws = [min(downstream, latest.declared_mw), latest.declared_mw]
        return Bid(mws, [floor_price(period, unit), cap], latest.ramp_up, latest.ramp_down)
