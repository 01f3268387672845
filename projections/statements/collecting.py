"""Keeps one party's figures as a span is settled."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from projections.access import Party
from projections.settlement.day import SettledDay
from projections.settlement.tables import day_tables
from projections.statements.figures import DayFigures, Topic
from projections.statements.plant_figures import BidRow, bid_rows, plant_figures
from projections.statements.purchase_figures import (
    buyer_figures,
    customer_figures,
    forward_figures,
    single_buyer_figures,
    wire_figures,
)


@dataclass
class Collected:
    view: Party
    one_day: bool
    figures: dict[Topic, list[DayFigures]] = field(default_factory=dict)
    bid_rows: dict[str, list[BidRow]] = field(default_factory=dict)  # by plant; only for a daily statement

    def add(self, day: SettledDay) -> None:
        for topic, figures in (*self._generated(day), *self._bought(day)):
            self.figures.setdefault(topic, []).append(figures)

    def _generated(self, day: SettledDay) -> Iterator[tuple[Topic, DayFigures]]:
        plants = day_tables(day)["plant_periods"]
        for row, plant in enumerate(plants.subjects):
            if self.view.holds("plant", plant, plants.day):
                yield from plant_figures(day, plants, row)
                if self.one_day:
                    self.bid_rows[plant] = list(bid_rows(day, row))

    def _bought(self, day: SettledDay) -> Iterator[tuple[Topic, DayFigures]]:
        party = self.view.party

        def is_own(what: str, name: str) -> bool:
            return self.view.holds(what, name, day.inputs.day.day)

        yield from buyer_figures(day, party)
        if party == day.inputs.roster.registry.single_buyer:
            yield from single_buyer_figures(day, party)
        yield from customer_figures(day, party)
        yield from forward_figures(day, is_own)
        yield from wire_figures(day, is_own)
