"""Runs the benchmarks and prints their tables. Needs Linux or macOS, and the development packages."""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import http_load, report
from benchmarks.processes import CommandFailed, Stopwatch, progress
from benchmarks.speed import Bench

TARGETS = ("replay", "start", "correction", "one_plant", "importing", "audit", "http", "large_import")
SPEED = (*TARGETS, "model", "history", "postgresql")
PARTS = (*SPEED, "faults")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; up to {TARGETS[-1]} by default"
    )
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="a copy of the release, to time beside this")
    parser.add_argument("--quick", action="store_true", help="small sizes, once each: shows that the benchmark works")
    parser.add_argument("--cpu-time", action="store_true", help="count processor time, for a busy machine")
    parser.add_argument("--repeats", type=int, help="runs of each job, of which the median counts")
    parser.add_argument("--seed", type=int, default=0, help="of the faults")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    return options


def _speed(bench: Bench, parts: list[str], failed: list[str], load_s: int) -> Iterator[report.Row]:
    for part in parts:
        progress(part)
        try:
            yield from http_load.rows(bench, load_s) if part == "http" else getattr(bench, part)()
        except CommandFailed as error:  # the other parts are still worth having
            progress(str(error))
            failed.append(part)


def main() -> None:
    options = _options()
    parts = options.parts or TARGETS
    failed: list[str] = []
    watch = Stopwatch(options.repeats or (1 if options.quick else 3), options.cpu_time)
    print(f"{report.hardware()} {'Processor' if watch.cpu_time else 'Elapsed'} time, median of {watch.repeats}.")
    with tempfile.TemporaryDirectory(prefix="vwem-benchmark-") as folder:
        sizes = (14, 7, 3, "2026-09..2026-10") if options.quick else (400, 28, 60, "2025-11..2026-10")
        bench = Bench(Path(folder), watch, options.against and options.against.resolve(), *sizes)
        if chosen := [part for part in SPEED if part in parts]:
            report.table(report.SPEED_COLUMNS, _speed(bench, chosen, failed, load_s=1 if options.quick else 5))
        if "faults" in parts:
            from benchmarks import faults

            report.table(faults.COLUMNS, faults.rows(Path(folder), options.seed, rounds=3 if options.quick else 24))
    if failed:
        raise SystemExit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
