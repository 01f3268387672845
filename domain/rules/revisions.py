"""When a bid that comes after the gate counts (C45 Art. 46(2)(c), 47, 50; C29 Art. 48-49, 51(2))."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from domain.exact import Ints, Mask
from domain.market_time import DAY_S, HOUR_S, TradingDay
from domain.rulebooks import Rulebook
from domain.rules.offers import Offers

_WINDOW_S = 8 * HOUR_S


class PeriodBid(NamedTuple):
    start_s: int
    bands: list[int]


def gate_closure_s(day: TradingDay) -> int:
    """11:30 on the day before (C45 Art. 50)."""
    return day.start_s - DAY_S + 11 * HOUR_S + 30 * 60


def held_to_windows(rulebook: Rulebook) -> bool:
    """A revision on one of the grounds of C29 Art. 49 is not."""
    return rulebook.rebids == "eight_hour_windows" and not rulebook.revision_on_accepted_ground


def window_closures_s(day: TradingDay) -> Ints:
    """For each period, eight hours before its eight-hour window opens (C29 Art. 48)."""
    starts = day.starts_s()
    return starts - starts % _WINDOW_S - _WINDOW_S


def deadlines_s(day: TradingDay, rulebook: Rulebook) -> Ints:
    """For each period, the last moment at which a later bid still counts (C45 Art. 47)."""
    return window_closures_s(day) if held_to_windows(rulebook) else day.starts_s() - 30 * 60


def changes_a_price(later: Offers, in_force: Offers) -> Mask:
    stated = np.arange(len(later.prices))[:, None, None] < later.bands
    changed: Mask = (stated & (later.prices != in_force.prices)).any(axis=0)
    return changed


def moves_first_band(later: Offers, in_force: Offers) -> Mask:
    """C29 Art. 51(2)."""
    moved: Mask = later.tops_kw[0] != in_force.tops_kw[0]
    return moved


def raises_and_moves_lower_bands(later: Offers, in_force: Offers) -> Mask:
    """C45 Art. 47(2)(a)."""
    lower = in_force.tops_kw < in_force.offered_kw
    moved: Mask = (lower & (later.tops_kw != in_force.tops_kw)).any(axis=0)
    return moved & (later.offered_kw > in_force.offered_kw)


def flat_at_floor(offers: Offers, floor: Ints) -> Mask:
    """The bid of a unit that is starting or stopping (C45 Art. 46(2)(c))."""
    at_floor: Mask = (offers.prices == floor).all(axis=0)
    return offers.flat & at_floor


def periods_offered(offers: Offers, row: int, day: TradingDay) -> list[PeriodBid]:
    """A unit's own bids that offer more than 0 MW, in time order."""
    columns = np.flatnonzero((offers.own & (offers.offered_kw > 0))[row]).tolist()
    return [PeriodBid(day.start_s + column * day.period_s, offers.bands_at(row, column)) for column in columns]


def repeats_nearest(bid: PeriodBid, offered: Sequence[PeriodBid]) -> bool:
    """The bid of a unit that synchronises early (C45 Art. 47(2)(a)). Of two periods equally near, either will do."""
    nearest_s = min((abs(other.start_s - bid.start_s) for other in offered), default=None)
    return any(other.bands == bid.bands for other in offered if abs(other.start_s - bid.start_s) == nearest_s)
