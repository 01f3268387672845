"""Times `monitor` on a national month against `settle`: python -m benchmarks.surveillance"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.markets import MONTH
from benchmarks.processes import Stopwatch, python, vwem
from benchmarks.report import SPEED_COLUMNS, hardware, slower, table


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.surveillance", description=__doc__)
    parser.add_argument("--units", type=int, default=400)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cpu-time", action="store_true", help="time the processor, and not the clock")
    options = parser.parse_args()
    watch = Stopwatch(options.repeats, options.cpu_time)
    print(hardware())
    with tempfile.TemporaryDirectory(prefix="vwem-benchmark-") as name:
        folder = Path(name)
        ledger = folder / "national.db"
        watch.once(python("-m", "benchmarks.markets", "market", folder / "input", MONTH, options.units))
        watch.once(vwem(ledger, "import", folder / "input"))
        costs = watch.in_turns(
            settle=vwem(ledger, "settle", MONTH),
            monitor=vwem(ledger, "monitor", MONTH, "--out", folder / "indicators"),
        )
    job = f"monitor the month ({options.units:,} units), writing its tables"
    table(SPEED_COLUMNS, [slower(job, costs["monitor"], "settling it", costs["settle"], 2)])


if __name__ == "__main__":
    main()
