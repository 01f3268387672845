"""Reservoirs, their cascades, their limits and their inflows."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np

from domain.errors import Refusal
from domain.exact import ABSENT, Ints, round_half_away, scaled
from domain.market_time import Span
from domain.messages import Message, some_of
from domain.planning.keys import week_of
from domain.water import facts as tables
from domain.water.blocks import WEEK_MINUTES
from domain.water.problem import NO_PLANT, Curve, Reservoirs, Rivers
from domain.water.runs import YEAR_WEEKS
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings

_REFUSED = Message("water.bad_rivers", "The reservoirs cannot be simulated as they are recorded.")
_NO_TERMS = Message("water.no_terms", "the plant's kwh_per_m3, in reservoir_terms")


def _in_a_week_m3(flow_m3s: Decimal) -> int:
    return round_half_away(Fraction(flow_m3s) * WEEK_MINUTES * 60)


class RiverBook:
    def __init__(self, facts: Facts, registry: Registry, mondays: list[date], gaps: Findings) -> None:
        self.gaps = gaps
        span = Span(mondays[0], week_of(mondays[-1]).last)
        self.terms: dict[str, list[tables.ReservoirTermsSet]] = {}
        for terms in sorted(facts.records(tables.ReservoirTermsSet, span), key=lambda each: each.valid_from):
            self.terms.setdefault(terms.plant, []).append(terms)
        self.plants = self._plants(registry, span, mondays)
        self.row_of = {plant: row for row, plant in enumerate(self.plants)}
        points = sorted(facts.records(tables.ReservoirSurveyed), key=lambda point: point.level_m)
        self.curves = {plant: _curve([point for point in points if point.plant == plant]) for plant in self.plants}
        if faults := list(self._bad_curves()):
            raise Refusal(_REFUSED, faults)
        self.levels = {(row.plant, row.week): row.level_m for row in facts.records(tables.ReservoirLevelStated, span)}
        self.limits = {(row.plant, row.week): row for row in facts.records(tables.ReservoirLimitsSet, span)}
        self.forecasts = {(row.plant, row.week): row.forecast_m3s for row in facts.records(tables.InflowForecast, span)}
        self.past: dict[int, dict[int, dict[str, Decimal]]] = {}  # by week number, year and plant
        for row in facts.records(tables.InflowRecorded):
            if row.plant in self.row_of:
                self.past.setdefault(row.week_number, {}).setdefault(row.year, {})[row.plant] = row.inflow_m3s

    def _plants(self, registry: Registry, span: Span, mondays: list[date]) -> list[str]:
        """Those that are registered in the span, and all below them."""
        versions = registry.plants.by_id
        found = [plant for plant in self.terms if any(each.validity().overlaps(span) for each in versions[plant])]
        for plant in found:  # it grows on the way
            for below in sorted({self._terms_on(plant, monday).downstream or plant for monday in mondays} - set(found)):
                if below in self.terms:
                    found.append(below)
                else:
                    self.gaps.add(_NO_TERMS, below)
        return sorted(found)

    def _terms_on(self, plant: str, day: date) -> tables.ReservoirTermsSet:
        """Before a new plant has any, its first ones say where its water goes."""
        own = self.terms[plant]
        return next((terms for terms in reversed(own) if terms.valid_from <= day), own[0])

    def require_terms(self, plant: str, day: date) -> None:
        if plant not in self.row_of or self._terms_on(plant, day).valid_from > day:
            self.gaps.add(_NO_TERMS, plant, day)

    def _bad_curves(self) -> Iterator[Message]:
        for plant, (_, storages) in self.curves.items():
            if storages and (len(storages) < 2 or storages[0] or any(b <= a for a, b in pairwise(storages))):
                message = Message(
                    "water.bad_curve",
                    "The curve of {plant} needs two points or more, with storage_m3 rising from 0 at the dead level.",
                )
                yield message.filled(plant=plant)

    def _storage_m3(self, plant: str, monday: date, level_m: Decimal | None, otherwise: int) -> int:
        curve = self.curves[plant]
        if level_m is None:
            return otherwise
        if not curve.levels_m:
            self.gaps.add(Message("water.no_curve", "the curve of a plant that has levels, in reservoir_curves"), plant)
            return otherwise
        if not curve.levels_m[0] <= level_m <= curve.levels_m[-1]:
            message = Message(
                "water.off_curve",
                "In the week of {monday}, {plant} has a level of {level} m, but its curve runs from {low} to {high} m.",
            )
            ends = {"low": curve.levels_m[0], "high": curve.levels_m[-1]}
            raise Refusal(_REFUSED, [message.filled(monday=monday, plant=plant, level=level_m, **ends)])
        return curve.storage_m3(level_m)

    def reservoirs(self, monday: date) -> Reservoirs:
        opening_m3 = []
        for plant, curve in self.curves.items():
            if (level_m := self.levels.get((plant, monday))) is None and curve.levels_m:
                self.gaps.add(Message("water.no_level", "the opening level, in reservoir_levels"), plant, monday)
            opening_m3.append(self._storage_m3(plant, monday, level_m, 0))
        return Reservoirs(self.plants, list(self.curves.values()), np.array(opening_m3, np.int64))

    def week(self, monday: date, is_repeated: bool) -> Rivers:
        terms = [self._terms_on(plant, monday) for plant in self.plants]
        downstream = np.array([self.row_of.get(each.downstream or "", NO_PLANT) for each in terms], np.int64)
        self._refuse_loops(downstream)
        limit_m3, highest_m3, least_release_m3 = np.zeros((3, len(terms)), np.int64)
        for row, (plant, curve) in enumerate(self.curves.items()):
            limits = self.limits.get((plant, monday)) or tables.ReservoirLimitsSet(plant=plant, week=monday)
            limit_m3[row] = self._storage_m3(plant, monday, limits.limit_level_m, ABSENT)
            highest_m3[row] = self._storage_m3(plant, monday, limits.highest_level_m, curve.useful_m3)
            least_release_m3[row] = _in_a_week_m3(limits.least_release_m3s or Decimal(0))
        forecast_m3 = self._forecast_m3(monday)
        return Rivers(
            kwh_per_m3=np.array([scaled(each.kwh_per_m3) for each in terms], np.int64),
            downstream=downstream,
            limit_m3=limit_m3,
            highest_m3=highest_m3,
            least_release_m3=least_release_m3,
            forecast_m3=forecast_m3,
            past_m3=self._past_m3(monday) if is_repeated or not len(forecast_m3) else self._volumes([]),
        )

    def _refuse_loops(self, downstream: Ints) -> None:
        reached = downstream
        for _ in downstream:
            reached = np.where(reached == NO_PLANT, NO_PLANT, downstream[reached])
        if looped := sorted({self.plants[row] for row in reached if row != NO_PLANT}):
            message = Message("water.loop", "By downstream, water flows in a circle through {plants}.", plants=looped)
            raise Refusal(_REFUSED, [message])

    def _volumes(self, flows: list[dict[str, Decimal]]) -> Ints:
        volumes = [[_in_a_week_m3(each.get(plant, Decimal(0))) for plant in self.plants] for each in flows]
        return np.array(volumes, np.int64).reshape(len(flows), len(self.plants))

    def _forecast_m3(self, monday: date) -> Ints:
        given = {plant: self.forecasts[plant, monday] for plant in self.plants if (plant, monday) in self.forecasts}
        for plant in sorted(self.row_of.keys() - given) if given else ():
            missing = Message("water.no_forecast", "a row of inflow_forecasts, in a week for which others have one")
            self.gaps.add(missing, plant, monday)
        return self._volumes([given] if given else [])

    def _past_m3(self, monday: date) -> Ints:
        """A year that one plant has, all must have."""
        years = dict(sorted(self.past.get(min(monday.isocalendar().week, YEAR_WEEKS), {}).items()))
        for plant in self.plants:
            if not years:
                self.gaps.add(Message("water.no_inflows", "past inflows for the week's number"), plant, monday)
            if absent := [str(year) for year, flows in years.items() if plant not in flows]:
                missing = Message("water.no_inflow_years", "inflows of {years} for the week's number")
                self.gaps.add(missing.filled(years=some_of(absent)), plant, monday)
        return self._volumes(list(years.values()) or [{}])


def _curve(points: list[tables.ReservoirSurveyed]) -> Curve:
    return Curve(tuple(point.level_m for point in points), tuple(point.storage_m3 for point in points))
