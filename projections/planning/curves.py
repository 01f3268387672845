"""A series over a run of trading days, as one list in time order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from domain.errors import Refusal
from domain.facts.fact import FactRetracted
from domain.facts.series import Series
from domain.facts.table_labels import table_label
from domain.market_time import Span
from domain.messages import Message, joined
from projections.findings import Findings
from projections.planning.book import PlanBook
from projections.planning.steps import Step, plan_lacks


class Period(NamedTuple):
    day: date
    number: int
    per_hour: int


def periods_of(book: PlanBook, days: Iterable[date]) -> list[Period]:
    periods = []
    for day in days:
        if (trading := book.registry.trading_day(day)) is None:
            raise plan_lacks(Message("plan.period_minutes_missing", "parameter period_minutes on {day}", day=day))
        periods += [Period(day, number, trading.per_hour) for number in range(1, trading.periods + 1)]
    return periods


@dataclass(frozen=True)
class Curve:
    """`values` are scaled as the table stores them, and None where nothing is on record."""

    table: type[Series]
    subject: str
    periods: Sequence[Period]
    values: list[int | None]
    positions: list[int]

    @classmethod
    def read(cls, book: PlanBook, table: type[Series], subject: str, periods: Sequence[Period]) -> "Curve":
        cells = _cells(book, table, subject, Span(periods[0].day, periods[-1].day))
        found = [cells.pop((period.day, period.number), None) for period in periods]
        days = {period.day for period in periods}
        if stray := [_cell_name(table, subject, day, number) for day, number in cells if day in days]:
            raise Refusal(
                Message(
                    "plan.stray_periods", "Values are on record for periods that do not exist. Check period_minutes."
                ),
                stray,
            )
        values = [cell[0] if cell else None for cell in found]
        return cls(table, subject, periods, values, [cell[1] if cell else 0 for cell in found])

    def complete(self) -> list[int]:
        gaps = Findings()
        for period, value in zip(self.periods, self.values, strict=True):
            if value is None:
                gaps.add(table_label(self.table.KIND), self.subject, period.day, [period.number])
        if gaps:
            raise plan_lacks(*gaps.messages())
        return [value for value in self.values if value is not None]

    def at(self, index: int) -> Step:
        period = self.periods[index]
        value = self.values[index]
        assert value is not None
        name = _cell_name(self.table, self.subject, period.day, period.number)
        return Step(self.table.VALUE, Fraction(value, self.table.SCALE), name, positions=(self.positions[index],))

    def whole(self, figure: str = "", value: Fraction | None = None) -> Step:
        """One step for all of its facts. Its value is their sum, unless another is given."""
        if value is None:
            value = Fraction(sum(filter(None, self.values)), self.table.SCALE)
        name = joined([table_label(self.table.KIND), self.subject, Span(self.periods[0].day, self.periods[-1].day)])
        return Step(figure or f"Σ {self.table.VALUE}", value, name, positions=tuple(sorted(set(self.positions) - {0})))


def _cell_name(table: type[Series], subject: str, day: date, period: int) -> Message:
    return joined([table_label(table.KIND), subject, day, table.slot_label(period)])


def _cells(book: PlanBook, table: type[Series], subject: str, span: Span) -> dict[tuple[date, int], tuple[int, int]]:
    cells: dict[tuple[date, int], tuple[int, int]] = {}
    for recorded in book.facts.reader.ending_in(table.KIND, span, [subject]):
        event = recorded.event
        if isinstance(event, FactRetracted):
            for slot in event.slots:
                cells.pop((event.first_day, slot), None)
        else:
            for slot, value in zip(event.slots, event.values, strict=True):
                cells[event.day, slot] = value, recorded.position
    return cells
