"""Which bids are valid, and what a default one is (C45 Art. 14, 46, 51)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask
from domain.facts.bids import NOT_GIVEN
from domain.market_time import TradingDay
from domain.messages import Message
from domain.rulebooks import Rulebook
from domain.rules.offers import Offers

_LEAST_STEP_KW = 3 * MILLI
_PRICE_STEP = MICRO // 10
_HOURLY_BANDS = 5  # and ten with half-hour periods

_TOO_MANY_BANDS = Message("bid_fault.bands", "it has too many bands")
_FALLS = Message("bid_fault.falls", "its MW or its price falls from one band to the next")
_SMALL_STEP = Message("bid_fault.small_step", "a step between bands is under 3 MW")
_ODD_PRICE = Message("bid_fault.odd_price", "a price is not a multiple of 0.1")
_UNDER_FLOOR = Message("bid_fault.under_floor", "a price is under the floor")
_OVER_CAP = Message("bid_fault.over_cap", "a price is over the unit's bid_cap")
_NOT_PMIN = Message("bid_fault.not_pmin", "its first band is not its pmin_mw")
_NOT_DECLARED = Message("bid_fault.not_declared", "its last band is not its declared_mw")
_SMALL_HYDRO_PRICE = Message("bid_fault.small_hydro", "small hydro must bid 0")


@dataclass(frozen=True)
class Bidders:
    """What the bidding rules need to know of each unit, as columns."""

    thermal: Mask
    hydro: Mask  # with storage: not small hydro
    small_hydro: Mask
    floor: Ints
    cap: Ints  # ABSENT where no bid_cap is on record
    downstream_kw: Ints
    rulebook: Rulebook


def faults(offers: Offers, units: Bidders, day: TradingDay, starting_or_stopping: Mask) -> dict[Message, Mask]:
    """Where each rule of Art. 46 is broken. A bid that breaks none is valid."""
    prices = offers.prices
    steps_kw = offers.tops_kw[1:] - offers.tops_kw[:-1]
    falls = (steps_kw < 0) | (prices[1:] < prices[:-1])
    small_step = (steps_kw > 0) & (steps_kw < _LEAST_STEP_KW)
    odd_price = prices // _PRICE_STEP * _PRICE_STEP != prices
    broken = {
        _TOO_MANY_BANDS: offers.bands > _HOURLY_BANDS * day.per_hour,
        _FALLS: falls.any(axis=0),
        _SMALL_STEP: small_step.any(axis=0),
        _ODD_PRICE: odd_price.any(axis=0),
        _UNDER_FLOOR: prices.min(axis=0) < units.floor,  # Art. 14
        _OVER_CAP: over_cap(offers, units),
        _NOT_PMIN: _first_band_is_not_pmin(offers, units, starting_or_stopping),
        _NOT_DECLARED: _last_band_is_not_declared(offers, units),
        _SMALL_HYDRO_PRICE: units.small_hydro & (prices.max(axis=0) > 0),
    }
    present = offers.present
    return {cause: where & present for cause, where in broken.items()}


def _below_pmin(offers: Offers, units: Bidders) -> Mask:
    below: Mask = units.thermal & (offers.tops_kw[0] < offers.pmin_kw)
    return below


def _flat_below_pmin(offers: Offers, units: Bidders) -> Mask:
    """C16 Art. 48(1)(đ), (2)(d)."""
    return _below_pmin(offers, units) & offers.flat & units.rulebook.flat_bid_below_pmin


def _first_band_is_not_pmin(offers: Offers, units: Bidders, starting_or_stopping: Mask) -> Mask:
    differs: Mask = units.thermal & (offers.pmin_kw != NOT_GIVEN) & (offers.tops_kw[0] != offers.pmin_kw)
    offers_nothing: Mask = (offers.offered_kw == 0) & units.rulebook.zero_bid_needs_no_pmin
    at_floor: Mask = offers.prices[0] == units.floor
    ramping_at_floor = _below_pmin(offers, units) & starting_or_stopping & at_floor  # Art. 46(2)(c)
    return differs & ~(_flat_below_pmin(offers, units) | offers_nothing | ramping_at_floor)


def _last_band_is_not_declared(offers: Offers, units: Bidders) -> Mask:
    available_kw = offers.available_kw
    differs: Mask = ~units.small_hydro & (available_kw != offers.offered_kw)
    may_declare_more = _flat_below_pmin(offers, units) & (available_kw > offers.offered_kw)
    return differs & ~may_declare_more


def too_low_to_run(offers: Offers) -> Mask:
    """Such a bid does not fit a unit that is ordered to run (C45 Art. 51(3)(a))."""
    too_low: Mask = (offers.offered_kw == 0) | (offers.offered_kw < offers.pmin_kw)
    return too_low


def over_cap(offers: Offers, units: Bidders) -> Mask:
    over: Mask = (units.cap != ABSENT) & (offers.prices.max(axis=0) > units.cap)
    return over


def at_cap(latest: Offers, units: Bidders) -> Offers:
    """The floor for hydro's downstream need, and the cap for the rest of the MW last declared (C45 Art. 51(3))."""
    downstream_kw = np.where(units.hydro, units.downstream_kw, 0)
    return latest.in_two_bands(downstream_kw, latest.offered_kw, units.floor, units.cap)


def opens_at_floor(offers: Offers, floor: Ints) -> Mask:
    """Whether the first band that is not empty is offered at the floor price (D13 Art. 44(2)(c))."""
    first_band = (offers.tops_kw > 0).argmax(axis=0)
    first_price = np.take_along_axis(offers.prices, first_band[None], axis=0)[0]
    at_floor: Mask = (offers.offered_kw > 0) & (first_price == floor)
    return at_floor
