"""The days whose figures a fact can change. In doubt it is every day: too many only costs time."""

from collections.abc import Sequence
from datetime import date

from domain.catalogue import TABLES
from domain.facts.bids import BidSubmitted
from domain.facts.direct_purchase import TimeOfUseRegistersRead
from domain.facts.metering import MeterSheet, MonthlyRegisterRead
from domain.facts.operations import OperatingEventLogged, OtherChargeAgreed, OutageEntry
from domain.facts.parameters import ParameterSet
from domain.facts.series import Series
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import ALWAYS, FIRST_DAY, LAST_DAY, ONE_DAY, Span
from projections.differences.timeline import Heading
from projections.facts.in_force import Facts, by_key

OWN_DAY = {kind for kind, table in TABLES.items() if issubclass(table, MeterSheet | Series)}
MONTH_ONLY = {OtherChargeAgreed.KIND, MonthlyRegisterRead.KIND, TimeOfUseRegistersRead.KIND}


class Reach:
    def __init__(self, facts: Facts, news: Sequence[Heading]) -> None:
        """`facts` already hold the `news`, which are the events that will be asked about."""
        self._histories = {
            kind: by_key(facts.reader.streams(kind, [heading.key for heading in news if heading.kind == kind]))
            for kind in (OperatingEventLogged.KIND, *MONTH_ONLY)
        }
        failed = sorted((e.time.date(), e.unit) for e in facts.records(OutageEntry) if e.status == "start_failed")
        self._last_failed = {unit: day for day, own in failed for unit in (own, "")}

    def days(self, heading: Heading) -> Span | None:
        """None for a fact that counts only in a month's sums."""
        if heading.kind in MONTH_ONLY:
            return None
        if heading.kind in OWN_DAY:
            return heading.days
        if heading.kind == DispatchOrdersIssued.KIND:
            return Span(heading.days.first, LAST_DAY)  # a curve runs on
        if heading.kind == BidSubmitted.KIND:
            return self._through_bids(heading.days.first, heading.key.partition("|")[0])
        if heading.kind == OperatingEventLogged.KIND:
            return self._through_bids(Span.month_of(self.ever_dated(heading).first - ONE_DAY).first)
        if heading.kind == ParameterSet.KIND and not heading.key.startswith("period_minutes|"):
            return self._through_bids(date.fromisoformat(heading.key.rpartition("|")[2]).replace(day=1))
        return ALWAYS

    def ever_dated(self, heading: Heading) -> Span:
        """A correction can move a record from one date to another."""
        spans = [found.event.market_days() for found in self._histories[heading.kind][heading.key]]
        return Span(min(span.first for span in spans), max(span.last for span in spans))

    def _through_bids(self, day: date, unit: str = "") -> Span:
        """A valid bid runs on as a default. Before a failed start it also decides whether an outage had ended."""
        return Span(FIRST_DAY if day <= self._last_failed.get(unit, date.min) else day, LAST_DAY)
