"""What meters and telemetry say."""

from typing import Any, ClassVar, Literal

from domain.exact import MILLI, plain
from domain.facts.fact import Record, Sheet, outside, usually
from domain.facts.timed import TimedSheet
from domain.facts.values import MOST_KWH, MOST_MW, Energy, Id, Month
from domain.market_time import INTERVALS, Span

EstimationMethod = Literal["backup", "node_balance", "scada", "dispatch_log", "quadratic", "linear"]


class MeterSheet(Sheet):
    """Export and import for each half-hour, in thousandths of a kWh (or kvarh)."""

    SUBJECT, SLOT = "meter", "interval"
    COLUMNS: ClassVar[tuple[str, ...]] = ("exports", "imports")
    UNIT: ClassVar[str] = "kwh"
    REFERS: ClassVar = {"subject": ("meter",)}

    exports: tuple[int, ...]
    imports: tuple[int, ...] = usually((0,) * INTERVALS)

    def show(self, cell: Any) -> str:
        return f"export_{self.UNIT} {plain(cell[0], MILLI)}, import_{self.UNIT} {plain(cell[1], MILLI)}"

    def faults(self) -> list[tuple[int, str]]:
        limits = f"must be from 0 to {MOST_KWH:,}; energy flowing the other way goes in the other column"
        return [
            *outside(self.exports, 0, MOST_KWH * MILLI, f"export_{self.UNIT} {limits}"),
            *outside(self.imports, 0, MOST_KWH * MILLI, f"import_{self.UNIT} {limits}"),
        ]


class MeterRead(MeterSheet):
    KIND = "meter_readings"

    def as_correction(self) -> "MeterCorrected":
        return MeterCorrected(**self.__dict__)


class MeterCorrected(MeterRead):
    """A reading of which at least one interval replaces one on record."""


class ReactiveEnergyRead(MeterSheet):
    """Kept, and never settled."""

    KIND = "reactive_readings"
    UNIT = "kvarh"


class ReadingsEstimated(MeterSheet):
    """Stands in for an interval only while it has no real reading (Decision 35, Art. 4-10)."""

    KIND = "meter_estimates"
    COLUMNS = ("exports", "imports", "methods", "inputs")

    methods: tuple[EstimationMethod, ...]
    inputs: tuple[str, ...]  # what each estimate was worked from, in words and numbers

    def show(self, cell: Any) -> str:
        return f"{super().show(cell)}, estimated by {cell[2]} from {cell[3]}"


class ScadaSampled(TimedSheet):
    KIND = "scada_samples"
    SUBJECT, COLUMNS = "meter", ("power_kw",)
    REFERS: ClassVar = {"subject": ("meter",)}

    power_kw: tuple[int, ...]

    def show(self, cell: Any) -> str:
        return f"scada_mw {plain(cell[0], MILLI)}"

    def faults(self) -> list[tuple[int, str]]:
        return outside(self.power_kw, -MOST_MW * MILLI, MOST_MW * MILLI, f"scada_mw must be within ±{MOST_MW:,}")


class MonthlyRegisterRead(Record):
    KIND = "monthly_registers"
    KEY = ("plant", "month")
    REFERS: ClassVar = {"plant": ("plant",)}

    plant: Id
    month: Month
    kwh: Energy

    def market_days(self) -> Span:
        return Span.parse(self.month)
