"""A day's submitted bids: which are valid, and which of several submissions counts (C45 Art. 46-47, 49-51)."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Mask
from domain.facts.bids import BidSubmitted
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.market_time import Span, TradingDay
from domain.rules import bids
from domain.rules.offers import Offers
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.inputs import FEW, check_periods
from projections.settlement.operating_events import EventLog
from projections.settlement.roster import column, flags, rows_of


class Submitted(NamedTuple):
    offers: Offers  # the bids that met the gate, as revised since
    weekly: Offers | None  # the weekly default sets dated that day
    missed_gate: list[tuple[list[int], Offers]]  # late bids that revise none of those, with their rows, in time order


def _set_aside(offers: Offers, rows: list[int], where: Mask) -> list[tuple[list[int], Offers]]:
    if not where.any():
        return []
    aside = offers.copy()
    aside.drop(~where)
    offers.drop(where)
    return [(rows, aside)]


class Submissions:
    def __init__(self, facts: Facts, registry: Registry, events: EventLog) -> None:
        self._facts, self.registry, self._events = facts, registry, events
        self._bidders: dict[tuple[object, ...], bids.Bidders] = {}

    def valid(self, day: TradingDay, units: Sequence[str], notices: Findings) -> Submitted:
        daily, weekly = self._sheets(day, units)
        offers = self._checked(day, units, [own[0] if own else None for own in daily], notices)
        self._drop_too_late(day, units, offers, notices)
        missed_gate = _set_aside(offers, list(range(len(units))), offers.submitted_s >= bids.gate_closure_s(day))
        for depth in range(1, max(map(len, daily), default=0)):
            rows = [row for row, own in enumerate(daily) if len(own) > depth]
            standing, named = offers.rows(rows), [units[row] for row in rows]
            later = self._checked(day, named, [daily[row][depth] for row in rows], notices)
            self._drop_too_late(day, named, later, notices)
            missed_gate += _set_aside(later, rows, ~standing.present & (later.submitted_s >= bids.gate_closure_s(day)))
            self.supersede(day, named, standing, later, notices)
            offers.planes[:, rows] = standing.planes
        return Submitted(offers, self._weekly(day, units, weekly, notices) if any(weekly) else None, missed_gate)

    def _weekly(
        self, day: TradingDay, units: Sequence[str], sheets: list[list[BidSubmitted]], notices: Findings
    ) -> Offers:
        """The last valid submission of each default set."""
        offers = Offers.none(len(units), day.periods)
        for submission in zip_longest(*sheets):
            later = self._checked(day, units, submission, notices)
            offers.take(later, later.present)
        return offers

    def _sheets(
        self, day: TradingDay, units: Sequence[str]
    ) -> tuple[list[list[BidSubmitted]], list[list[BidSubmitted]]]:
        """Each unit's submissions in time order, one with no time first; and those of its weekly default set."""
        named = [BidSubmitted.filed_under(unit, default) for unit in units for default in (False, True)]
        found = self._facts.sheets(BidSubmitted, Span.of_day(day.day), named if len(units) < FEW else None)
        row = rows_of(units)
        found = sorted((sheet for sheet in found if sheet.subject in row), key=lambda sheet: str(sheet.submitted or ""))
        check_periods(found, day)
        daily: list[list[BidSubmitted]] = [[] for _ in units]
        weekly: list[list[BidSubmitted]] = [[] for _ in units]
        for sheet in found:
            (weekly if sheet.default else daily)[row[sheet.subject]].append(sheet)
        return daily, weekly

    def _checked(
        self, day: TradingDay, units: Sequence[str], sheets: Sequence[BidSubmitted | None], notices: Findings
    ) -> Offers:
        offers = Offers.of(sheets, day.periods)
        starting = self.under(day, units, "startup", "shutdown")
        for cause, where in bids.faults(offers, self.bidders(day.day, units), day, starting).items():
            if where.any():
                notices.flag(f"A bid is invalid and not used, because {cause}", units, day.day, where)
                offers.drop(where)
        return offers

    def _drop_too_late(self, day: TradingDay, units: Sequence[str], offers: Offers, notices: Findings) -> None:
        deadlines_s = bids.rebid_deadlines_s(day, self.registry.rulebook(day.day))
        too_late = (offers.submitted_s >= bids.gate_closure_s(day)) & (offers.submitted_s > deadlines_s)
        if too_late.any():
            notices.flag("A bid came too late for some periods, and is not used in them", units, day.day, too_late)
            offers.drop(too_late)

    def supersede(
        self, day: TradingDay, units: Sequence[str], standing: Offers, later: Offers, notices: Findings
    ) -> None:
        after_gate = standing.present & (later.submitted_s >= bids.gate_closure_s(day))
        barred = after_gate & ~bids.changes_only_mw(later, standing, self.registry.rulebook(day.day))
        notices.flag("A bid after gate closure changes what is fixed, and is not used", units, day.day, barred)
        standing.take(later, later.present & ~barred)

    def bidders(self, day: date, units: Sequence[str]) -> bids.Bidders:
        floor = self.registry.rulebook(day).thermal_floor
        if (key := (self.registry.stretch(day), floor, *units)) not in self._bidders:
            self._bidders[key] = self._describe(day, units, floor)
        return self._bidders[key]

    def _describe(self, day: date, units: Sequence[str], thermal_floor: int) -> bids.Bidders:
        registry, number = self.registry, self.registry.parameters.number
        kinds = [registry.plants.nearest(registry.units.nearest(unit, day).plant, day).technology for unit in units]
        thermal, hydro, small = (flags([kind in of for kind in kinds]) for of in (THERMAL, ("hydro",), (SMALL_HYDRO,)))
        caps = column([ABSENT if (cap := number("bid_cap", day, unit)) is None else cap for unit in units])
        downstream_kw = column([number("downstream_mw", day, unit, MILLI) or 0 for unit in units])
        return bids.Bidders(thermal, hydro, small, np.where(thermal, thermal_floor * MICRO, 0), caps, downstream_kw)

    def under(self, day: TradingDay, units: Sequence[str], *kinds: str) -> Mask:
        """Where an event is on each unit or on its plant."""
        events = self._events.on(day)
        mask = events.on_subjects(units, *kinds)
        for event in events.of(*kinds):
            if event.subject in self.registry.plants.by_id:
                own = [self.registry.units.nearest(unit, day.day).plant == event.subject for unit in units]
                mask[np.flatnonzero(own), events.touched(event)] = True
        return mask

    def earlier_days(self, unit: str, day: date, weekly: bool) -> Iterator[date]:
        return self._facts.earlier_days(BidSubmitted, BidSubmitted.filed_under(unit, weekly), day)
