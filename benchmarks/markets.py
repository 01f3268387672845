"""Writes the benchmark's input. It runs as a process of its own, since a child's peak memory starts at its parent's."""

import csv
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

MONTH = "2026-10"
CORRECTED_DAY = f"{MONTH}-14"
PLANT = "HACTRANG"
_ITS_IDS = {PLANT, f"{PLANT}-S1", f"{PLANT}-S2", f"CT-{PLANT}", f"M-{PLANT}", f"B-{PLANT}", "MUADIEN"}
_ITS_IDS |= {f"T-{PLANT}-S1", f"T-{PLANT}-S2"}
_ITS_TABLES = ("participants", "plants", "units", "meters", "bids", "dispatch_orders", "meter_readings")


def market(folder: str, span: str, units: str) -> None:
    """The national market's shape at any number of units."""
    from api.demo.market import NATIONAL, write_market
    from domain.market_time import Span

    customers = max(2, NATIONAL.customers * int(units) // NATIONAL.units)
    size = replace(NATIONAL, units=int(units), customers=customers, since=date(2020, 1, 1))
    write_market(Path(folder), Span.parse(span), size)


def _rows(path: Path) -> Iterator[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        yield from csv.reader(file)


def _extract(source: Path, folder: Path, wanted: Callable[[list[str]], bool], columns: tuple[str, ...] = ()) -> None:
    header = next(rows := _rows(source))
    kept = [index for index, name in enumerate(header) if name in (columns or header)]
    with (folder / source.name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([row[index] for index in kept] for row in [header, *filter(wanted, rows)])


def one_plant(folder: str, whole_market: str, results: str) -> None:
    """What one plant holds: its own rows, and the prices and schedule that the operator published."""
    own, source = Path(folder), Path(whole_market)
    own.mkdir()
    for table in (*_ITS_TABLES, "contract_quantities"):
        _extract(source / f"{table}.csv", own, lambda row: row[0] in _ITS_IDS)
    _extract(source / "parameters.csv", own, lambda row: row[1] in {"", *_ITS_IDS} and row[0] != "whole_market")
    _extract(Path(results, "prices.csv"), own, bool, ("date", "period", "smp", "can", "pb_min", "pb_max"))
    schedule = ("unit", "date", "period", "scheduled_mw")
    _extract(Path(results, "unit_periods.csv"), own, lambda row: row[0] in _ITS_IDS, schedule)


def write_correction(path: Path, kwh: int = 480_000) -> Path:
    path.write_text(f"meter,date,interval,export_kwh\nM-{PLANT},{CORRECTED_DAY},20,{kwh}\n", encoding="utf-8")
    return path


if __name__ == "__main__":
    {job.__name__: job for job in (market, one_plant)}[sys.argv[1]](*sys.argv[2:])
