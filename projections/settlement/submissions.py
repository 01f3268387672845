"""A day's submitted bids: which are valid, which met the gate, and which came later (C45 Art. 46-47, 49-51)."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Mask
from domain.facts.bids import BidSubmitted
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.market_time import Span, TradingDay
from domain.messages import Message
from domain.rules import bids, revisions
from domain.rules.offers import Offers
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.inputs import FEW, check_periods, rows_where
from projections.settlement.operating_events import EventLog
from projections.settlement.roster import column, flags, rows_of
from projections.settlement.unit_states import UnitStates
from projections.settlement.worked_days import WorkedDays

_INVALID = Message("notice.invalid_bid", "A bid is invalid and not used, because {cause}")
_TOO_LATE = Message("notice.late_bid", "A bid came too late for some periods, and is not used in them")


class LaterBids(NamedTuple):
    rows: list[int]
    offers: Offers


class Submitted(NamedTuple):
    offers: Offers  # the bids that met the gate
    weekly: Offers | None  # the weekly default sets dated that day
    later: list[LaterBids]  # the valid ones that came after the gate and in time for their periods, in time order

    @property
    def missed_gate(self) -> bool:
        """Whether a later bid revises none that met the gate, and so a default."""
        return any((later.offers.present & ~self.offers.present[later.rows]).any() for later in self.later)


class Submissions:
    def __init__(self, facts: Facts, registry: Registry, events: EventLog) -> None:
        self._facts = facts
        self._events = events
        self._bidders: dict[tuple[object, ...], bids.Bidders] = {}
        self.registry = registry
        self.states = UnitStates(facts)
        self.worked_days = WorkedDays()

    def valid(self, day: TradingDay, units: Sequence[str], notices: Findings) -> Submitted:
        daily, weekly = self._sheets(day, units)
        offers = self._checked(day, units, [own[0] if own else None for own in daily], notices)
        later = self._set_aside_later(day, units, list(range(len(units))), offers, notices)
        for depth in range(1, max(map(len, daily), default=0)):
            rows = [row for row, own in enumerate(daily) if len(own) > depth]
            named = [units[row] for row in rows]
            sheets = [daily[row][depth] for row in rows]
            resubmitted = self._checked(day, named, sheets, notices)
            later += self._set_aside_later(day, named, rows, resubmitted, notices)
            in_force = offers.rows(rows)
            in_force.take(resubmitted, self._replaced(day, sheets, resubmitted))
            offers.planes[:, rows] = in_force.planes
        weekly_offers = self._weekly(day, units, weekly, notices) if any(weekly) else None
        return Submitted(offers, weekly_offers, later)

    def _replaced(self, day: TradingDay, sheets: Sequence[BidSubmitted], valid: Offers) -> Mask:
        """A bid before the gate takes the place of the one before it, even if it is invalid (C45 Art. 50(1), 51(2))."""
        if not self.registry.rulebook(day.day).only_last_bid_examined:
            return valid.present
        stated = Offers.of(sheets, day.periods)
        return stated.present & (stated.submitted_s < revisions.gate_closure_s(day))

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
        found = [sheet for sheet in found if sheet.subject in row]
        found.sort(key=lambda sheet: str(sheet.submitted or ""))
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
                notices.flag(_INVALID.filled(cause=cause), units, day.day, where)
                offers.drop(where)
        return offers

    def _set_aside_later(
        self, day: TradingDay, units: Sequence[str], rows: list[int], offers: Offers, notices: Findings
    ) -> list[LaterBids]:
        """Takes the bids that came after the gate out of `offers`."""
        after_gate = offers.submitted_s >= revisions.gate_closure_s(day)
        if not after_gate.any():
            return []
        deadlines_s = revisions.deadlines_s(day, self.registry.rulebook(day.day))
        too_late = after_gate & (offers.submitted_s > deadlines_s)
        notices.flag(_TOO_LATE, units, day.day, too_late)
        later = offers.copy()
        later.drop(too_late | ~after_gate)
        offers.drop(after_gate)
        revising = rows_where(later.present)
        return [LaterBids([rows[index] for index in revising], later.rows(revising))] if revising else []

    def bidders(self, day: date, units: Sequence[str]) -> bids.Bidders:
        key = (self.registry.stretch(day), self.registry.rulebook(day).name, *units)
        if key not in self._bidders:
            self._bidders[key] = self._describe(day, units)
        return self._bidders[key]

    def _describe(self, day: date, units: Sequence[str]) -> bids.Bidders:
        registry = self.registry
        rulebook = registry.rulebook(day)
        plants = [registry.plants.nearest(registry.units.nearest(unit, day).plant, day) for unit in units]
        thermal = flags([plant.technology in THERMAL for plant in plants])
        caps = [registry.parameters.number("bid_cap", day, unit) for unit in units]
        downstream_kw = [registry.parameters.number("downstream_mw", day, unit, MILLI) for unit in units]
        return bids.Bidders(
            thermal=thermal,
            hydro=flags([plant.technology == "hydro" for plant in plants]),
            small_hydro=flags([plant.technology == SMALL_HYDRO for plant in plants]),
            floor=np.where(thermal, rulebook.thermal_floor * MICRO, 0),  # Art. 14
            cap=column([ABSENT if cap is None else cap for cap in caps]),
            downstream_kw=column([kw or 0 for kw in downstream_kw]),
            rulebook=rulebook,
        )

    def under(self, day: TradingDay, units: Sequence[str], *kinds: str) -> Mask:
        """Where an event is on each unit or on its plant."""
        events = self._events.on(day)
        mask = events.on_subjects(units, *kinds)
        for event in events.of(*kinds):
            if event.subject in self.registry.plants.by_id:
                own = [self.registry.units.nearest(unit, day.day).plant == event.subject for unit in units]
                mask[np.flatnonzero(own), events.touched(event)] = True
        return mask

    def earlier_days(self, unit: str, day: date, weekly: bool) -> Iterator[TradingDay]:
        """Those on which the unit has bid, latest first."""
        days = self._facts.earlier_days(BidSubmitted, BidSubmitted.filed_under(unit, weekly), day)
        return map(self.registry.earlier_trading_day, days)
