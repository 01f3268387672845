"""What meters and telemetry say."""

from typing import Any, ClassVar, Literal

from domain.exact import MILLI, unscaled
from domain.facts.fact import Faults, Record, Sheet, outside, usually
from domain.facts.timed import TimedSheet
from domain.facts.values import MOST_KWH, MOST_MW, Energy, Id, Month
from domain.market_time import INTERVALS, Span
from domain.messages import Message, joined

EstimationMethod = Literal["backup", "agreed", "node_balance", "scada", "dispatch_log", "quadratic", "linear"]
_OUT_OF_RANGE = Message(
    "readings.out_of_range",
    "{column} must be from 0 to {most:,}; energy flowing the other way goes in the other column",
)


class MeterSheet(Sheet):
    """Export and import for each half-hour, in thousandths of a kWh (or kvarh)."""

    SUBJECT = "meter"
    SLOT = "interval"
    COLUMNS: ClassVar[tuple[str, ...]] = ("exports", "imports")
    UNIT: ClassVar[str] = "kwh"
    REFERS: ClassVar = {"subject": ("meter",)}

    exports: tuple[int, ...]
    imports: tuple[int, ...] = usually((0,) * INTERVALS)

    def cell_label(self, cell: Any) -> Message:
        exported = joined([f"export_{self.UNIT}", unscaled(cell[0], MILLI)])
        imported = joined([f"import_{self.UNIT}", unscaled(cell[1], MILLI)])
        return joined([exported, imported], ", ")

    def faults(self) -> Faults:
        faults: Faults = []
        for channel, values in (("export", self.exports), ("import", self.imports)):
            cause = _OUT_OF_RANGE.filled(column=f"{channel}_{self.UNIT}", most=MOST_KWH)
            faults += outside(values, 0, MOST_KWH * MILLI, cause)
        return faults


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

    def cell_label(self, cell: Any) -> Message:
        estimated = Message("cell.estimated", "{energy}, estimated by {method} from {inputs}")
        return estimated.filled(energy=super().cell_label(cell), method=cell[2], inputs=cell[3])


class ScadaSampled(TimedSheet):
    KIND = "scada_samples"
    SUBJECT = "meter"
    COLUMNS = ("power_kw",)
    REFERS: ClassVar = {"subject": ("meter",)}

    power_kw: tuple[int, ...]

    def cell_label(self, cell: Any) -> Message:
        return joined(["scada_mw", unscaled(cell[0], MILLI)])

    def faults(self) -> Faults:
        cause = Message("scada.out_of_range", "scada_mw must be within ±{most:,}", most=MOST_MW)
        return outside(self.power_kw, -MOST_MW * MILLI, MOST_MW * MILLI, cause)


class MonthlyRegisterRead(Record):
    KIND = "monthly_registers"
    KEY = ("plant", "month")
    REFERS: ClassVar = {"plant": ("plant",)}

    plant: Id
    month: Month
    kwh: Energy

    def market_days(self) -> Span:
        return Span.parse(self.month)
