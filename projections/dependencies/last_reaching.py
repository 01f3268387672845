"""For each day of a span, the last event that can change its figures."""

from collections.abc import Callable, Iterable
from datetime import date

from domain.market_time import Span
from projections.dependencies.affected_days import AffectedDays
from projections.dependencies.headings import Heading
from projections.dependencies.kinds import BEARINGS, Bearing, changes_figures
from projections.facts.in_force import Facts

Headings = Callable[[str, Span, int, int], Iterable[Heading]]
"""As `Timeline.headings`. Of a kind in BY_DAY, each day's last event is enough, with no subject or key."""

BY_DAY = (Bearing.OWN_DAY, Bearing.DAYS_OF_ITS_MONTH, Bearing.BIDS_IN_FORCE)


def last_reaching(headings: Headings, facts: Facts, span: Span, after: int = 0) -> dict[date, int]:
    """A day that nothing past position `after` reaches has that position."""
    last = dict.fromkeys(span, after)
    months = Span(Span.month_of(span.first).first, Span.month_of(span.last).last)
    windows = AffectedDays(facts, [])
    # Those by day go first. They are usually the latest, and what came before them need not be read.
    for kind in sorted(filter(changes_figures, BEARINGS), key=lambda kind: BEARINGS[kind] not in BY_DAY):
        news = sorted(headings(kind, windows.dated_within(kind, months), min(last.values()), facts.position))
        affected = windows if BEARINGS[kind] in BY_DAY else AffectedDays(facts, news)
        for days, position in {affected.days(heading): heading.position for heading in news}.items():
            if days and days.overlaps(span):
                for day in Span(max(days.first, span.first), min(days.last, span.last)):
                    last[day] = max(last[day], position)
    return last
