"""Times a national run of `vwem simulate`, as a whole process, against HiGHS's own share of it."""

import argparse
import json
import math
import resource
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from random import Random
from time import process_time
from typing import Any, NamedTuple

from benchmarks.processes import Stopwatch, progress, python, vwem

MONDAY = date(2026, 1, 5)
SINCE = date(2026, 1, 1)
WEEKS = 52
RESERVOIRS = 40
CASCADE = 4  # plants on one river
PEAK_MW = {"north": 21_000, "central": 5_000, "south": 20_000}
DAYS = [MONDAY + timedelta(days) for days in range(7 * WEEKS)]


class Plant(NamedTuple):
    id: str
    technology: str
    region: str
    unit_mw: int
    cost: int = 0

    @property
    def units(self) -> list[str]:
        return [] if self.technology == "solar" else [f"{self.id}-{number}" for number in (1, 2)]


def _fleet(random: Random) -> list[Plant]:
    regions = list(PEAK_MW)
    kinds = [("coal", 30, 380, 1_200), ("gas", 16, 300, 1_900), ("oil", 6, 300, 4_500), ("solar", 30, 300, 0)]
    lakes = [Plant(f"H{n:02}", "hydro", regions[n // CASCADE % 3], random.randint(60, 400)) for n in range(RESERVOIRS)]
    return lakes + [
        Plant(f"{kind}{n}", kind, ("north", "south")[n % 2], mw, cost + random.randint(0, 600))
        for kind, count, mw, cost in kinds
        for n in range(count)
    ]


def _registry(fleet: list[Plant]) -> Iterator[tuple[str, list[str]]]:
    yield "participant,name,role", ["GEN,Generator,generator", "SB,Buyer,single_buyer"]
    plants = [f"{p.id},{p.id},GEN,{p.technology},indirect,single_buyer" for p in fleet]
    yield "plant,name,owner,technology,participation,contract", plants
    yield "unit,plant,installed_mw,ramp_up,ramp_down", [f"{u},{p.id},{p.unit_mw},5,5" for p in fleet for u in p.units]
    yield "name,valid_from,value", [f"period_minutes,{SINCE},30", f"whole_market,{SINCE},yes"]
    yield "plant,valid_from,region", [f"{p.id},{SINCE},{p.region}" for p in fleet]
    yield "unit,year,variable_cost", [f"{u},2026,{p.cost}" for p in fleet if p.cost for u in p.units]


def _grid(fleet: list[Plant]) -> Iterator[tuple[str, list[str]]]:
    def share(day: date, period: int) -> float:
        season = math.cos((day - date(2026, 7, 1)).days / 58)
        return 0.78 - 0.14 * math.cos(period / 7.64) + 0.06 * season - 0.06 * (day.weekday() == 6)

    loads = ((region, day, n, mw) for region, mw in PEAK_MW.items() for day in DAYS for n in range(1, 49))
    yield "region,date,period,load_mw", [f"{region},{day},{n},{mw * share(day, n):.0f}" for region, day, n, mw in loads]
    sunny = [f"{p.id},{day},15-34,{p.unit_mw}" for p in fleet if not p.units for day in DAYS]
    yield "plant,date,period,fixed_mw", sunny
    yield "line,from_region,to_region", ["NC,north,central", "CS,central,south"]
    limits = [f"{line},{day},1-48,4000,4000" for line in ("NC", "CS") for day in DAYS]
    yield "line,date,period,forward_mw,reverse_mw", limits
    yield "line,from_mw,loss_rate", ["NC,0,0.01", "NC,2000,0.03", "CS,0,0.01", "CS,2000,0.03"]
    yield "group,subject,factor", [f"GAS,{p.id},1" for p in fleet if p.technology == "gas"]
    yield "group,date,max_kwh", [f"GAS,{day},170000000" for day in DAYS]


def _rivers(lakes: list[Plant], years: int, random: Random) -> Iterator[tuple[str, list[str]]]:
    below = {p.id: lakes[n + 1].id for n, p in enumerate(lakes) if (n + 1) % CASCADE}
    yield "plant,valid_from,kwh_per_m3,downstream", [f"{p.id},{SINCE},0.25,{below.get(p.id, '')}" for p in lakes]
    useful_m3 = {p.id: p.unit_mw * random.randint(1, 12) * 10**6 for p in lakes}
    points = ((100, 0), (120, 4), (135, 10))
    yield "plant,level_m,storage_m3", [f"{p},{m},{m3 * n // 10}" for p, m3 in useful_m3.items() for m, n in points]
    yield "plant,week,level_m", [f"{p.id},{MONDAY},130" for p in lakes]
    yield "plant,week,limit_level_m,least_release_m3s", [f"{p.id},{day},105,5" for p in lakes for day in DAYS[::7]]
    wetness = {(year, week): random.uniform(0.6, 1.4) for year in range(years) for week in range(1, WEEKS + 1)}
    flows = [
        f"{p.id},{2025 - year},{week},{p.unit_mw * wet * (0.42 + 0.32 * math.cos((week - 35) / 8.28)):.1f}"
        for p in lakes
        for (year, week), wet in wetness.items()
    ]
    yield "plant,year,week_number,inflow_m3s", flows


def build(folder: Path, years: int) -> Path:
    random = Random(0)
    fleet = _fleet(random)
    (folder / "input").mkdir(parents=True)
    for number, (header, rows) in enumerate(
        [*_registry(fleet), *_grid(fleet), *_rivers(fleet[:RESERVOIRS], years, random)]
    ):
        (folder / "input" / f"{number}.csv").write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
    Stopwatch(1, cpu_time=True).once(vwem(folder / "ledger.db", "import", folder / "input"))
    return folder / "ledger.db"


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1_024) / 1e6


def run_counting(arguments: list[str]) -> None:
    """HiGHS's time is that inside its `run`. Its memory is what the process gains from its first model on."""
    import highspy

    from api.cli import run

    share = {"seconds": 0.0, "solves": 0.0}

    class Counted(highspy.Highs):
        def __init__(self) -> None:
            share.setdefault("mb_before", _peak_mb())
            super().__init__()  # type: ignore[no-untyped-call]

        def run(self) -> Any:
            started = process_time()
            status = super().run()
            share["seconds"] += process_time() - started
            share["solves"] += 1
            return status

    vars(highspy)["Highs"] = _after_first(highspy.Highs, Counted)
    if status := run(arguments):
        sys.exit(status)
    print("\n", json.dumps(share))


def _after_first(first: Any, later: Any) -> Any:
    """The first model is made before any fact is read, and only to learn the solver's version."""
    makers = iter([first])
    return lambda: next(makers, later)()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.water", description=__doc__)
    parser.add_argument("--years", type=int, default=10, help="of recorded inflows")
    parser.add_argument("--rounds", type=int, default=200)
    parser.add_argument("--job", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        run_counting(options.job)
        return
    with tempfile.TemporaryDirectory(prefix="vwem-benchmark-") as folder:
        location = build(Path(folder), options.years)
        progress("a national run")
        job = ("simulate", "week", MONDAY, "--rounds", options.rounds, "--json", "--ledger", location)
        cost = Stopwatch(1, cpu_time=True).once(python("-m", "benchmarks.water", "--job", *job))
    printed, _, last = cost.output.rstrip().rpartition("\n")
    found = json.loads(printed)
    share = json.loads(last)
    gap = found["simulated_cost"] / found["expected_cost"] - 1
    print(f"{found['rounds']} rounds and {share['solves']:,.0f} solves. Gap {gap:.2%}; converged: {found['converged']}")
    print("| | Whole process | HiGHS | Ratio |\n| --- | --- | --- | --- |")
    for name, whole, own in (
        ("processor seconds", cost.seconds, share["seconds"]),
        ("peak MB", cost.peak_mb, cost.peak_mb - share["mb_before"]),
    ):
        print(f"| {name} | {whole:,.0f} | {own:,.0f} | {whole / own:.2f} |")


if __name__ == "__main__":
    main()
