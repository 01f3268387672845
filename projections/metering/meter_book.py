"""Every meter's real readings and telemetry, by half-hour. A half-hour is named by the second at which it starts."""

from datetime import date
from fractions import Fraction
from functools import lru_cache

from domain.exact import MILLI
from domain.facts.metering import MeterRead, ScadaSampled
from domain.facts.registry import MeterRegistered
from domain.market_time import DAY_S, INTERVAL_S, ONE_DAY, Span, day_at, midnight_s
from domain.rules.estimates import sampled_kwh
from projections.facts.in_force import Facts

SETTLED_ROLES = ("main", "terminal", "steam_turbine", "private_wire")


class MeterBook:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self.sheets = lru_cache(maxsize=3)(self._read_sheets)
        self._cells = lru_cache(maxsize=64)(self._read_cells)
        self._samples = lru_cache(maxsize=64)(self._read_samples)

    def _read_sheets(self, day: date) -> dict[str, MeterRead]:
        return {sheet.subject: sheet for sheet in self._facts.sheets(MeterRead, Span.of_day(day))}

    def _read_cells(self, meter: str, day: date) -> dict[int, tuple[int, int]]:
        return sheet.cells() if (sheet := self.sheets(day).get(meter)) else {}

    def _read_samples(self, meter: str, day: date) -> list[tuple[int, int]]:
        sheets = self._facts.sheets(ScadaSampled, Span(day - ONE_DAY, day + ONE_DAY), [meter])
        return sorted((midnight_s(s.day) + at, kw) for s in sheets for at, kw in zip(s.slots, s.power_kw, strict=True))

    def channels_wh(self, meter: str, start_s: int) -> tuple[int, int] | None:
        """Export and import."""
        return self._cells(meter, day_at(start_s)).get(start_s % DAY_S // INTERVAL_S + 1)

    def read_kwh(self, meter: MeterRegistered, start_s: int) -> Fraction | None:
        """After the meter's factor."""
        read = self.channels_wh(meter.meter, start_s)
        return None if read is None else Fraction(read[0] - read[1], MILLI) * Fraction(meter.factor)

    def sampled_kwh(self, meter: MeterRegistered, start_s: int) -> Fraction | None:
        return sampled_kwh(self._samples(meter.meter, day_at(start_s)), start_s, start_s + INTERVAL_S)


def backups_of(meter: MeterRegistered, meters: list[MeterRegistered]) -> list[MeterRegistered]:
    """A backup that names no meter stands behind its subject's main meter, if there is just one."""
    own = [other for other in meters if other.subject == meter.subject]
    alone = [other.meter for other in own if other.role == "main"] == [meter.meter]
    unnamed = [other for other in own if alone and other.role == "backup" and not other.backs_up]
    return [other for other in meters if other.backs_up == meter.meter and other is not meter] + unnamed
