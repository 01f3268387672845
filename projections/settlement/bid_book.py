"""The bid in force for each unit and period: submitted, changed during the day, or by default."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from domain.exact import ABSENT, Mask
from domain.market_time import ONE_DAY, TradingDay
from domain.rules import bids
from domain.rules.offers import Basis, Offers
from projections.findings import Findings
from projections.settlement.submissions import Submissions, Submitted

_DEFAULT_NOTICES = {
    Basis.EARLIER_DAY: "No valid bid, so the unit's latest valid bid from an earlier day applies",
    Basis.WEEKLY_DEFAULT: "No valid bid, so the unit's weekly default set applies",
    Basis.AT_CAP: "The default bid at the unit's bid_cap applies",
}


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
        self._submissions, self.units = submissions, units
        self._next: TradingDay | None = None
        self._latest: dict[bool, _Latest] = {}  # by whether they are weekly defaults

    def in_force(self, day: TradingDay, notices: Findings) -> Offers:
        if day != self._next:
            self._latest = {weekly: _Latest(Offers.none(len(self.units), day.periods)) for weekly in (False, True)}
        self._next = TradingDay(day.day + ONE_DAY, day.period_minutes)
        submitted = self._submissions.valid(day, self.units, notices)
        if submitted.weekly is not None:
            self._latest[True].advance(submitted.weekly)
        own = self._own(day, submitted, notices)
        offers = self._with_defaults(day, own)
        self._latest[False].advance(own)
        offers = self._under_water_level_breach(day, offers)
        for basis, message in _DEFAULT_NOTICES.items():
            notices.flag(message, self.units, day.day, offers.basis == basis)
        return offers

    def _own(self, day: TradingDay, submitted: Submitted, notices: Findings) -> Offers:
        """A first bid that missed the gate is held to the prices of the default that had taken its place."""
        if not submitted.missed_gate:
            return submitted.offers
        own = self._with_defaults(day, submitted.offers).copy()
        for rows, later in submitted.missed_gate:
            standing = own.rows(rows)
            self._submissions.supersede(day, [self.units[row] for row in rows], standing, later, notices)
            own.planes[:, rows] = standing.planes
        own.drop(own.basis != Basis.SUBMITTED)
        return own

    def _with_defaults(self, day: TradingDay, own: Offers) -> Offers:
        if (default := self._default(day, ~own.present)) is None:
            return own
        offers = own.copy()
        offers.take(default, default.present)
        return offers

    def _default(self, day: TradingDay, wanting: Mask) -> Offers | None:
        """C45 Art. 51(3); C16 Art. 53."""
        by_week = self._submissions.registry.rulebook(day.day).default_bids == "weekly_set"
        weekly = self._searched(day, wanting & by_week, weekly=True)
        from_week = wanting & by_week & weekly.present
        latest = self._searched(day, wanting & ~from_week, weekly=False)
        from_latest = wanting & ~from_week & latest.present
        if not (from_week | from_latest).any():
            return None
        default, units = Offers.none(len(self.units), day.periods), self._submissions.bidders(day.day, self.units)
        default.take(weekly, from_week, Basis.WEEKLY_DEFAULT)
        default.take(latest, from_latest, Basis.EARLIER_DAY)
        if (capped := from_latest & (units.cap != ABSENT) & (units.hydro | units.thermal & by_week)).any():
            default.take(bids.at_cap(latest, units), capped, Basis.AT_CAP)
        return default

    def _under_water_level_breach(self, day: TradingDay, offers: Offers) -> Offers:
        """A hydro unit that broke its water level loses its own bid (C45 Art. 63)."""
        breached = self._submissions.under(day, self.units, "water_level_breach")
        if not breached.any():
            return offers
        units = self._submissions.bidders(day.day, self.units)
        breached &= units.hydro & (units.cap != ABSENT)
        latest, offers = self._searched(day, breached, weekly=False), offers.copy()
        offers.take(bids.at_cap(latest, units), breached & latest.present, Basis.AT_CAP)
        return offers

    def _searched(self, day: TradingDay, wanting: Mask, weekly: bool) -> Offers:
        latest = self._latest[weekly]
        rows = set(np.flatnonzero((wanting & ~latest.offers.present).any(axis=1)).tolist()) - latest.searched
        if rows:
            latest.offers = latest.offers.copy()
            latest.searched |= rows
        for row in rows:
            self._fill_from_earlier_days(Offers(latest.offers.planes[:, row : row + 1]), self.units[row], day, weekly)
        return latest.offers

    def _fill_from_earlier_days(self, own: Offers, unit: str, day: TradingDay, weekly: bool) -> None:
        latest, read = Offers.none(1, day.periods), []
        for earlier in self._submissions.earlier_days(unit, day.day, weekly):
            then = self._submissions.registry.earlier_trading_day(earlier)
            if then.period_minutes != day.period_minutes:
                break  # "that period" meant another time of day then
            read.append((then, submitted := self._submissions.valid(then, [unit], Findings())))
            if (found := submitted.weekly if weekly else submitted.offers) is not None:
                latest.take(found, found.present & ~latest.present)
            if latest.present.all():
                break
        if not weekly and any(submitted.missed_gate for _, submitted in read):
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
            latest.advance(self._own(day, submitted, Findings()))
        return latest.offers
