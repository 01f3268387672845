"""Puts the bids that came after the gate in place of those that they revise (C45 Art. 47; C29 Art. 48-49)."""

from collections.abc import Callable, Sequence

import numpy as np

from domain.exact import Mask
from domain.market_time import ONE_DAY, TradingDay
from domain.messages import Message
from domain.rules import revisions
from domain.rules.offers import Basis, Offers
from domain.rules.revisions import PeriodBid
from projections.findings import Findings
from projections.settlement.inputs import rows_where
from projections.settlement.submissions import Submissions

_BARRED = Message("notice.revision_barred", "A bid after gate closure changes what is fixed, and is not used")
_LOWER_BANDS_MOVED = Message(
    "notice.lower_bands_moved",
    "A later bid raises a thermal unit's MW and also moves its lower bands, which Circular 45/2018, Art. 47(2)(a) "
    "forbids. It is used, as one that the operator accepted",
)
_NEEDS_A_GROUND = Message(
    "notice.revision_needs_ground",
    "A later bid missed its eight-hour window or moves its first band. It is used, as a revision that the operator "
    "accepted on a ground of Circular 29/2026, Art. 49",
)


class Revisions:
    """Those of one day. `earlier_bids` gives a unit's own bids on an earlier day, as they were last revised."""

    def __init__(
        self, submissions: Submissions, day: TradingDay, earlier_bids: Callable[[str, TradingDay], Offers]
    ) -> None:
        self._submissions = submissions
        self._day = day
        self._earlier_bids = earlier_bids
        self._rulebook = submissions.registry.rulebook(day.day)

    def apply(self, units: Sequence[str], in_force: Offers, later: Offers, notices: Findings) -> None:
        # The default of a unit that is down has no bands for a later bid to keep.
        revising = later.present & in_force.present & (in_force.basis != Basis.NOTHING)
        barred = revising & revisions.changes_a_price(later, in_force)
        if self._rulebook.thermal_revision_may_change_prices and barred.any():
            barred &= ~self._may_change_prices(units, in_force, later, barred)
        first_band_moved = revising & revisions.moves_first_band(later, in_force)
        if revisions.held_to_windows(self._rulebook):
            barred |= first_band_moved
        counted = later.present & ~barred
        today = self._day.day
        notices.flag(_BARRED, units, today, barred)
        thermal = self._submissions.bidders(today, units).thermal
        raised = revisions.raises_and_moves_lower_bands(later, in_force)
        notices.flag(_LOWER_BANDS_MOVED, units, today, counted & thermal & raised)
        if self._rulebook.revision_on_accepted_ground:
            missed_window = later.submitted_s > revisions.window_closures_s(self._day)
            notices.flag(_NEEDS_A_GROUND, units, today, counted & (missed_window | first_band_moved))
        in_force.take(later, counted)

    def _may_change_prices(self, units: Sequence[str], in_force: Offers, later: Offers, repriced: Mask) -> Mask:
        bidders = self._submissions.bidders(self._day.day, units)
        starting_or_stopping = self._submissions.under(self._day, units, "startup", "shutdown")
        allowed = bidders.thermal & starting_or_stopping & revisions.flat_at_floor(later, bidders.floor)
        synchronising = bidders.thermal & (in_force.offered_kw == 0) & (later.offered_kw > 0)
        early = repriced & ~allowed & synchronising
        for row in rows_where(early):
            today = revisions.periods_offered(in_force, row, self._day)
            offered = [*self._last_offered_before(units[row]), *today, *self._offered_tomorrow(units[row])]
            for column in np.flatnonzero(early[row]).tolist():
                bid = PeriodBid(self._day.start_s + column * self._day.period_s, later.bands_at(row, column))
                allowed[row, column] = revisions.repeats_nearest(bid, offered)
        return allowed

    def _last_offered_before(self, unit: str) -> list[PeriodBid]:
        for earlier in self._submissions.earlier_days(unit, self._day.day, weekly=False):
            if offered := revisions.periods_offered(self._earlier_bids(unit, earlier), 0, earlier):
                return offered[-1:]
        return []

    def _offered_tomorrow(self, unit: str) -> list[PeriodBid]:
        """No later day's gate closes before this day ends."""
        tomorrow = self._submissions.registry.earlier_trading_day(self._day.day + ONE_DAY)
        submitted = self._submissions.valid(tomorrow, [unit], Findings())
        return revisions.periods_offered(submitted.offers, 0, tomorrow)
