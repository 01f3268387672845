"""The official tables of a generator's statement, after its summary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from api.layouts.forms import daily, monthly, supplements
from api.layouts.forms.fields import MWH, PRICE, TOTAL, WHOLE_PLANT, Layout
from api.writers.documents.model import Cell, Row, Table
from api.writers.forms.phrases import reserves_of
from api.writers.forms.series import Run, Series, columns_of, has_any
from projections.statements.figures import DayFigures, Topic, total_of
from projections.statements.plant_figures import BidRow
from projections.statements.statement import Statement

_ALWAYS_SHOWN = 3  # units; of more, only those that have a figure


@dataclass(frozen=True)
class PlantTables:
    statement: Statement
    plant: str
    series: Series

    @property
    def days(self) -> list[DayFigures]:
        return self.statement.figures[Topic("plant", self.plant, self.plant)]

    def official(self) -> Iterator[Table]:
        return self._daily() if self.series.by_period else self._monthly()

    def _daily(self) -> Iterator[Table]:
        """Tables 2 to 7. The form of 2012 has spinning reserve as Table 6, and no table of deviations."""
        yield self._table(daily.AT_MARKET_PRICE)
        yield self._as_bid()
        yield self._table(daily.CONSTRAINED_ON)
        yield self._table(replace(daily.CAPACITY, note=daily.HALF_HOURS if len(self.days[0].periods) > 24 else ""))
        reserve = reserves_of(self.statement)[0].daily
        last_two = (reserve, daily.DEVIATION) if reserve is daily.SPINNING_RESERVE else (daily.DEVIATION, reserve)
        yield from map(self._table, last_two)
        if self._deviates_both_ways():
            yield self._table(supplements.DEVIATION_BY_UNIT)

    def _monthly(self) -> Iterator[Table]:
        yield self._table(monthly.MARKET_ENERGY)
        yield self._table(monthly.CAPACITY)
        yield from (self._table(reserve.monthly) for reserve in reserves_of(self.statement))
        yield self._outside_the_market()

    def _deviates_both_ways(self) -> bool:
        """Then the whole plant has no one price, and its row does not multiply out."""
        day = self.days[0]
        return any(day.at("deviation_price", period) is None for period in day.periods_with("surplus_kwh"))

    def _table(self, layout: Layout) -> Table:
        runs = self._units(self._having(layout.fields[0].column)).values() if layout.by_unit else [Run(self.days)]
        return self.series.table(layout, *runs)

    def _having(self, column: str) -> set[str]:
        units = self.statement.topics("unit", self.plant)
        return {topic.name for topic in units if has_any(self.statement.figures[topic], column)}

    def _units(self, with_figures: set[str]) -> dict[str, Run]:
        """By id. A plant with no units stands for them."""
        registry, figures = self.statement.registry, self.statement.figures
        last_day = self.days[-1].day
        plant_name = registry.plants.nearest(self.plant, last_day).name or self.plant
        units = {topic.name: figures[topic] for topic in self.statement.topics("unit", self.plant)}
        if len(units) > _ALWAYS_SHOWN:
            shown = sorted(with_figures) or list(units)[:1]
            units = {unit: units[unit] for unit in shown}
        runs = {unit: Run(days, unit, plant_name) for unit, days in units.items()}
        return runs or {"": Run(self.days, WHOLE_PLANT, plant_name)}

    def _as_bid(self) -> Table:
        """A period has a row for each band, and its number only on the first."""
        layout, day = daily.AS_BID, self.days[0]
        terms = self.statement.bid_rows[self.plant]
        runs = self._units({term.unit for term in terms})
        rows = []
        for period in day.periods:
            in_period = [term for term in terms if term.period == period]
            bands = [[term for term in in_period if term.unit == unit and term.term == "band"] for unit in runs]
            lines: list[Sequence[BidRow | None]] = [*zip_longest(*bands)]
            lines += [
                [term if term.unit == unit else None for unit in runs] for term in in_period if term.term != "band"
            ]
            for at, line in enumerate(lines or [[None] * len(runs)]):
                cells = [None if at else period, *(cell for term in line for cell in _band(term))]
                is_minor = any(term and term.term != "band" for term in line)
                rows.append(Row(cells, "minor" if is_minor else "marked" if day.estimated[period - 1] else "plain"))
        total: list[Cell] = [TOTAL]
        for unit in runs:
            own = [term for term in terms if term.unit == unit]
            total += [MWH.figure(sum(term.kwh or 0 for term in own)), None, sum(term.amount for term in own)]
        note = layout.note if any(row.style == "minor" for row in rows) else ""
        columns = columns_of(layout.keys, layout.fields, list(runs.values()))
        return self.series.numbered(Table(layout.title, columns, rows, total, note))

    def _outside_the_market(self) -> Table:
        """A row for each period out of the market."""
        layout = monthly.OUTSIDE_THE_MARKET
        runs = list(self._units(self._having("qout")).values())
        if not any(has_any(run.days, "qout") for run in runs) and has_any(self.days, "qout"):
            runs = [Run(self.days, WHOLE_PLANT, runs[0].plant)]
        by_day = [{day.day: day for day in run.days} for run in runs]
        rows = []
        for day in self.days:
            for period in day.periods_with("qout"):
                energies = (MWH.figure(own[day.day].at("qout", period)) if day.day in own else None for own in by_day)
                cells = [self.series.day_cell(day.day), period, *energies]
                rows.append(Row(cells, "marked" if day.estimated[period - 1] else "plain"))
        total = [TOTAL, None, *(MWH.figure(total_of(run.days, "qout")) for run in runs)]
        return self.series.numbered(Table(layout.title, columns_of(layout.keys, layout.fields, runs), rows, total))


def _band(term: BidRow | None) -> Sequence[Cell]:
    return (MWH.figure(term.kwh), PRICE.figure(term.price), term.amount) if term else (None, None, None)
