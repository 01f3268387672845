"""The outages that touch a day. A later entry can change an earlier one's end, so each log is read whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby

from domain.facts.operations import OutageEntry
from domain.market_time import DAY_S, Span, TradingDay, day_at
from domain.rules import bids
from domain.rules.outages import Outage, read_log, standby_s
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement import missing
from projections.settlement.bid_book import BidBook
from projections.settlement.submissions import Submissions


@dataclass
class _Episode:
    """An outage as it would run if no return were made final by bids. Bids are read only if a settled day needs it."""

    longest: Outage
    outages: list[Outage] | None = None
    gaps: Findings = field(default_factory=Findings)


class OutageLog:
    def __init__(self, facts: Facts, submissions: Submissions) -> None:
        self._submissions = submissions
        entries = sorted(facts.records(OutageEntry), key=lambda entry: (entry.unit, entry.boiler, entry.time))
        logs = (log for _, log in groupby(entries, lambda entry: (entry.unit, entry.boiler)))
        self._episodes = [_Episode(outage) for log in logs for outage in read_log(log, lambda _, __: False)]

    def touching(self, day: TradingDay, units: set[str], gaps: Findings) -> Iterator[Outage]:
        def touches(outage: Outage) -> bool:
            return outage.start_s < day.start_s + DAY_S and day.start_s < outage.end_s

        repairs_count = self._submissions.registry.rulebook(day.day).repair_within_outage_counts
        for episode in self._episodes:
            if episode.longest.opening.unit in units and touches(episode.longest):
                for outage in filter(touches, self._outages(episode)):
                    yield outage
                    if repairs_count:
                        yield from filter(touches, outage.repairs_within())
                gaps.extend(episode.gaps)

    def _outages(self, episode: _Episode) -> list[Outage]:
        if episode.outages is None:
            longest = episode.longest
            found = read_log(longest.entries, partial(self._stood_by, longest.opening.unit, episode.gaps))
            episode.outages = [outage for outage in found if outage.start_s < longest.end_s]
        return episode.outages

    def _stood_by(self, unit: str, gaps: Findings, returned_s: int, failed_s: int) -> bool:
        """Whether the unit had offered at the floor in every period for long enough (D13 Art. 44(2)(c))."""
        registry = self._submissions.registry
        period_s = registry.earlier_trading_day(day_at(returned_s)).period_s
        start_s = returned_s - returned_s % period_s
        final_s = start_s + standby_s(registry.rulebook(day_at(returned_s)))
        if failed_s < final_s:
            return False
        book = BidBook(self._submissions, [unit])
        unknown = Findings()
        for day in map(registry.earlier_trading_day, Span(day_at(start_s), day_at(final_s - 1))):
            offers = book.in_force(day, Findings())
            periods = day.touched(start_s, final_s)
            at_floor = bids.opens_at_floor(offers, self._submissions.bidders(day.day, [unit]).floor)
            if (offers.present & ~at_floor)[0, periods].any():
                return False
            if not offers.present[0, periods].all():
                unknown.add(missing.STANDBY_BID, unit, day.day)
        gaps.extend(unknown)
        return True
