"""Markdown tables, ready for docs/figures.md."""

import os
import platform
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.processes import Cost

Row = Sequence[str]
SPEED_COLUMNS = ("Job", "Seconds", "Peak MB", "Against", "Seconds", "Ratio", "Target", "Met")


def table(columns: Row, rows: Iterable[Row]) -> None:
    """Prints each row as soon as it is measured, so that a failure later on loses nothing."""
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def _row(job: str, cost: Cost, against: str, base: Cost, *verdict: str) -> Row:
    return (job, f"{cost.seconds:,.2f}", f"{cost.peak_mb:,.0f}", against, f"{base.seconds:,.2f}", *verdict)


def slower(job: str, cost: Cost, against: str, base: Cost, most: float = 0, most_gb: int = 0) -> Row:
    ratio = cost.seconds / base.seconds
    targets = {f"at most {most:g}": ratio <= most} if most else {}
    targets |= {f"under {most_gb} GB": cost.peak_mb < most_gb * 1_000} if most_gb else {}
    met = "; ".join("yes" if is_met else "no" for is_met in targets.values())
    return _row(job, cost, against, base, f"{ratio:.2f}", "; ".join(targets), met)


def faster(job: str, cost: Cost, against: str, base: Cost, least: int) -> Row:
    ratio = base.seconds / cost.seconds
    verdict = (f"{ratio:,.0f} times as fast", f"at least {least}", "yes" if ratio >= least else "no")
    return _row(job, cost, against, base, *verdict)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text(encoding="utf-8").splitlines() if details.exists() else []
    processor = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "")
    memory_gib = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{os.cpu_count()} cores of {processor or platform.machine()}, {memory_gib:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}."
    )
