"""Which bids are valid, and when a later one counts (C45 Art. 14, 46-47, 49-51)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask
from domain.facts.bids import NOT_GIVEN
from domain.market_time import DAY_S, HOUR_S, TradingDay
from domain.rulebooks import Rulebook
from domain.rules.offers import Offers

_LEAST_STEP_KW = 3 * MILLI
_PRICE_STEP = MICRO // 10
_WINDOW_S = 8 * HOUR_S


@dataclass(frozen=True)
class Bidders:
    """What the bidding rules need to know of each unit, as columns."""

    thermal: Mask
    hydro: Mask  # with storage: not small hydro
    small_hydro: Mask
    floor: Ints
    cap: Ints  # ABSENT where no bid_cap is on record
    downstream_kw: Ints

    def rows(self, rows: list[int]) -> "Bidders":
        return Bidders(*(column[rows] for column in vars(self).values()))


def faults(offers: Offers, units: Bidders, day: TradingDay, starting_or_stopping: Mask) -> dict[str, Mask]:
    """Where each rule is broken. A bid that breaks none is valid."""
    tops, prices = offers.tops_kw, offers.prices
    steps = tops[1:] - tops[:-1]
    lowest, highest = prices.min(axis=0), prices.max(axis=0)
    under_pmin = starting_or_stopping & (tops[0] < offers.pmin_kw) & (prices[0] == units.floor)
    broken = {
        "it has too many bands": offers.bands > 5 * day.per_hour,
        "its MW or its price falls from one band to the next": ((steps < 0) | (prices[1:] < prices[:-1])).any(axis=0),
        "a step between bands is under 3 MW": ((steps > 0) & (steps < _LEAST_STEP_KW)).any(axis=0),
        "a price is not a multiple of 0.1": (prices // _PRICE_STEP * _PRICE_STEP != prices).any(axis=0),
        "a price is under the floor": lowest < units.floor,
        "a price is over the unit's bid_cap": (units.cap != ABSENT) & (highest > units.cap),
        "its first band is not its pmin_mw": (
            units.thermal & (offers.pmin_kw != NOT_GIVEN) & (tops[0] != offers.pmin_kw) & ~under_pmin
        ),
        "its last band is not its declared_mw": (
            ~units.small_hydro & (offers.declared_kw != NOT_GIVEN) & (offers.offered_kw != offers.declared_kw)
        ),
        "small hydro must bid 0": units.small_hydro & (highest > 0),
    }
    present = offers.present
    return {cause: where & present for cause, where in broken.items()}


def gate_closure_s(day: TradingDay) -> int:
    """11:30 on the day before (C45 Art. 50)."""
    return day.start_s - DAY_S + 11 * HOUR_S + 30 * 60


def rebid_deadlines_s(day: TradingDay, rulebook: Rulebook) -> Ints:
    """For each period, the last moment at which a later bid still counts (C45 Art. 47; C29 Art. 48)."""
    starts = day.starts_s()
    if rulebook.rebids == "eight_hour_windows":
        return starts - starts % _WINDOW_S - _WINDOW_S
    return starts - 30 * 60


def changes_only_mw(later: Offers, earlier: Offers, rulebook: Rulebook) -> Mask:
    """A later bid may change no price, nor from 2026 the first band's MW (C29 Art. 51(2))."""
    stated = np.arange(len(later.prices))[:, None, None] < later.bands
    allowed: Mask = ~(stated & (later.prices != earlier.prices)).any(axis=0)
    if rulebook.rebids == "eight_hour_windows":
        allowed &= later.tops_kw[0] == earlier.tops_kw[0]
    return allowed


def at_cap(latest: Offers, units: Bidders) -> Offers:
    """The floor for hydro's downstream need, and the cap for the rest of the MW last declared (C45 Art. 51(3))."""
    downstream_kw = np.where(units.hydro, units.downstream_kw, 0)
    return latest.in_two_bands(downstream_kw, latest.offered_kw, units.floor, units.cap)


def opens_at_floor(offers: Offers, floor: Ints) -> Mask:
    """Whether the first band that is not empty is offered at the floor price (D13 Art. 44(2)(c))."""
    first_price = np.take_along_axis(offers.prices, (offers.tops_kw > 0).argmax(axis=0)[None], axis=0)[0]
    at_floor: Mask = (offers.offered_kw > 0) & (first_price == floor)
    return at_floor
