"""A simulation as it is recorded. A solver's floats do not replay across versions, so the results are the event.

Each figure is a mean over the paths. Energy is in kWh at the terminals, with a value for each block.
Water is in m³, and prices are in thousandths of a đồng per kWh.
"""

from datetime import date
from typing import Literal

from domain.event import Event, Frozen
from domain.market_time import Span
from domain.water.runs import Outlook, Settings

ShortfallKind = Literal["limit_level", "least_release", "evaporation", "group", "energy"]
ByBlock = tuple[tuple[int, ...], ...]


class ReservoirPath(Frozen):
    """It has a value for each week with inputs of its own."""

    plant: str
    inflow_m3: tuple[int, ...]
    storage_m3: tuple[int, ...]  # at the week's end
    own_values: tuple[int, ...]  # at its start; none for a plant with no curve


class Shortfall(Frozen):
    kind: ShortfallKind
    subject: str
    amount: int  # in m³, or for a group in kWh


class WeekSimulated(Frozen):
    """Rows are in the order of the week's sources, regions, lines and reservoirs."""

    monday: date
    output_kwh: ByBlock
    shortage_kwh: ByBlock
    prices: ByBlock
    sent_kwh: ByBlock  # what leaves each line's from_region, and
    received_kwh: ByBlock  # what reaches its to_region: both negative in reverse
    spill_m3: tuple[int, ...]
    shortfalls: tuple[Shortfall, ...]


class Simulation(Frozen):
    outlook: Outlook
    settings: Settings
    position: int  # of the facts that it was worked from
    solver: str
    inputs_digest: str
    rounds: int
    converged: bool
    paths: int
    expected_cost: int  # the lower bound, in đồng
    simulated_cost: int
    standard_error: int
    reservoirs: tuple[ReservoirPath, ...]
    weeks: tuple[WeekSimulated, ...]  # those that the run gives results for


class SimulationRecorded(Event):
    """It follows the facts that it feeds, in one transaction. A later one of the same span takes its place."""

    KIND = "water_simulations"

    simulation: Simulation

    def key(self) -> str:
        return self.simulation.outlook.key()

    def market_days(self) -> Span:
        return self.simulation.outlook.span
