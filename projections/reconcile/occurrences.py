"""Compares the times on Forms 15 and 17 with the events and the outage log, to the minute."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache

from domain.errors import NotFound
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.reconcile.addresses import Addresses, Misplaced
from projections.reconcile.articles import article_of
from projections.reconcile.results import Differing, Mismatch, Tally
from projections.reconcile.theirs import NotUnderstood, TheirEvent, TheirEvents
from projections.statements.confirmed_events import ConfirmedEvents, Occurrence, confirmed_events, last_moment


class OccurrenceComparison:
    def __init__(self, facts: Facts, span: Span, addresses: Addresses, tally: Tally) -> None:
        self._facts = facts
        self._span = span
        self._addresses = addresses
        self._tally = tally
        self._ours = cache(self._recorded)
        self.mismatches: list[Mismatch] = []
        self.not_understood: list[NotUnderstood] = []

    def _recorded(self, plant: str | None) -> ConfirmedEvents | None:
        """None where the ledger has nothing that happened to the plant, and so cannot say that nothing did."""
        try:
            found = confirmed_events(self._facts, "", self._span, plant) if plant else None
        except NotFound:
            return None
        return found if found and any([*found.by_plant.values(), *found.outages.values()]) else None

    def add(self, table: TheirEvents) -> None:
        times = sum(time is not None for event in table.events for time in event.times.values())
        try:
            plant = self._addresses.plant(table.heading.plant)
        except Misplaced as misplaced:
            self.not_understood += [NotUnderstood(table.place, misplaced.why, times)] if times else []
            return
        if not plant or not (recorded := self._ours(plant)):
            self._tally.on_trust += times
            return
        listed = recorded.outages if table.every_outage else recorded.by_plant
        left = [one for one in listed.get(plant, []) if one.kind in table.kinds]
        rulebook = recorded.registry.rulebook(self._span.last).name
        for event, ours in self._pairs(table.events, left, plant):
            if figures := list(self._differing(event, ours)):
                self.mismatches.append(_mismatch(event, ours, figures, table, rulebook))

    def _pairs(
        self, theirs: Sequence[TheirEvent], ours: list[Occurrence], plant: str
    ) -> Iterator[tuple[TheirEvent | None, Occurrence | None]]:
        """The nearest starts first. What is left over on either side has no partner."""
        possible = [
            (abs(start - one.start), at, own)
            for at, event in enumerate(theirs)
            for own, one in enumerate(ours)
            if (start := event.times.get("start")) and self._is_alike(event, one, plant)
        ]
        partners: dict[int, int] = {}
        for _, at, own in sorted(possible):
            if at not in partners and own not in partners.values():
                partners[at] = own
        yield from ((event, ours[partners[at]] if at in partners else None) for at, event in enumerate(theirs))
        yield from ((None, one) for own, one in enumerate(ours) if own not in partners.values())

    def _is_alike(self, event: TheirEvent, one: Occurrence, plant: str) -> bool:
        if event.kind in ("startup", "shutdown") and event.kind != one.kind:
            return False
        if not event.subject or event.subject == one.subject:
            return True
        try:
            return self._addresses.unit(event.subject, plant) == one.subject
        except Misplaced:
            return one.subject == plant

    def _differing(self, event: TheirEvent | None, one: Occurrence | None) -> Iterator[Differing]:
        for name, theirs in (event.times if event else {"start": None}).items():
            ours: datetime | None = getattr(one, name) if one else None
            ours = ours and ours.replace(second=0)
            if theirs == ours or (name == "end" and one and self._both_run_on(theirs, ours)):
                self._tally.agrees += theirs is not None
            else:
                self._tally.differs += 1
                yield Differing(name, theirs, ours)

    def _both_run_on(self, theirs: datetime | None, ours: datetime | None) -> bool:
        """A form may end with its span what goes on beyond it."""
        end = last_moment(self._span.last)
        return (ours is None or ours > end) and (theirs is None or 0 <= (theirs - end).total_seconds() <= 60)


def _mismatch(
    event: TheirEvent | None, one: Occurrence | None, figures: list[Differing], table: TheirEvents, rulebook: str
) -> Mismatch:
    start = one.start if one else event and event.times.get("start")
    return Mismatch(
        table="outages" if table.every_outage else "events",
        subject=one.subject if one else event.subject if event else "",
        day=start.date() if start else None,
        period=None,
        starts_at=figures[0].column,
        amount=0,
        estimated=True,
        figures=figures,
        place=event.place if event else table.place,
        article=article_of(
            "plant_periods", "qc" if table.every_outage or (one and one.is_outage) else "qout", rulebook
        ),
    )
