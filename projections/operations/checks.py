"""Lines of the outage log, and events, that the meters or bids make doubtful. Each can move much money."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import NamedTuple

import numpy as np

from domain.exact import Mask
from domain.facts.operations import OutageEntry
from domain.market_time import Span, TradingDay, second_of
from domain.messages import Message
from domain.rules.outages import downtimes
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.operations.fault_stops import fault_stop_warnings
from projections.settlement.bid_book import BidBook
from projections.settlement.day import Engine
from projections.settlement.metered import meter_plants
from projections.settlement.operating_events import EventLog, counted_events, only_declared
from projections.settlement.outage_log import OutageLog
from projections.settlement.readings import MeterReadings
from projections.settlement.submissions import Submissions

_RUN_TOO_SHORT = Message(
    "check.run_too_short",
    "Event {event} (run_during_planned_outage) lasts under one period, which is too short to count (Decision "
    "13, Art. 40(1)(c))",
)
_GENERATES_IN_OUTAGE = Message(
    "check.generates_in_outage",
    "A unit generates during the forced outage that began at {time}; correct that time or log the return",
)
_TRIP_AFTER_IDLE = Message(
    "check.trip_after_idle_return",
    "{unit} tripped at {time} with no metered energy since it returned at {returned}. "
    "That opens a new outage; if a start failed, log start_failed instead",
)
_RETURN_AT_ZERO = Message(
    "check.return_without_capacity",
    "{unit} is logged as returned at {time}, while its bid in force still offers 0 MW (Decision 13, Art. 44(2)(b))",
)
_BOILER_LEFT_OPEN = Message(
    "check.boiler_left_open",
    "The repair of {unit} from {time} does not end the outage of {boiler} that began at {began}. "
    "If it should, log the boiler's repair too",
)


class _Generating(NamedTuple):
    day: TradingDay
    by_unit: dict[str, Mask]  # the periods with metered energy
    surely_by_unit: dict[str, Mask]  # without a mere share, by installed MW, of a plant's meter


def check_operations(facts: Facts, span: Span, findings: Findings, notices: Findings) -> None:
    checks = _OutageChecks(facts, span, findings)
    checks.generating_in_forced_outage()
    checks.trip_after_idle_return()
    checks.return_without_capacity()
    checks.boiler_left_open()
    registry = checks.registry
    for event in counted_events(facts, span):
        day = registry.earlier_trading_day(event.start.date())
        start_s, end_s = event.window_s()
        if event.kind == "run_during_planned_outage" and end_s - start_s < day.period_s:
            findings.add(_RUN_TOO_SHORT.filled(event=event.event), event.subject, day.day)
    for event in (*counted_events(facts, span), *only_declared(facts, span)):
        for warning in fault_stop_warnings(facts, registry, event):
            notices.add(warning, event.subject)


def _named(entry: OutageEntry) -> str:
    return f"{entry.unit} {entry.boiler}".strip()


class _OutageChecks:
    def __init__(self, facts: Facts, span: Span, findings: Findings) -> None:
        self._span = span
        self._findings = findings
        self._engine = Engine(facts)
        self.registry = self._engine.registry
        self._submissions = Submissions(facts, self.registry, EventLog(facts))
        self._outages = OutageLog(facts, self._submissions)
        entries = sorted(facts.records(OutageEntry), key=lambda entry: (entry.unit, entry.boiler, entry.time))
        self._logs = [list(log) for _, log in groupby(entries, lambda entry: (entry.unit, entry.boiler))]
        self._days: dict[date, _Generating] = {}

    def _generating(self, day: date) -> _Generating:
        if day not in self._days:
            inputs = replace(self._engine.inputs(day, or_half_hourly=True), notices=Findings())
            _, dispatch = self._engine.dispatch(inputs)
            energy = meter_plants(inputs, MeterReadings(inputs), dispatch.qdd)
            roster = inputs.roster
            several_units = roster.by_plant(np.ones_like(roster.installed_kw)) > 1
            guessed = several_units & energy.weighted_by_installed
            generating = energy.qmq > 0
            self._days[day] = _Generating(
                inputs.day,
                dict(zip(roster.unit_ids, generating, strict=True)),
                dict(zip(roster.unit_ids, generating & ~guessed[roster.plant_of], strict=True)),
            )
        return self._days[day]

    def generating_in_forced_outage(self) -> None:
        """Energy in the period of the trip or of a return, or before a start that fails, is to be expected."""
        for day in (self._engine.inputs(day, or_half_hourly=True).day for day in self._span):
            units = {unit.unit for unit in self.registry.units.on(day.day)}
            for outage in self._outages.touching(day, units, Findings()):
                trip = outage.opening
                if outage.kind == "forced" and not trip.boiler:
                    doubtful = np.zeros((1, day.periods), np.bool_)
                    doubtful[0, day.touched(outage.start_s, outage.end_s)] = True
                    doubtful &= self._submissions.states.down([trip.unit], day)
                    doubtful &= self._generating(day.day).surely_by_unit.get(trip.unit, False)
                    message = _GENERATES_IN_OUTAGE.filled(time=trip.time)
                    self._findings.flag(message, [trip.unit], day.day, doubtful)

    def trip_after_idle_return(self) -> None:
        """Such a trip opens a new outage, with 72 hours of its own. A failed start would prolong the old one."""
        for log in self._logs:
            returned = None
            for entry in log:
                tripped = entry.status == "tripped" and entry.time.date() in self._span
                if returned and tripped and not self._generated_between(returned, entry):
                    message = _TRIP_AFTER_IDLE.filled(unit=_named(entry), time=entry.time, returned=returned.time)
                    self._findings.add(message, entry.unit, entry.time.date())
                returned = (returned or entry) if entry.status == "returned" else None

    def _generated_between(self, returned: OutageEntry, tripped: OutageEntry) -> bool:
        for day in reversed(list(Span(returned.time.date(), tripped.time.date()))):
            trading_day, by_unit, _ = self._generating(day)
            periods = trading_day.touched(second_of(returned.time), second_of(tripped.time))
            if tripped.unit in by_unit and by_unit[tripped.unit][periods].any():
                return True
        return False

    def _in_span(self, status: str) -> Iterator[OutageEntry]:
        return (line for log in self._logs for line in log if line.status == status and line.time.date() in self._span)

    def return_without_capacity(self) -> None:
        for entry in self._in_span("returned"):
            day = self.registry.earlier_trading_day(entry.time.date())
            column = (second_of(entry.time) - day.start_s) // day.period_s
            offers = BidBook(self._submissions, [entry.unit]).in_force(day, Findings())
            if offers.present[0, column] and offers.offered_kw[0, column] == 0:
                message = _RETURN_AT_ZERO.filled(unit=_named(entry), time=entry.time)
                self._findings.add(message, entry.unit, day.day, [column + 1])

    def boiler_left_open(self) -> None:
        boilers = [downtime for log in self._logs if log[0].boiler for downtime in downtimes(log)]
        for repair in (entry for entry in self._in_span("repair_started") if not entry.boiler):
            for downtime in boilers:
                opening = downtime.opening
                if opening.unit == repair.unit and downtime.start_s < second_of(repair.time) < downtime.end_s:
                    message = _BOILER_LEFT_OPEN.filled(
                        unit=repair.unit, time=repair.time, boiler=_named(opening), began=opening.time
                    )
                    self._findings.add(message, repair.unit, repair.time.date())
