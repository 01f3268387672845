"""Which bids are valid, and what a default one is (C45 Art. 14, 46, 51)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask
from domain.facts.bids import NOT_GIVEN
from domain.market_time import TradingDay
from domain.rulebooks import Rulebook
from domain.rules.offers import Offers

_LEAST_STEP_KW = 3 * MILLI
_PRICE_STEP = MICRO // 10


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


def faults(offers: Offers, units: Bidders, day: TradingDay, starting_or_stopping: Mask) -> dict[str, Mask]:
    """Where each rule is broken. A bid that breaks none is valid."""
    tops, prices = offers.tops_kw, offers.prices
    steps = tops[1:] - tops[:-1]
    lowest, highest = prices.min(axis=0), prices.max(axis=0)
    below_pmin = units.thermal & (tops[0] < offers.pmin_kw)
    flat_below_pmin = below_pmin & offers.flat & units.rulebook.flat_bid_below_pmin  # C16 Art. 48(1)(đ), (2)(d)
    offers_nothing = (offers.offered_kw == 0) & units.rulebook.zero_bid_needs_no_pmin
    free_of_pmin = flat_below_pmin | offers_nothing | (below_pmin & starting_or_stopping & (prices[0] == units.floor))
    may_declare_more = flat_below_pmin & (offers.available_kw > offers.offered_kw)
    broken = {
        "it has too many bands": offers.bands > 5 * day.per_hour,
        "its MW or its price falls from one band to the next": ((steps < 0) | (prices[1:] < prices[:-1])).any(axis=0),
        "a step between bands is under 3 MW": ((steps > 0) & (steps < _LEAST_STEP_KW)).any(axis=0),
        "a price is not a multiple of 0.1": (prices // _PRICE_STEP * _PRICE_STEP != prices).any(axis=0),
        "a price is under the floor": lowest < units.floor,
        "a price is over the unit's bid_cap": over_cap(offers, units),
        "its first band is not its pmin_mw": (
            units.thermal & (offers.pmin_kw != NOT_GIVEN) & (tops[0] != offers.pmin_kw) & ~free_of_pmin
        ),
        "its last band is not its declared_mw": (
            ~units.small_hydro & (offers.available_kw != offers.offered_kw) & ~may_declare_more
        ),
        "small hydro must bid 0": units.small_hydro & (highest > 0),
    }
    present = offers.present
    return {cause: where & present for cause, where in broken.items()}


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
    first_price = np.take_along_axis(offers.prices, (offers.tops_kw > 0).argmax(axis=0)[None], axis=0)[0]
    at_floor: Mask = (offers.offered_kw > 0) & (first_price == floor)
    return at_floor
