"""Times whole processes, from start to exit."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]


class Command(NamedTuple):
    words: list[str]
    folder: Path = ROOT  # of the product that it runs
    scratch: Path | None = None  # emptied before each run, so that nothing is stored

    def of(self, folder: Path) -> "Command":
        return self._replace(folder=folder)

    def environment(self) -> dict[str, str]:
        """As installed: with compiled modules kept."""
        unwanted = ("PYTHONDONTWRITEBYTECODE", "VWEM_SCRATCH")
        kept = {name: value for name, value in os.environ.items() if name not in unwanted}
        scratch = {"VWEM_SCRATCH": str(self.scratch)} if self.scratch else {}
        return kept | scratch | {"PYTHONPATH": str(self.folder)}


class CommandFailed(Exception):
    pass


class Cost(NamedTuple):
    seconds: float
    peak_mb: float
    output: str = ""


def python(*arguments: object) -> Command:
    return Command([sys.executable, *map(str, arguments)])


def vwem(ledger: object, *arguments: object) -> Command:
    return python("-c", "from api.cli import main; main()", *arguments, "--ledger", ledger)


def progress(message: str) -> None:
    print(f"… {message}", file=sys.stderr, flush=True)


class Stopwatch(NamedTuple):
    repeats: int
    cpu_time: bool  # steadier on a busy machine, but blind to waiting for the disk or a server

    def once(self, command: Command) -> Cost:
        if command.scratch:
            shutil.rmtree(command.scratch, ignore_errors=True)
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            started = perf_counter()
            process = subprocess.Popen(
                command.words, cwd=command.folder, env=command.environment(), stdout=output, stderr=errors
            )
            _, process.returncode, usage = os.wait4(process.pid, 0)
            elapsed = perf_counter() - started
            output.seek(0)
            errors.seek(0)
            if process.returncode:
                raise CommandFailed(f"{command.words} failed:\n{errors.read().decode(errors='replace')[-3_000:]}")
            peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1_024)
            seconds = usage.ru_utime + usage.ru_stime if self.cpu_time else elapsed
            return Cost(seconds, peak_bytes / 1e6, output.read().decode())

    def in_turns(self, **commands: Command) -> dict[str, Cost]:
        """The median of each. They take turns, so that a change in the machine's pace falls on all alike."""
        rounds = [{name: self.once(command) for name, command in commands.items()} for _ in range(self.repeats)]
        return {name: typical([costs[name] for costs in rounds]) for name in commands}


def typical(costs: list[Cost]) -> Cost:
    return Cost(median(cost.seconds for cost in costs), max(cost.peak_mb for cost in costs), costs[0].output)
