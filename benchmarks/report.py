"""Markdown tables, ready for docs/figures.md."""

import os
import platform
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks.processes import Cost

Row = Sequence[str]
SPEED_COLUMNS = ("Job", "Measured", "Against", "Ratio", "Target", "Verdict")


def table(columns: Row, rows: Iterable[Row]) -> None:
    """Prints each row as soon as it is measured, so that a failure later on loses nothing."""
    print(f"\n| {' | '.join(columns)} |\n|{' --- |' * len(columns)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "missed"


def slower(job: str, cost: Cost, against: str, base: Cost, most: float = 0) -> Row:
    ratio = cost.seconds / base.seconds
    target = (f"at most {most:g}", verdict(ratio <= most)) if most else ("", "")
    return (job, f"{cost.seconds:,.2f} s", f"{against}: {base.seconds:,.2f} s", f"{ratio:.2f}", *target)


def memory(job: str, cost: Cost, most_mb: int) -> Row:
    measured = f"{cost.peak_mb:,.0f} MB, in {cost.seconds:,.0f} s"
    return (job, measured, "", "", f"at most {most_mb:,} MB", verdict(cost.peak_mb <= most_mb))


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text(encoding="utf-8").splitlines() if details.exists() else []
    processor = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "")
    memory_gib = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{os.cpu_count()} cores of {processor or platform.machine()}, {memory_gib:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}."
    )
