"""A bid, and what makes it valid."""

from fractions import Fraction
from typing import NamedTuple

from tests.model.market import THERMAL


class Band(NamedTuple):
    low: Fraction
    high: Fraction
    price: Fraction


class Bid(NamedTuple):
    mws: list
    prices: list
    ramp_up: Fraction | None = None
    ramp_down: Fraction | None = None
    pmin_mw: Fraction | None = None
    stated_mw: Fraction | None = None  # the column declared_mw

    @property
    def declared_mw(self):
        return self.mws[-1]

    @property
    def available_mw(self):
        return self.declared_mw if self.stated_mw is None else self.stated_mw

    @property
    def is_flat(self):
        return len(set(self.mws)) == 1

    @property
    def ten_bands(self):
        pairs = list(zip(self.mws, self.prices, strict=True))
        return pairs + pairs[-1:] * (10 - len(pairs))

    @property
    def bands(self):
        return [Band(*band) for band in zip([0, *self.mws], self.mws, self.prices, strict=False) if band[1] > band[0]]


def floor_price(period, unit):
    return 1 if period.day.technology(unit) in THERMAL and period.rules < 2025 else 0


def bid_of(row):
    used = [n for n in range(1, 11) if f"mw{n}" in row]
    mws, prices = [row[f"mw{n}"] for n in used], [row[f"price{n}"] for n in used]
    return Bid(mws, prices, row.ramp_up, row.ramp_down, row.pmin_mw, row.declared_mw)


def is_valid(row, period, unit):
    bid, technology = bid_of(row), period.day.technology(unit)
    floor, cap = floor_price(period, unit), period.day.optional("bid_cap", unit.unit)
    steps = [high - low for low, high in zip(bid.mws, bid.mws[1:], strict=False)]
    small_hydro = technology == "small_reservoir_hydro"
    below_pmin = technology in THERMAL and bid.mws[0] < (row.pmin_mw or 0)
    flat_start = period.day.appendix_iii and below_pmin and bid.is_flat
    return (
        len(bid.mws) <= (10 if period.day.minutes == 30 else 5)
        and bid.prices == sorted(bid.prices)
        and all(step == 0 or step >= 3 for step in steps)
        and all((price * 10).denominator == 1 for price in bid.prices)
        and all(floor <= price and (cap is None or price <= cap) for price in bid.prices)
        and (technology not in THERMAL or flat_start or _meets_pmin(row, bid, period, unit))
        and (small_hydro or bid.available_mw == bid.declared_mw or (flat_start and bid.available_mw > bid.declared_mw))
        and not (small_hydro and any(bid.prices))
    )


def _meets_pmin(row, bid, period, unit):
    if row.pmin_mw in (None, bid.mws[0]) or (period.corrected and not any(bid.mws)):
        return True
    at_floor = bid.prices[0] == floor_price(period, unit)
    return bid.mws[0] < row.pmin_mw and at_floor and bool(period.on_unit("startup shutdown", unit))
