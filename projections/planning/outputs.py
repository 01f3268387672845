"""What a calculation gives: figures to set beside those on record, and the facts that would record them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from domain.exact import MICRO, scaled, unscaled
from domain.facts.fact import Fact
from domain.facts.operations import OtherChargeAgreed
from domain.facts.parameters import ParameterSet
from domain.facts.series import Series
from domain.market_time import Span
from domain.messages import Message
from domain.planning.numbers import micros
from domain.planning.workings import Task
from projections.planning.book import PlanBook
from projections.planning.curves import Curve, Period
from projections.planning.steps import Step


class Figure(NamedTuple):
    """A worked figure, and the one that settlement reads for the same days. Both are in millionths."""

    name: str
    subject: str
    span: Span
    period: int | None
    micros: int
    recorded_micros: int | None

    @property
    def value(self) -> Decimal:
        return unscaled(self.micros)

    @property
    def on_record(self) -> Decimal | None:
        return None if self.recorded_micros is None else unscaled(self.recorded_micros)

    @property
    def differs(self) -> bool:
        return self.recorded_micros not in (None, self.micros)


@dataclass(frozen=True)
class Output:
    """A figure that is only shown. Its subclasses are the ones that settlement reads."""

    subject: str
    span: Span
    step: Step

    @property
    def name(self) -> str:
        return self.step.figure

    def figures(self, book: PlanBook) -> list[Figure]:
        return [self._figure(self.span, None)]

    def facts(self, book: PlanBook) -> list[Fact]:
        return []

    def step_at(self, day: date, period: int | None) -> Step | None:
        return self.step if day in self.span else None

    def _figure(self, span: Span, on_record: int | None) -> Figure:
        return Figure(self.name, self.subject, span, None, micros(self.step.value), on_record)


@dataclass(frozen=True)
class ParameterOutput(Output):
    """The step's figure is the parameter's name."""

    carries_over: bool = True  # whether a value dated before the span holds in it

    def figures(self, book: PlanBook) -> list[Figure]:
        stretches = [(value, list(days)) for value, days in groupby(self.span, lambda day: self._on_record(book, day))]
        return [self._figure(Span(days[0], days[-1]), value) for value, days in stretches]

    def facts(self, book: PlanBook) -> list[Fact]:
        """A value dated later in the span would override the new one, so it is replaced too."""
        own = book.registry.parameters.dated.get((self.name, self.subject), [])
        days = sorted({self.span.first, *(record.valid_from for record in own if record.valid_from in self.span)})
        return [ParameterSet(name=self.name, subject=self.subject, valid_from=d, value=self.step.text) for d in days]

    def _on_record(self, book: PlanBook, day: date) -> int | None:
        found = book.registry.parameters.find(self.name, day if self.carries_over else self.span.last, self.subject)
        return scaled(Decimal(found.value)) if found and (self.carries_over or found.valid_from in self.span) else None


@dataclass(frozen=True)
class SeriesOutput(Output):
    """The step stands for the whole series, and has every fact behind it. `why` explains one period."""

    table: type[Series]
    series: str  # the subject in the table
    periods: Sequence[Period]
    values: Sequence[int]  # in millionths
    why: Callable[[int], Step]

    def figures(self, book: PlanBook) -> list[Figure]:
        on_record = Curve.read(book, self.table, self.series, self.periods).values
        name = self.name
        spans = {day: Span.of_day(day) for day in self.span}
        return [
            Figure(name, self.subject, spans[period.day], period.number, value, recorded)
            for period, value, recorded in zip(self.periods, self.values, on_record, strict=True)
        ]

    def facts(self, book: PlanBook) -> list[Fact]:
        sheets: list[Fact] = []
        for day, cells in groupby(zip(self.periods, self.values, strict=True), lambda cell: cell[0].day):
            slots, values = zip(*((period.number, value) for period, value in cells), strict=True)
            sheets.append(self.table(subject=self.series, day=day, slots=slots, values=values))
        return sheets

    def step_at(self, day: date, period: int | None) -> Step | None:
        return next((self.why(i) for i, own in enumerate(self.periods) if own[:2] == (day, period)), None)


@dataclass(frozen=True)
class ChargeOutput(Output):
    charge: str
    kind: str

    def figures(self, book: PlanBook) -> list[Figure]:
        found = book.find(OtherChargeAgreed, self.charge)
        return [self._figure(self.span, found.event.amount * MICRO if found else None)]

    def facts(self, book: PlanBook) -> list[Fact]:
        if not self.span.is_month:  # no month has been named for it
            return []
        month = str(self.span)
        amount = int(self.step.value)
        return [OtherChargeAgreed(charge=self.charge, plant=self.subject, month=month, kind=self.kind, amount=amount)]


@dataclass(frozen=True)
class Working:
    task: Task
    outputs: list[Output]
    notices: list[Message] = field(default_factory=list)
    faults: list[Message] = field(default_factory=list)  # what on record breaks a bound

    def figures(self, book: PlanBook) -> list[Figure]:
        return [figure for output in self.outputs for figure in output.figures(book)]

    def worked_from(self) -> tuple[int, ...]:
        return tuple(sorted(set().union(*(output.step.worked_from() for output in self.outputs))))
