"""The bid in force for each unit and period: submitted, changed during the day, or by default."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from domain.exact import ABSENT, Mask
from domain.market_time import ONE_DAY, TradingDay
from domain.rules import bids
from domain.rules.offers import Basis, Offers
from projections.findings import Findings
from projections.settlement.submissions import Submissions

_DEFAULT_NOTICES = {
    Basis.EARLIER_DAY: "No valid bid, so the unit's latest valid bid from an earlier day applies",
    Basis.WEEKLY_DEFAULT: "No valid bid, so the unit's weekly default set applies",
    Basis.AT_CAP: "The default bid at the unit's bid_cap applies",
}


@dataclass
class _Latest:
    """Each unit's latest valid bids so far. `searched` marks units whose earlier days need no more reading."""

    offers: Offers
    searched: Mask


class BidBook:
    """Follows a set of units from day to day, so that a run of days looks back into the ledger only once."""

    def __init__(self, submissions: Submissions, units: Sequence[str]) -> None:
        self._submissions, self.units = submissions, units
        self._next: TradingDay | None = None
        self._latest: dict[bool, _Latest] = {}  # by whether they are weekly defaults

    def in_force(self, day: TradingDay, notices: Findings) -> Offers:
        if day != self._next:
            blank = (Offers.none(len(self.units), day.periods), np.zeros(len(self.units), np.bool_))
            self._latest = {weekly: _Latest(blank[0].copy(), blank[1].copy()) for weekly in (False, True)}
        self._next = TradingDay(day.day + ONE_DAY, day.period_minutes)
        submitted, weekly = self._submissions.valid(day, self.units, notices)
        if weekly is not None:
            self._latest[True].offers.take(weekly, weekly.present)
        offers = self._with_defaults(day, submitted)
        if submitted.present.all():
            self._latest[False].offers = submitted
        else:
            self._latest[False].offers = self._latest[False].offers.copy()
            self._latest[False].offers.take(submitted, submitted.present)
        offers = self._under_water_level_breach(day, offers)
        for basis, message in _DEFAULT_NOTICES.items():
            notices.flag(message, self.units, day.day, offers.basis == basis)
        return offers

    def _with_defaults(self, day: TradingDay, submitted: Offers) -> Offers:
        """A first bid that missed the gate is held to the prices of the default that had taken its place."""
        wanting = ~submitted.present | self._submissions.missed_gate
        if not wanting.any():
            return submitted
        default, offers = self._default(day, wanting), submitted.copy()
        allowed = submitted.present & bids.changes_only_mw(submitted, default, self._submissions.rulebook(day))
        offers.take(default, wanting & default.present & ~allowed)
        return offers

    def _default(self, day: TradingDay, wanting: Mask) -> Offers:
        """C45 Art. 51(3); C16 Art. 53."""
        units, rule = self._submissions.bidders(day.day, self.units), self._submissions.rulebook(day).default_bids
        default = Offers.none(len(self.units), day.periods)
        if rule == "weekly_set":
            weekly = self._searched(day, wanting, weekly=True)
            default.take(weekly, wanting & weekly.present, Basis.WEEKLY_DEFAULT)
        wanting = wanting & ~default.present
        latest = self._searched(day, wanting, weekly=False)
        default.take(latest, wanting & latest.present, Basis.EARLIER_DAY)
        capped = (
            wanting & latest.present & (units.cap != ABSENT) & (units.hydro | units.thermal & (rule == "weekly_set"))
        )
        if capped.any():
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
        for row in np.flatnonzero((wanting & ~latest.offers.present).any(axis=1) & ~latest.searched):
            own = latest.offers.rows([row])
            self._fill_from_earlier_days(own, self.units[row], day, weekly)
            latest.offers = latest.offers.copy() if not latest.searched.any() else latest.offers
            latest.offers.planes[:, row] = own.planes[:, 0]
            latest.searched[row] = True
        return latest.offers

    def _fill_from_earlier_days(self, own: Offers, unit: str, day: TradingDay, weekly: bool) -> None:
        earlier: date
        for earlier in self._submissions.earlier_days(unit, day.day, weekly):
            then = self._submissions.registry.earlier_trading_day(earlier)
            if then.period_minutes != day.period_minutes:
                return  # "that period" meant another time of day then
            if (found := self._submissions.valid(then, [unit], Findings())[weekly]) is not None:
                own.take(found, found.present & ~own.present)
            if own.present.all():
                return
