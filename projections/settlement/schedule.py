"""The price schedule and the market price: as published, or computed from the whole market (C45 Art. 79)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, Mask, in_any_row
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.facts.series import PRICE_SERIES, PriceScheduleIssued, PricesPublished
from domain.messages import Message
from domain.rules import price_schedule
from projections.settlement import missing
from projections.settlement.inputs import MARKET, Inputs, or_else, or_zero
from projections.settlement.operating_day import OperatingDay

PUBLISHED_DIFFERS = Message(
    "notice.published_differs", "The published {name} differs from the one computed, and is used"
)
_NO_PARTS = Message(
    "notice.no_price_parts", "FMP is published without SMP and CAN, so the plant's rsmp and rcan are not worked"
)
_BIDS_RUN_OUT = Message("notice.bids_run_out", "The bids do not cover the load, so the dearest sets the price")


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
    published_fmp: Ints  # in the periods with prices

    @property
    def fmp(self) -> Ints:
        """The full market price: SMP + CAN, or as published where those are not both on record."""
        return np.where(self.has_parts, or_zero(self.smp) + or_zero(self.can), self.published_fmp)

    @property
    def has_parts(self) -> Mask:
        both: Mask = (self.smp != ABSENT) & (self.can != ABSENT)
        return both

    @property
    def serves_customers(self) -> Mask:
        """Where FMP and CFMP are published, which is all that direct purchase needs."""
        both: Mask = (self.published_fmp != ABSENT) & (self.published["cfmp"] != ABSENT)
        return both


@dataclass(frozen=True)
class Figure:
    """One that the operator publishes, and that the whole market's facts also give."""

    name: str
    published: Ints
    exists: Mask
    subjects: Sequence[str] = MARKET

    def or_computed(self, inputs: Inputs, computed: Ints | None) -> Ints:
        """A published value always wins."""
        if computed is None:
            return np.where(self.exists, self.published, ABSENT)
        both = self.exists & (self.published != ABSENT) & (computed != ABSENT)
        differs = np.atleast_2d(both & (self.published != computed))
        inputs.notice(PUBLISHED_DIFFERS.filled(name=self.name), self.subjects, differs)
        return np.where(self.exists, or_else(self.published, computed), ABSENT)


def schedule_prices(day: OperatingDay) -> PriceSchedule:
    inputs = day.inputs
    roster = inputs.roster
    priced = day.participation.priced
    bidding = day.participation.unit_bidding
    published = dict(zip(PRICE_SERIES, inputs.series(PricesPublished, PRICE_SERIES), strict=True))
    published_kw = inputs.series(PriceScheduleIssued, roster.unit_ids)

    # Small hydro's own payments do not rest on its bid, but the whole market's stack does.
    must_bid = bidding & (roster.whole_market | ~roster.units_having("technology", SMALL_HYDRO))
    inputs.lacks_in(missing.VALID_BID, roster.unit_ids, must_bid & ~day.offers.present)
    cap = int(inputs.parameter("price_cap", MARKET, in_any_row(must_bid)[None])[0, 0])

    offering = _offering(day)
    stack = _stack(day, offering) if roster.whole_market else None
    scheduled = Figure("scheduled_mw", published_kw, bidding, roster.unit_ids)
    scheduled_kw = scheduled.or_computed(inputs, stack.scheduled_kw if stack else None)
    inputs.require(missing.published("price_schedule", "scheduled_mw"), roster.unit_ids, scheduled_kw, must_bid)

    capped_price = np.minimum(stack.last_price, cap) if stack else None
    smp = Figure("smp", published["smp"], priced).or_computed(inputs, capped_price)
    pb_min = Figure("pb_min", published["pb_min"], priced).or_computed(inputs, stack.lowest_price if stack else None)
    can = np.where(priced, published["can"], ABSENT)
    prices = PriceSchedule(
        published=published,
        published_kw=published_kw,
        cap=cap,
        offering=offering,
        stack=stack,
        scheduled_kw=np.where(bidding, scheduled_kw, 0),
        smp=smp,
        can=can,
        pb_min=pb_min,
        published_fmp=np.where(priced, published["fmp"], ABSENT),
    )
    trading = day.participation.in_market & roster.worked
    paid_spot = in_any_row(trading & ~_spot_left_out(inputs)) | bool(inputs.payer_ids)
    require_prices(inputs, smp, can, priced & (paid_spot | (in_any_row(trading) & ~prices.serves_customers)))
    inputs.notice(_NO_PARTS, roster.plant_ids, trading & prices.serves_customers & ~prices.has_parts)
    return prices


def _spot_left_out(inputs: Inputs) -> Mask:
    """By plant. In a customer's ledger nobody buys a direct-purchase plant's output on the market."""
    roster = inputs.roster
    has_buyer = roster.whole_market or roster.own_party or roster.registry.with_role("single_buyer")
    return roster.having("participation", "dppa") & (not has_buyer)


def _offering(day: OperatingDay) -> Mask:
    """From 2025 a thermal unit that is off the grid is left out of the stack (C16 Art. 81(1)(b))."""
    thermal = day.inputs.roster.units_having("technology", *THERMAL)
    off_grid = thermal & (day.metered.qmq == 0) & (day.dispatch.qdd == 0)
    offering: Mask = day.participation.unit_bidding & (day.inputs.rulebook.idle_thermal_offers | ~off_grid)
    return offering


def _stack(day: OperatingDay, offering: Mask) -> price_schedule.Stack:
    inputs = day.inputs
    roster = inputs.roster
    bidding = day.participation.bidding
    load_kw = price_schedule.load_kw(day.metered.generated, roster.plant_k, bidding, inputs.day.per_hour)
    widths_kw = day.offers.widths_kw() * offering
    stack = price_schedule.stack(widths_kw, day.offers.prices, load_kw, roster.units_by_id)
    inputs.notices.flag_market(_BIDS_RUN_OUT, inputs.day.day, stack.runs_out)
    return stack


def require_prices(inputs: Inputs, smp: Ints, can: Ints, needed: Mask) -> None:
    inputs.require_price(missing.CAPACITY_PRICE, can, needed)
    if not (inputs.roster.whole_market and inputs.gaps):  # a computed price lacks only what is named already
        inputs.require_price(missing.published("prices", "smp"), smp, needed)
