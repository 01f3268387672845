"""Reads each unit's and boiler's outage log into outages, and says when they lower Qc."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from tests.model.bids import floor_price
from tests.model.market import THERMAL, touches
from tests.model.tables import Row, grouped

THREE_DAYS = timedelta(hours=72)
KINDS = {"tripped": "forced", "start_failed": "forced", "unplanned_repair_started": "unplanned"}


@dataclass
class Outage:
    kind: str
    opened: Row
    end: datetime | None = None
    final: bool = False
    repairs_within: list = field(default_factory=list)  # unplanned ones, begun while it was open


class OutageLogs:
    def __init__(self, market, bids):
        self.market, self.bids = market, bids
        logs = grouped(market.rows("outages"), lambda entry: (entry.unit, entry.boiler))
        outages = [outage for log in logs.values() for outage in self._read(log)]
        self.of_unit = grouped(outages, lambda outage: outage.opened.unit)

    def _read(self, log):
        outages = []
        for entry in sorted(log, key=lambda entry: entry.time):
            last = outages[-1] if outages and not outages[-1].final else None
            if opened := self._apply(entry, last):
                outages.append(opened)
        return outages

    def _apply(self, entry, last):
        """Changes the outage that is not yet final, if there is one, and returns the outage that the entry opens."""
        if entry.status in ("returned", "start_succeeded", "repair_started"):
            if last:
                last.end, last.final = last.end or entry.time, entry.status != "returned"
            return Outage("planned", entry) if entry.status == "repair_started" else None
        if last and last.end is None:
            if entry.status == "unplanned_repair_started" and self.market.corrected:
                last.repairs_within.append(entry)
            return None
        if last and entry.status == "start_failed" and not self._stood_by(entry.unit, last.end, entry.time):
            last.end = None
            return None
        return Outage(KINDS[entry.status], entry)

    def _stood_by(self, name, returned, failed):
        """Whether 72 hours of bids at the floor had made the return final by the time the start failed."""
        period = self.market.period_at(returned)
        until = period.start + THREE_DAYS + timedelta(seconds=self.market.corrected)  # more than 72 hours
        while period.start < until <= failed:
            unit = period.day.unit(name)
            bid = self.bids.in_force(period, unit)
            if not (bid and bid.bands and bid.bands[0].price == floor_price(period, unit)):
                return False
            period = self.market.period_at(period.end)
        return until <= failed

    def forced_out(self, period, unit):
        return any(
            outage.kind == "forced" and touches(outage.opened.time, outage.end, period.start, period.end)
            for outage in self.of_unit[unit.unit]
            if outage.opened.boiler is None
        )

    def lowers_qc(self, period, unit):
        windows = [
            (self._window_start(kind, opened, period), outage.end)
            for outage in self.of_unit[unit.unit]
            if outage.opened.boiler is None or _boilers_count(period, unit)
            for kind, opened in [(outage.kind, outage.opened), *(("unplanned", one) for one in outage.repairs_within)]
        ]
        return any(start and touches(start, end, period.start, period.end) for start, end in windows)

    def _window_start(self, kind, opened, period):
        if kind == "planned":
            return max(opened.planned_end, opened.time + (opened.planned_end - opened.planned_start))
        if kind == "forced" or period.rules == 2026:
            tripped_in = self.market.period_at(opened.time)
            same_period = period.interpretation["72_hours"] == "same_period"
            return (tripped_in.start if same_period else tripped_in.end) + THREE_DAYS
        return opened.time if period.rules == 2025 else None


def _boilers_count(period, unit):
    return not period.corrected or period.day.technology(unit) in (THERMAL if period.rules == 2026 else ("coal",))
