"""Runs the benchmarks and prints their tables. Needs Linux or macOS, and the development packages."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import report
from benchmarks.processes import CommandFailed, Stopwatch, progress
from benchmarks.speed import Bench

SPEED = ("replay", "model", "importing", "one_plant", "correction", "history", "ten_times", "postgresql")
PARTS = (*SPEED, "faults", "http")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="small sizes, once each: shows that the benchmark works")
    parser.add_argument("--cpu-time", action="store_true", help="count processor time, for a busy machine")
    parser.add_argument("--repeats", type=int, help="runs of each job, of which the median counts")
    parser.add_argument("--seed", type=int, default=0, help="of the faults")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    return options


def _speed(bench: Bench, parts: list[str], failed: list[str]) -> Iterator[report.Row]:
    for part in parts:
        progress(part)
        try:
            yield from getattr(bench, part)()
        except CommandFailed as error:  # the other parts are still worth having
            progress(str(error))
            failed.append(part)


def main() -> None:
    options = _options()
    parts, failed = options.parts or PARTS, []
    watch = Stopwatch(options.repeats or (1 if options.quick else 3), options.cpu_time)
    print(f"{report.hardware()} {'Processor' if watch.cpu_time else 'Elapsed'} time, median of {watch.repeats}.")
    with tempfile.TemporaryDirectory(prefix="vwem-benchmark-") as folder:
        sizes = (14, 7, 3) if options.quick else (400, 28, 60)
        bench = Bench(Path(folder), watch, *sizes)
        if chosen := [part for part in SPEED if part in parts]:
            report.table(report.SPEED_COLUMNS, _speed(bench, chosen, failed))
        if "http" in parts:
            from benchmarks import http_load

            report.table(http_load.COLUMNS, http_load.rows(bench, seconds=1 if options.quick else 8))
        if "faults" in parts:
            from benchmarks import faults

            report.table(faults.COLUMNS, faults.rows(Path(folder), options.seed, rounds=3 if options.quick else 24))
    if failed:
        raise SystemExit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
