"""Every point's real readings and telemetry, by half-hour. A half-hour is named by the second at which it starts."""

from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from domain.exact import MILLI, round_half_away
from domain.facts.agreed import ReadingsAgreed
from domain.facts.metering import MeterRead, ScadaSampled
from domain.facts.registry import MeterRegistered
from domain.market_time import DAY_S, INTERVAL_S, ONE_DAY, Span, day_at, midnight_s
from domain.rules.estimates import sampled_kwh
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.metering.points import Point, points_of

SETTLED_ROLES = ("main", "terminal", "steam_turbine", "private_wire")


class Flow(NamedTuple):
    """kWh each way, after the meter's factor. A negative factor turns the meter's own channels round."""

    outward: Fraction
    inward: Fraction

    @classmethod
    def of_net(cls, net_kwh: Fraction) -> "Flow":
        return cls(max(net_kwh, Fraction(0)), max(-net_kwh, Fraction(0)))

    def times(self, factor: Fraction) -> "Flow":
        flow = Flow(self.outward * abs(factor), self.inward * abs(factor))
        return flow if factor > 0 else Flow(flow.inward, flow.outward)

    def on_the_dial(self, meter: MeterRegistered) -> "Flow":
        """As that meter would show it, before its factor."""
        return self.times(1 / Fraction(meter.factor))

    def in_wh(self) -> tuple[int, int]:
        return round_half_away(self.outward * MILLI), round_half_away(self.inward * MILLI)


class MeterBook:
    """Asked about a meter, it answers for that meter's whole point."""

    def __init__(self, facts: Facts, registry: Registry) -> None:
        self._facts = facts
        self._registry = registry
        self.points = lru_cache(maxsize=3)(self._find_points)
        self._sheets = lru_cache(maxsize=3)(self._read_sheets)
        self._cells = lru_cache(maxsize=64)(self._read_cells)
        self._agreed = lru_cache(maxsize=3)(self._read_agreed)
        self._samples = lru_cache(maxsize=64)(self._read_samples)

    def _find_points(self, day: date) -> dict[str, Point]:
        return points_of(self._registry.meters.on(day), day)

    def _read_sheets(self, day: date) -> dict[str, MeterRead]:
        return {sheet.subject: sheet for sheet in self._facts.sheets(MeterRead, Span.of_day(day))}

    def _read_cells(self, meter: str, day: date) -> dict[int, tuple[int, int]]:
        return sheet.cells() if (sheet := self._sheets(day).get(meter)) else {}

    def _read_agreed(self, day: date) -> dict[str, dict[int, tuple[int]]]:
        return {sheet.subject: sheet.cells() for sheet in self._facts.sheets(ReadingsAgreed, Span.of_day(day))}

    def _read_samples(self, meter: str, day: date) -> list[tuple[int, int]]:
        sheets = self._facts.sheets(ScadaSampled, Span(day - ONE_DAY, day + ONE_DAY), [meter])
        return sorted((midnight_s(s.day) + at, kw) for s in sheets for at, kw in zip(s.slots, s.power_kw, strict=True))

    def point(self, meter: MeterRegistered, day: date) -> Point:
        """Across midnight from the day on which a meter is replaced, its point is the one that took its place."""
        points = self.points(day)
        if meter.meter in points:
            return points[meter.meter]
        last_day = self.points(meter.valid_to).get(meter.meter, ()) if meter.valid_to else ()
        return next((points[other.meter] for other in last_day if other.meter in points), (meter,))

    def intervals_read(self, meter: MeterRegistered, day: date) -> set[int]:
        sheets = (self._sheets(day).get(own.meter) for own in self.point(meter, day))
        return {interval for sheet in sheets if sheet for interval in sheet.slots}

    def flow(self, meter: MeterRegistered, start_s: int) -> Flow | None:
        day = day_at(start_s)
        flows = []
        for own in self.point(meter, day):
            if cell := self._cells(own.meter, day).get(start_s % DAY_S // INTERVAL_S + 1):
                flows.append(Flow(Fraction(cell[0], MILLI), Fraction(cell[1], MILLI)).times(Fraction(own.factor)))
        if not flows:
            return None
        return Flow(Fraction(sum(flow.outward for flow in flows)), Fraction(sum(flow.inward for flow in flows)))

    def read_kwh(self, meter: MeterRegistered, start_s: int) -> Fraction | None:
        flow = self.flow(meter, start_s)
        return None if flow is None else flow.outward - flow.inward

    def agreed_kwh(self, meter: MeterRegistered, start_s: int) -> Fraction | None:
        """After the meter's factor."""
        day = day_at(start_s)
        for own in self.point(meter, day):
            if cell := self._agreed(day).get(own.meter, {}).get(start_s % DAY_S // INTERVAL_S + 1):
                return Fraction(cell[0], MILLI) * Fraction(own.factor)
        return None

    def sampled_kwh(self, meter: MeterRegistered, start_s: int) -> Fraction | None:
        day = day_at(start_s)
        for own in self.point(meter, day):
            if (energy := sampled_kwh(self._samples(own.meter, day), start_s, start_s + INTERVAL_S)) is not None:
                return energy
        return None

    def backups(self, meter: MeterRegistered, day: date) -> list[MeterRegistered]:
        """One that names no meter stands behind its subject's main point, if there is just one."""
        points = self.points(day)
        names = {own.meter for own in self.point(meter, day)}
        others = [point[0] for name, point in points.items() if name == point[0].meter and name not in names]
        beside = [other for other in others if other.subject == meter.subject]
        alone = meter.role == "main" and not any(other.role == "main" for other in beside)
        named = [other for other in others if any(own.backs_up in names for own in points[other.meter])]
        unnamed = [other for other in beside if alone and other.role == "backup" and not other.backs_up]
        return named + [other for other in unnamed if other not in named]
