"""The bid in force for each unit and period: submitted, changed during the day, or by default (C45)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from domain.exact import ABSENT, Mask
from domain.market_time import ONE_DAY, TradingDay
from domain.messages import Message
from domain.rules import bids
from domain.rules.offers import Basis, Offers
from projections.findings import Findings
from projections.settlement.inputs import rows_where
from projections.settlement.revisions import Revisions
from projections.settlement.submissions import Submissions, Submitted

_DEFAULT_NOTICES = {
    Basis.EARLIER_DAY: Message(
        "notice.earlier_bid", "No valid bid, so the unit's latest valid bid from an earlier day applies"
    ),
    Basis.WEEKLY_DEFAULT: Message("notice.weekly_default", "No valid bid, so the unit's weekly default set applies"),
    Basis.AT_CAP: Message("notice.default_at_cap", "The default bid at the unit's bid_cap applies"),
    Basis.NOTHING: Message(
        "notice.default_of_nothing", "No valid bid, and the outage log has the unit down, so its default offers nothing"
    ),
    Basis.FIT_EARLIER_DAY: Message(
        "notice.earlier_fit_bid",
        "No valid bid, and the latest does not fit the unit's state, so an earlier one applies",
    ),
}
_OVER_CAP = Message(
    "notice.default_over_cap", "A default bid has a price over the unit's bid_cap of that day, and is still used"
)


@dataclass
class _Latest:
    """Each unit's latest valid bids so far. The offers may be an earlier day's result, so they are never written to."""

    offers: Offers
    searched: set[int] = field(default_factory=set)  # the rows whose earlier days need no more reading

    def advance(self, newer: Offers) -> None:
        if (kept := self.offers.present & ~newer.present).any():
            newer = newer.copy()
            newer.take(self.offers, kept)
        self.offers = newer


class BidBook:
    """Follows a set of units from day to day, so that a run of days looks back into the ledger only once."""

    def __init__(self, submissions: Submissions, units: Sequence[str]) -> None:
        self.units = units
        self._submissions = submissions
        self._next: TradingDay | None = None
        self._latest: dict[bool, _Latest] = {}  # by whether they are weekly defaults

    def in_force(self, day: TradingDay, notices: Findings) -> Offers:
        own = self._submitted(day, notices)  # Art. 46-47, 50
        offers = self._with_defaults(day, own)  # Art. 51(3)
        self._latest[False].advance(own)
        offers = self._under_water_level_breach(day, offers)  # Art. 63
        for basis, message in _DEFAULT_NOTICES.items():
            notices.flag(message, self.units, day.day, offers.basis == basis)
        if offers is not own:
            over_cap = bids.over_cap(offers, self._submissions.bidders(day.day, self.units))
            notices.flag(_OVER_CAP, self.units, day.day, over_cap & (offers.offered_kw > 0))
        return offers

    def _submitted(self, day: TradingDay, notices: Findings) -> Offers:
        if day != self._next:
            self._latest = {weekly: _Latest(Offers.none(len(self.units), day.periods)) for weekly in (False, True)}
        self._next = TradingDay(day.day + ONE_DAY, day.period_minutes)
        submitted = self._submissions.valid(day, self.units, notices)
        if submitted.weekly is not None:
            self._latest[True].advance(submitted.weekly)
        return self._revised(day, submitted, notices)

    def _revised(self, day: TradingDay, submitted: Submitted, notices: Findings) -> Offers:
        """A first bid that missed the gate is held to the prices of the default that had taken its place."""
        if not submitted.later:
            return submitted.offers
        at_gate = self._with_defaults(day, submitted.offers) if submitted.missed_gate else submitted.offers
        own = at_gate.copy()
        revisions = Revisions(self._submissions, day, self._earlier_bids)
        for rows, later in submitted.later:
            in_force = own.rows(rows)
            revisions.apply([self.units[row] for row in rows], in_force, later, notices)
            own.planes[:, rows] = in_force.planes
        own.drop(~own.own)
        return own

    def _earlier_bids(self, unit: str, day: TradingDay) -> Offers:
        def work(unit: str, day: TradingDay) -> Offers:
            return BidBook(self._submissions, [unit])._submitted(day, Findings())

        return self._submissions.worked_days.get(unit, day, work)

    def _with_defaults(self, day: TradingDay, own: Offers) -> Offers:
        if own.present.all():
            return own
        default = self._default(day, ~own.present)
        if not default.present.any():
            return own
        offers = own.copy()
        offers.take(default, default.present)
        return offers

    def _default(self, day: TradingDay, wanting: Mask) -> Offers:
        """C45 Art. 51(3); C16 Art. 53. Each kind in turn fills the periods that are still wanting."""
        units = self._submissions.bidders(day.day, self.units)
        by_week = units.rulebook.default_bids == "weekly_set"
        default = Offers.none(len(self.units), day.periods)
        if units.rulebook.down_unit_offers_nothing:
            down = wanting & units.thermal & self._submissions.states.down(self.units, day)
            if down.any():
                default.take(Offers.of_nothing(units.floor, day.periods), down, Basis.NOTHING)
        if by_week:
            self._take_latest(default, day, wanting, weekly=True)
        from_earlier_day = self._take_latest(default, day, wanting, weekly=False)
        if units.rulebook.default_bid_must_fit:
            self._replace_unfit(default, day, from_earlier_day & units.thermal)
        bids_at_cap = (units.cap != ABSENT) & (units.hydro | (units.thermal & by_week))
        capped = from_earlier_day & bids_at_cap
        if capped.any():
            default.take(bids.at_cap(default, units), capped, Basis.AT_CAP)
        return default

    def _take_latest(self, default: Offers, day: TradingDay, wanting: Mask, weekly: bool) -> Mask:
        wanting = wanting & ~default.present
        latest = self._searched(day, wanting, weekly)
        taken = wanting & latest.present
        default.take(latest, taken, Basis.WEEKLY_DEFAULT if weekly else Basis.EARLIER_DAY)
        return taken

    def _replace_unfit(self, default: Offers, day: TradingDay, wanting: Mask) -> None:
        """A recorded default, else the latest bid that fits, else the latest after all (C45 Art. 51(3)(a))."""
        if not wanting.any():
            return
        # Orders are read only for the units whose default would be unfit if they were running.
        suspect = wanting & self._unfit(default, self.units, day, running=np.ones_like(wanting))
        running = np.zeros_like(wanting)
        for row in rows_where(suspect):
            running[row] = self._submissions.states.ordered_to_run(self.units[row], day)
        unfit = suspect & self._unfit(default, self.units, day, running)
        weekly = self._searched(day, unfit, weekly=True)
        default.take(weekly, unfit & weekly.present, Basis.WEEKLY_DEFAULT)
        unfit &= ~weekly.present
        for row in rows_where(unfit):
            fit = self._latest_fit(self.units[row], day, unfit[row], running[row])
            default.view_of(row).take(fit, fit.present, Basis.FIT_EARLIER_DAY)

    def _latest_fit(self, unit: str, day: TradingDay, wanting: Mask, running: Mask) -> Offers:
        found = Offers.none(1, day.periods)
        for earlier in self._days_alike(unit, day, weekly=False):
            bid = self._earlier_bids(unit, earlier)
            fit = bid.present & ~self._unfit(bid, [unit], day, running)
            found.take(bid, wanting & ~found.present & fit)
            if found.present[0, wanting].all():
                break
        return found

    def _unfit(self, earlier: Offers, units: Sequence[str], day: TradingDay, running: Mask) -> Mask:
        was_down = self._submissions.states.down_on(units, earlier.midnights_s, day.period_s)
        return was_down | (running & bids.too_low_to_run(earlier))

    def _under_water_level_breach(self, day: TradingDay, offers: Offers) -> Offers:
        """A hydro unit that broke its water level loses its own bid (C45 Art. 63)."""
        breached = self._submissions.under(day, self.units, "water_level_breach")
        if not breached.any():
            return offers
        units = self._submissions.bidders(day.day, self.units)
        breached &= units.hydro & (units.cap != ABSENT)
        latest = self._searched(day, breached, weekly=False)
        offers = offers.copy()
        offers.take(bids.at_cap(latest, units), breached & latest.present, Basis.AT_CAP)
        return offers

    def _searched(self, day: TradingDay, wanting: Mask, weekly: bool) -> Offers:
        latest = self._latest[weekly]
        rows = set(rows_where(wanting & ~latest.offers.present)) - latest.searched
        if rows:
            latest.offers = latest.offers.copy()
            latest.searched |= rows
        for row in rows:
            self._fill_from_earlier_days(latest.offers.view_of(row), self.units[row], day, weekly)
        return latest.offers

    def _days_alike(self, unit: str, day: TradingDay, weekly: bool) -> Iterator[TradingDay]:
        """Before the period's length changed, "that period" meant another time of day."""
        earlier_days = self._submissions.earlier_days(unit, day.day, weekly)
        return takewhile(lambda earlier: earlier.period_minutes == day.period_minutes, earlier_days)

    def _fill_from_earlier_days(self, own: Offers, unit: str, day: TradingDay, weekly: bool) -> None:
        latest = Offers.none(1, day.periods)
        read = []
        for then in self._days_alike(unit, day, weekly):
            submitted = self._submissions.valid(then, [unit], Findings())
            read.append((then, submitted))
            found = submitted.weekly if weekly else submitted.offers
            if found is not None:
                latest.take(found, found.present & ~latest.present)
            if latest.present.all():
                break
        if not weekly and any(submitted.later for _, submitted in read):
            latest = BidBook(self._submissions, [unit])._replayed(read[::-1])
        own.take(latest, latest.present & ~own.present)

    def _replayed(self, days: list[tuple[TradingDay, Submitted]]) -> Offers:
        """Whether a bid that missed the gate counted depends on the days before it, so they are read forwards."""
        periods = days[0][0].periods
        latest = _Latest(Offers.none(1, periods), searched={0})
        for day, submitted in days:
            self._latest = {False: latest, True: _Latest(Offers.none(1, periods))}
            if submitted.weekly is not None:
                self._latest[True].advance(submitted.weekly)
            latest.advance(self._revised(day, submitted, Findings()))
        return latest.offers
