"""The price schedule and the market price: as published, or computed from the whole market (C45 Art. 79)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, Mask, in_any_row
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.facts.series import PRICE_SERIES, PriceScheduleIssued, PricesPublished
from domain.rules import price_schedule
from domain.rules.offers import Offers
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.participation import Participation

NOT_COMPUTED = "(published, or computed when whole_market is yes)"


@dataclass(frozen=True)
class PriceSchedule:
    """Prices are by period. Any value that does not exist is ABSENT."""

    published: dict[str, Ints]  # each of PRICE_SERIES
    published_kw: Ints
    cap: int
    offering: Mask  # by unit: its bands are in the stack
    stack: price_schedule.Stack | None  # only for the whole market
    scheduled_kw: Ints
    smp: Ints
    can: Ints
    pb_min: Ints

    @property
    def fmp(self) -> Ints:
        return np.where((self.smp == ABSENT) | (self.can == ABSENT), ABSENT, or_zero(self.smp) + or_zero(self.can))


def published_or_computed(
    inputs: Inputs, name: str, published: Ints, computed: Ints | None, exists: Mask, subjects: Sequence[str] = ("",)
) -> Ints:
    """A published value always wins."""
    if computed is None:
        return np.where(exists, published, ABSENT)
    differs = exists & (published != ABSENT) & (computed != ABSENT) & (published != computed)
    inputs.notice(f"The published {name} differs from the one computed, and is used", subjects, np.atleast_2d(differs))
    return np.where(exists, np.where(published == ABSENT, computed, published), ABSENT)


def schedule(inputs: Inputs, standing: Participation, offers: Offers, energy: Metered, qdd: Ints) -> PriceSchedule:
    roster, priced = inputs.roster, standing.priced
    published = dict(zip(PRICE_SERIES, inputs.series(PricesPublished, PRICE_SERIES), strict=True))
    published_kw = inputs.series(PriceScheduleIssued, roster.unit_ids)
    by_bid = standing.unit_bidding & (roster.whole_market | ~roster.units_having("technology", SMALL_HYDRO))
    inputs.gaps.flag("a valid bid", roster.unit_ids, inputs.day.day, by_bid & ~offers.present)
    cap = int(inputs.parameter("price_cap", [""], in_any_row(by_bid)[None])[0, 0])
    off_grid = roster.units_having("technology", *THERMAL) & (energy.qmq == 0) & (qdd == 0)
    offering = standing.unit_bidding & (inputs.rulebook.idle_thermal_offers | ~off_grid)  # C16 Art. 81(1)(b)
    stack = _stack(inputs, standing, offers, offering, energy) if roster.whole_market else None
    computed = (stack.scheduled_kw, np.minimum(stack.last_price, cap), stack.lowest_price) if stack else (None,) * 3
    kw = published_or_computed(
        inputs, "scheduled_mw", published_kw, computed[0], standing.unit_bidding, roster.unit_ids
    )
    inputs.require(f"scheduled_mw {NOT_COMPUTED}", roster.unit_ids, kw, by_bid)
    smp = published_or_computed(inputs, "smp", published["smp"], computed[1], priced)
    pb_min = published_or_computed(inputs, "pb_min", published["pb_min"], computed[2], priced)
    can = np.where(priced, published["can"], ABSENT)
    needed = priced & (standing.in_market.any(axis=0) | bool(inputs.buyer_ids))
    inputs.require_price("the capacity price can", can, needed)
    if not (roster.whole_market and inputs.gaps):  # a computed price lacks only what is named already
        inputs.require_price(f"smp {NOT_COMPUTED}", smp, needed)
    scheduled_kw = np.where(standing.unit_bidding, kw, 0)
    return PriceSchedule(published, published_kw, cap, offering, stack, scheduled_kw, smp, can, pb_min)


def _stack(
    inputs: Inputs, standing: Participation, offers: Offers, offering: Mask, energy: Metered
) -> price_schedule.Stack:
    roster = inputs.roster
    load_kw = price_schedule.load_kw(energy.generated, roster.plant_k, standing.bidding, inputs.day.per_hour)
    stack = price_schedule.stack(offers.widths_kw() * offering, offers.prices, load_kw, roster.units_by_id)
    inputs.notices.flag_market(
        "The bids do not cover the load, so the dearest sets the price", inputs.day.day, stack.runs_out
    )
    return stack
