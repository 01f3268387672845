"""What a simulation records for planning, which never solves. Only its own span is recorded."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from domain.event import Source
from domain.exact import ABSENT, MICRO, MILLI, Ints, round_half_away, unscaled
from domain.facts.fact import Batch, Entry, Fact, Record, join_key
from domain.facts.series import Series
from domain.facts.values import MOST_PRICE
from domain.messages import Message
from domain.planning import market_tables as market
from domain.planning.quantity_tables import MonthAheadPlanned, MonthPlanned, OutputExpected
from domain.water.facts import ReservoirLevelStated, ReservoirLimitsSet
from projections.facts.in_force import Facts, latest
from projections.findings import Findings
from projections.water.simulated import Simulated

R = TypeVar("R", bound=Record)
_WEEKLY_STORAGE_DAYS = (2, 7)  # C45 Art. 42


class Feed:
    """`now` has the rows whose other columns stay."""

    def __init__(self, now: Facts, found: Simulated) -> None:
        self.now = now
        self.found = found
        self.outlook = found.simulation.outlook
        self.span = self.outlook.span
        self.notices = Findings()
        self.filled: set[tuple[str, str]] = set()  # rows on record in which only an empty cell gets a value
        of_run = {"year": self._year, "month": self._month, "week": self._week}
        self.facts: list[Fact] = list(of_run[self.outlook.ahead]())

    def batch(self) -> Batch:
        name = f"simulate {self.outlook.ahead} {self.outlook.when}"
        source = Source(file=name, digest=self.found.simulation.inputs_digest)
        return Batch([Entry(fact, source) for fact in self.facts])

    def _year(self) -> Iterator[Fact]:
        output = list(self._output(market.YearAheadOutputSimulated))
        yield from output
        for week in self.found.result_weeks:
            yield from self._sheets(
                market.YearAheadPriceSimulated, market.NATIONAL, week, self.found.expected_smp(week)
            )
        for (plant, month), kwh in _by_month(output).items():
            yield self._stated(MonthPlanned, {"plant": plant, "month": month}, expected_kwh=kwh)
        for unit, factor in self._load_factors().items():
            key = {"unit": unit, "year": self.span.first.year}
            if self._find(market.UnitYearPlanned, *key.values()):
                yield self._stated(market.UnitYearPlanned, key, load_factor=factor)
            else:
                message = Message(
                    "water.no_year_row", "No load_factor is recorded, for want of a yearly_unit_plans row"
                )
                self.notices.add(message, unit)

    def _month(self) -> Iterator[Fact]:
        output = list(self._output(OutputExpected))
        yield from output
        for (plant, month), kwh in _by_month(output).items():
            yield self._stated(MonthAheadPlanned, {"plant": plant, "month": month}, planned_kwh=kwh)
        yield from self._water_values()
        for unit, factor in self._load_factors().items():
            key = {"unit": unit, "month": str(self.span)}
            if self._find(market.UnitMonthPlanned, *key.values()):
                yield self._stated(market.UnitMonthPlanned, key, load_factor=factor)
            elif yearly := self._find(market.UnitYearPlanned, unit, self.span.first.year):
                costs = yearly.model_dump(exclude={"year", "fuel_constrained"})
                yield market.UnitMonthPlanned(**costs | key | {"load_factor": factor})
                self.notices.add(Message("water.yearly_cost", "A new monthly_unit_plans row has the year's cost"), unit)
            else:
                self.notices.add(Message("water.no_month_row", "No load_factor is recorded, for want of a cost"), unit)

    def _week(self) -> Iterator[Fact]:
        yield from self._water_values()
        weekly = set(self._weekly_hydro())
        yield from (sheet for sheet in self._output(OutputExpected) if sheet.subject in weekly)

    def _weekly_hydro(self) -> Iterator[str]:
        """By useful storage over the turbines' flow at installed MW (C16 App. I Art. 23)."""
        problem = self.found.problem
        sources = problem.weeks[0].sources
        least, most = _WEEKLY_STORAGE_DAYS
        for row, (plant, curve) in enumerate(zip(problem.reservoirs.plants, problem.reservoirs.curves, strict=True)):
            daily_kwh = 24 * int(sources.installed_kw[sources.reservoir == row].sum())
            stored_kwh = Fraction(curve.useful_m3 * int(problem.weeks[0].rivers.kwh_per_m3[row]), MICRO)
            if daily_kwh and least <= stored_kwh / daily_kwh <= most:
                yield plant

    def _output(self, table: type[Series]) -> Iterator[Series]:
        for week in self.found.result_weeks:
            for plant, kwh in self.found.period_kwh(week).items():
                yield from self._sheets(table, plant, week, kwh * MILLI)

    def _sheets(self, table: type[Series], subject: str, week: int, values: Ints) -> Iterator[Series]:
        days: dict[date, dict[int, int]] = {}
        for (day, period), value in zip(self.found.problem.weeks[week].periods, values.tolist(), strict=True):
            if value != ABSENT:
                days.setdefault(day, {})[period] = value
        for day, cells in days.items():
            if day in self.span:
                yield table.of(subject, day, slots=tuple(cells), values=tuple(cells.values()))

    def _load_factors(self) -> dict[str, Decimal]:
        """Generated energy over installed MW and the hours in service (C45 Art. 3(35), (70)-(71))."""
        made_wh: Counter[str] = Counter()
        most_kw_minutes: Counter[str] = Counter()
        for week in self.found.result_weeks:
            own = self.found.problem.weeks[week]
            rows = np.flatnonzero(own.sources.thermal)
            within = np.array([day in self.span for day, _ in own.periods])
            made = self.found.in_periods(week, self.found.output_kwh[week][rows] * MILLI)[:, within].sum(axis=1)
            minutes = (own.sources.dispatched[rows] & within) @ own.minutes.sum(axis=1)
            for row, wh, served in zip(rows.tolist(), made.tolist(), minutes.tolist(), strict=True):
                made_wh[own.sources.ids[row]] += wh
                most_kw_minutes[own.sources.ids[row]] += served * int(own.sources.installed_kw[row])
        shares = {unit: Fraction(made_wh[unit] * 60, most * MILLI) for unit, most in most_kw_minutes.items() if most}
        return {unit: unscaled(round_half_away(min(share, Fraction(1)) * MICRO)) for unit, share in shares.items()}

    def _water_values(self) -> Iterator[Fact]:
        weeks = (week for week in self.found.result_weeks if self.outlook.monday(week) <= self.span.last)
        for row in (row for week in weeks for row in self.found.reservoir_weeks(week) if row.water_value is not None):
            value = row.water_value
            if value is not None and value > MOST_PRICE:
                message = Message("water.too_dear", "Penalties put water_value above {most:,}, so it is left empty")
                self.notices.add(message.filled(most=MOST_PRICE), row.plant, row.week)
                value = None
            key = {"plant": row.plant, "week": row.week}
            yield self._stated(market.WaterValued, key, water_value=value, **self._breach(row.plant, row.week))

    def _breach(self, plant: str, monday: date) -> dict[str, bool]:
        """Only a recorded level can break a limit: a simulated one is a mean."""
        level = self._find(ReservoirLevelStated, plant, monday)
        limits = self._find(ReservoirLimitsSet, plant, monday - timedelta(weeks=1))
        if level is None or limits is None or limits.limit_level_m is None:
            return {}
        return {"below_limit": level.level_m < limits.limit_level_m}

    def _find(self, table: type[R], *key: object) -> R | None:
        found = latest(self.now.histories(table).get(join_key(*key), []))
        return found.event if found else None

    def _stated(self, table: type[R], key: dict[str, Any], **columns: object) -> R:
        old = vars(found) if (found := self._find(table, *key.values())) else {}
        new = table(**old | key | columns)
        if old and all(old[name] in (None, value) for name, value in columns.items()):
            self.filled.add((table.KIND, new.key()))
        return new


def _by_month(sheets: list[Series]) -> dict[tuple[str, str], int]:
    totals: Counter[tuple[str, str]] = Counter()
    for sheet in sheets:
        totals[sheet.subject, f"{sheet.day:%Y-%m}"] += sum(sheet.values) // MILLI
    return totals
