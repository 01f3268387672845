"""The days and months whose figures a fact can change. In doubt it is every day: too many only costs time."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from domain.facts.operations import OperatingEventLogged
from domain.market_time import ALWAYS, FIRST_DAY, LAST_DAY, ONE_DAY, Span
from projections.dependencies.failed_starts import FailedStarts
from projections.dependencies.kinds import PAYMENT_TERMS, VAT_RATE, Bearing, bearing_of
from projections.dependencies.timeline import Heading
from projections.facts.in_force import Facts, by_key
from projections.facts.reader import Events

_MOVABLE = (Bearing.MONTH_SUMS, Bearing.OPERATING_EVENTS)  # a correction can give these other dates


class AffectedDays:
    def __init__(self, facts: Facts, news: Sequence[Heading]) -> None:
        """`facts` already hold the `news`, which are the events that will be asked about."""
        self._facts = facts
        self._histories: dict[str, dict[str, Events]] = {}
        for kind in {heading.kind for heading in news}:
            if bearing_of(kind) in _MOVABLE:
                keys = [heading.key for heading in news if heading.kind == kind]
                self._histories[kind] = by_key(facts.reader.streams(kind, keys))

    @cached_property
    def _failed_starts(self) -> FailedStarts:
        return FailedStarts(self._facts)

    def days(self, heading: Heading) -> Span | None:
        """None for an event that changes no day's figures."""
        match bearing_of(heading.kind):
            case Bearing.OWN_DAY:
                return heading.days
            case Bearing.DAYS_OF_ITS_MONTH:
                return Span.month_of(heading.days.first)
            case Bearing.BIDS_IN_FORCE:
                return self._through_bids(heading.days.first, unit=heading.key.partition("|")[0])
            case Bearing.OUTAGES:
                return Span(self._failed_starts.reopened_from(heading.days.first, heading.subject), LAST_DAY)
            case Bearing.OPERATING_EVENTS:
                return self._through_bids(_day_before(self._first_day_of_event(heading)).replace(day=1))
            case Bearing.PARAMETERS:
                return self._days_of_parameter(heading)
            case Bearing.EVERY_DAY:
                return ALWAYS
        return None

    def spans(self, heading: Heading) -> list[Span]:
        """A month that overlaps none of these keeps its figures, its charges and its VAT."""
        if bearing_of(heading.kind) is Bearing.MONTH_SUMS:
            return self._ever_dated(heading)
        if is_vat_rate(heading.kind, heading.key):
            return [Span(_valid_from(heading), LAST_DAY)]
        days = self.days(heading)
        return [days] if days else []

    def dated_within(self, kind: str, month: Span) -> Span:
        """Where the last market day of an event must lie for it to reach the month. It spares reading the rest."""
        match bearing_of(kind):
            case Bearing.OWN_DAY | Bearing.DAYS_OF_ITS_MONTH:
                return month
            case Bearing.BIDS_IN_FORCE:
                return Span(FIRST_DAY, min(self._failed_starts.last_reopening(month.last) + ONE_DAY, LAST_DAY))
        return ALWAYS

    def _ever_dated(self, heading: Heading) -> list[Span]:
        return [found.event.market_days() for found in self._histories[heading.kind][heading.key]]

    def _first_day_of_event(self, heading: Heading) -> date:
        """A test bears on the whole of a slow start that it overlaps."""
        dated = self._ever_dated(heading)
        whole = Span(min(span.first for span in dated), max(span.last for span in dated))
        histories = self._facts.histories(OperatingEventLogged, whole).values()
        others = (found.event for history in histories for found in history)
        slow_starts = [e.start.date() for e in others if isinstance(e, OperatingEventLogged) and e.kind == "slow_start"]
        return min([whole.first, *slow_starts])

    def _days_of_parameter(self, heading: Heading) -> Span | None:
        name = heading.key.partition("|")[0]
        if name == VAT_RATE or name in PAYMENT_TERMS:
            return None
        if name == "period_minutes":  # the first on record also serves the days before it
            return ALWAYS
        return self._through_bids(_valid_from(heading).replace(day=1))

    def _through_bids(self, day: date, unit: str = "") -> Span:
        """A day's bid can decide whether a revision of the day before counts, and whether an outage had ended."""
        return Span(self._failed_starts.reopened_from(_day_before(day), unit), LAST_DAY)


def is_vat_rate(kind: str, key: str) -> bool:
    return bearing_of(kind) is Bearing.PARAMETERS and key.startswith(f"{VAT_RATE}|")


def _valid_from(parameter: Heading) -> date:
    return date.fromisoformat(parameter.key.rpartition("|")[2])


def _day_before(day: date) -> date:
    return max(day - ONE_DAY, FIRST_DAY)
