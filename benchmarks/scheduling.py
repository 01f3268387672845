"""Times `vwem schedule`, as a whole process, against one cold solve of its first programme."""

import argparse
import json
import tempfile
from collections.abc import Callable
from datetime import date
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from time import perf_counter, process_time

import numpy as np

from api.demo.market import NATIONAL, MarketSize, write_market
from api.demo.market.scheduling import write_scheduling
from benchmarks.processes import Stopwatch, progress, python, vwem
from domain.exact import MICRO, MILLI
from domain.market_time import Span
from domain.scheduling.arithmetic import loss_parts
from domain.scheduling.problem import Problem
from domain.scheduling.runs import Run
from domain.scheduling.schedule import PENALTIES
from ledger import Ledger
from projections.scheduling.commitment import first_commitment
from projections.scheduling.inputs import read_inputs
from projections.scheduling.programme import Programme
from projections.scheduling.solver.highs import Solver, Watch

DAY = date(2026, 9, 30)
MORE_SUN_PERCENT = 290  # so that at noon, sun and the thermal minimums exceed the load
_REGISTERED = ("participants", "plants", "units", "parameters", "bids")


def build(folder: Path, size: MarketSize, more_sun_percent: int = 0) -> Path:
    write_market(folder / "market", Span.of_day(DAY), size)
    write_scheduling(folder / "scheduling", DAY, size, more_sun_percent=more_sun_percent)
    files = [folder / "scheduling", *(folder / "market" / f"{name}.csv" for name in _REGISTERED)]
    Stopwatch(1, cpu_time=True).once(vwem(folder / "ledger.db", "import", *files))
    return folder / "ledger.db"


def cold_solve(problem: Problem, from_pools: bool = False) -> Callable[[], object]:
    """As HiGHS does it by default, or from the basis that a schedule starts with."""
    programme = Programme(problem)
    programme.commit(first_commitment(problem), np.zeros(len(problem.periods), np.bool_))
    solver = Solver(programme.linear, Watch(3_600))
    if from_pools:
        solver.start_from_pools()
    return solver.minimise


def pypsa_solve(problem: Problem) -> Callable[[], object]:
    """The first programme's bands, ramps, lines and shortage. Leaving out its reserves and groups favours PyPSA."""
    import pandas as pd
    import pypsa

    fleet = problem.fleet
    grid = problem.grid

    def frame(values: np.ndarray, names: list[str]) -> pd.DataFrame:
        return pd.DataFrame(values.T, columns=names)

    def solve() -> None:
        network = pypsa.Network()
        network.set_snapshots(range(len(problem.periods)))
        network.add("Bus", [*grid.regions, *fleet.ids])
        network.add("Load", grid.regions, bus=grid.regions, p_set=frame(grid.load_kw / MILLI, grid.regions))
        network.add("Generator", grid.regions, bus=grid.regions, p_nom=1e6, marginal_cost=PENALTIES["shortage"])
        bands, rows = np.nonzero(fleet.widths_kw.any(axis=2))
        names = [f"{fleet.ids[row]} {band}" for band, row in zip(bands, rows, strict=True)]
        widths = frame(fleet.widths_kw[bands, rows] / MILLI, names)
        prices = frame(fleet.prices[bands, rows] / MICRO, names)
        network.add(
            "Generator", names, bus=[fleet.ids[row] for row in rows], p_nom=1, p_max_pu=widths, marginal_cost=prices
        )
        most_kw = fleet.declared_kw.max(axis=1) + 1
        ramp = np.where(fleet.bidding[:, 0], problem.operation.ramp_up_kw[:, 0] / most_kw, np.nan)
        ends = {"bus0": fleet.ids, "bus1": [grid.regions[region] for region in fleet.region[:, 0]]}
        network.add("Link", fleet.ids, **ends, p_nom=most_kw / MILLI, ramp_limit_up=ramp, ramp_limit_down=ramp)
        for row, line in enumerate(grid.lines):
            for start_kw, end_kw, rate in loss_parts(line):
                width = (min(end_kw, grid.forward_kw[row, 0]) - start_kw) / MILLI
                for way in (1, -1):
                    sender, receiver = (grid.regions[end] for end in (line.sender, line.receiver)[::way])
                    name = f"{line.name} {start_kw} {way}"
                    network.add("Link", name, bus0=sender, bus1=receiver, p_nom=width, efficiency=1 - rate / MICRO)
        status, _ = network.optimize(solver_options={"output_flag": False}, io_api="direct")
        assert status == "ok"

    return solve


def time_in_process(job: str, location: Path) -> None:
    """Reading the ledger is left out."""
    with Ledger(location, create=False) as ledger:
        problem = read_inputs(ledger.context.facts(), Run(day=DAY)).problem
    jobs: dict[str, Callable[[Problem], Callable[[], object]]] = {
        "cold": cold_solve,
        "first": partial(cold_solve, from_pools=True),
        "pypsa": pypsa_solve,
    }
    work = jobs[job](problem)
    elapsed = perf_counter()
    processor = process_time()
    work()
    print(json.dumps([perf_counter() - elapsed, process_time() - processor]))


def _timed(job: str, location: Path) -> list[float]:
    cost = Stopwatch(1, cpu_time=True).once(python("-m", "benchmarks.scheduling", "--job", job, location))
    return list(json.loads(cost.output.splitlines()[-1]))


def _whole_process(location: Path) -> tuple[list[float], float]:
    started = perf_counter()
    cost = Stopwatch(1, cpu_time=True).once(vwem(location, "schedule", DAY, "--time-limit", 3_600))
    return [perf_counter() - started, cost.seconds], cost.peak_mb


def _row(name: str, seconds: list[float], cold: list[float], rest: str = "") -> None:
    ratios = (f"{own:.1f} s, {own / base:.2f} ×" for own, base in zip(seconds, cold, strict=True))
    print(f"| {name} | {' | '.join(ratios)} | {rest} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scheduling", description=__doc__)
    parser.add_argument("--units", type=int, default=NATIONAL.units)
    parser.add_argument("--no-memory", action="store_true", help="leave out the run at ten times the units")
    parser.add_argument("--job", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        time_in_process(options.job[0], Path(options.job[1]))
        return
    size = MarketSize(options.units, NATIONAL.buyers, NATIONAL.customers)
    print("| Run | Elapsed | Processor | Peak memory |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory(prefix="vwem-benchmark-") as folder:
        for name, more_sun_percent in (("national day", 0), ("sunny day", MORE_SUN_PERCENT)):
            progress(name)
            location = build(Path(folder) / name, size, more_sun_percent)
            cold = _timed("cold", location)
            seconds, peak_mb = _whole_process(location)
            _row(f"{name}: one cold solve", cold, cold)
            _row(f"{name}: the same from our starting basis", _timed("first", location), cold)
            _row(f"{name}: whole process", seconds, cold, f"{peak_mb:,.0f} MB")
            if not more_sun_percent and find_spec("pypsa"):
                _row(f"{name}: PyPSA, first programme only", _timed("pypsa", location), cold)
        if not options.no_memory:
            progress("ten times the units")
            (elapsed, processor), peak_mb = _whole_process(build(Path(folder) / "large", size.times(10)))
            print(f"| ten times the units | {elapsed:.1f} s | {processor:.1f} s | {peak_mb:,.0f} MB |")


if __name__ == "__main__":
    main()
