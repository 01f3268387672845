"""The periods of a run, and the facts laid out over them."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, TypeVar

import numpy as np

from domain.errors import MissingFacts, Refusal
from domain.exact import ABSENT, Ints, Mask
from domain.facts.fact import Record, Sheet
from domain.market_time import ONE_DAY, Span, TradingDay
from domain.messages import Message, Option
from domain.scheduling.runs import RULES, WINDOWS, Period, Run
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.scheduling.published import publication
from projections.settlement.inputs import check_periods

R = TypeVar("R", bound=Record)
S = TypeVar("S", bound=Sheet)


def parameter(name: str) -> Message:
    return Message("schedule.parameter", "parameter {name}", name=name)


def run_of(facts: Facts, day: date, period: int | None = None, window: str | None = None) -> Run:
    """The day-ahead run, unless a period or a window is named."""
    if period is not None and window is not None:
        message = Message("run.period_and_window", "Give {period} or {window}, not both.")
        raise Refusal(message.filled(period=Option("period"), window=Option("window")))
    if period is None and window is None:
        return Run(day=day)
    registry = Registry(facts)
    trading_day = trading_day_of(registry, day)
    if period is not None:
        if not 1 <= period <= trading_day.periods:
            message = Message("run.no_period", "There is no period {period}: {day} has {periods}.")
            raise Refusal(message.filled(period=period, day=day, periods=trading_day.periods))
        return Run(day=day, kind="next_period", first_period=period)
    if RULES[rulebook := registry.rulebook(day).name].window_lead is None:
        message = Message("run.no_windows", "The rulebook {rulebook}, which governs {day}, has no windows.")
        raise Refusal(message.filled(rulebook=rulebook, day=day))
    if (start := str(window).zfill(len(WINDOWS[0]))) not in WINDOWS:
        raise Refusal(Message("run.no_window", "A window starts at one of {starts}.", starts=WINDOWS))
    return Run(day=day, kind="window", first_period=int(start[:2]) * trading_day.per_hour + 1)


def trading_day_of(registry: Registry, day: date) -> TradingDay:
    if (trading_day := registry.trading_day(day)) is None:
        raise MissingFacts(Message("run.no_periods", "Import the parameter period_minutes for {day} first.", day=day))
    return trading_day


class Horizon:
    def __init__(self, facts: Facts, run: Run, registry: Registry | None = None) -> None:
        self.facts = facts
        self.run = run
        self.registry = registry or Registry(facts)
        self.rules = RULES[self.registry.rulebook(run.day).name]
        self.first_day = trading_day_of(self.registry, run.day)
        self.gaps = Findings()
        self.notices = Findings()
        if run.is_later and publication(facts, Run(day=run.day)) is None:
            message = Message(
                "run.no_day_ahead", "A later run needs the day-ahead schedule of {day}. Publish it first."
            )
            raise MissingFacts(message.filled(day=run.day))
        self.columns = self._days_covered()
        self.periods = [Period(day.day, column + 1) for day, own in self.columns.items() for column in own]
        self._sheets: dict[tuple[str, date], list[Any]] = {}

    def _days_covered(self) -> dict[TradingDay, list[int]]:
        """With each day's own columns that the run covers."""
        columns: dict[TradingDay, list[int]] = {}
        for day, number in self.run.periods(self.first_day, self.rules, self._may_pass_midnight()):
            columns.setdefault(TradingDay(day, self.first_day.period_minutes), []).append(number - 1)
        return columns

    def _may_pass_midnight(self) -> bool:
        after = self.run.day + ONE_DAY
        alike = self.registry.trading_day(after) == TradingDay(after, self.first_day.period_minutes)
        return alike and self.run.kind == "next_period" and publication(self.facts, Run(day=after)) is not None

    def across(self, of_day: Callable[[TradingDay], Any]) -> Any:
        """Joins each day's array, whose last axis has all its periods or one value for them all."""
        days = ((np.asarray(of_day(day)), day, columns) for day, columns in self.columns.items())
        whole = (np.broadcast_to(part, (*part.shape[:-1], day.periods))[..., own] for part, day, own in days)
        return np.concatenate(list(whole), axis=-1)

    def dated(self, of_day: Callable[[date], Sequence[int]]) -> Ints:
        """From a value for each row that holds all day."""
        values: Ints = self.across(lambda day: np.array(of_day(day.day), np.int64).reshape(-1, 1))
        return values

    def sheets(self, table: type[S], day: TradingDay) -> list[S]:
        if (table.KIND, day.day) not in self._sheets:
            self._sheets[table.KIND, day.day] = found = self.facts.sheets(table, Span.of_day(day.day))
            check_periods(found, day)
        return self._sheets[table.KIND, day.day]

    def named_in(self, table: type[Sheet]) -> set[str]:
        return {sheet.subject for day in self.columns for sheet in self.sheets(table, day)}

    def series(self, table: type[Sheet], field: str, names: Sequence[str]) -> Ints:
        values: Ints = self.across(lambda day: self.on_day(table, field, names, day))
        return values

    def on_day(self, table: type[Sheet], field: str, names: Sequence[str], day: TradingDay) -> Ints:
        """ABSENT where there is no value. A choice is given as its place among the choices. A name may repeat."""
        row_of = {name: row for row, name in enumerate(names)}
        values = np.full((len(names), day.periods), ABSENT, np.int64)
        choices = getattr(table, "VALUES", None) and vars(table)["VALUES"][table.COLUMNS.index(field)].choices
        for sheet in self.sheets(table, day):
            if sheet.subject in row_of:
                held = map(choices.index, getattr(sheet, field)) if choices else getattr(sheet, field)
                values[row_of[sheet.subject], np.array(sheet.slots) - 1] = [ABSENT if v is None else v for v in held]
        return values[[row_of[name] for name in names]]

    def in_force(self, table: type[R], day: date) -> dict[str, R]:
        """Of a table keyed by a subject and `valid_from`."""
        records = sorted(self.facts.records(table), key=lambda record: vars(record)["valid_from"])
        return {record.about(): record for record in records if vars(record)["valid_from"] <= day}

    def flag(self, findings: Findings, message: Message, names: Sequence[str], where: Mask) -> None:
        for row, column in np.argwhere(where).tolist():
            findings.add(message, names[row], self.periods[column].day, [self.periods[column].number])

    def require(self, what: Message, names: Sequence[str], values: Ints, needed: Mask | bool = True) -> Ints:
        self.flag(self.gaps, what, names, needed & (values == ABSENT))
        return np.where(values == ABSENT, 0, values)
