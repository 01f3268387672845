"""Writes the benchmark's input. It runs as a process of its own, since a child's peak memory starts at its parent's."""

import sys
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

MONTH = "2026-10"
CORRECTED_DAY = f"{MONTH}-14"
PLANT = "HACTRANG"


def market(folder: str, span: str, units: str) -> None:
    """The national market's shape at any number of units."""
    from api.demo.market import NATIONAL, write_market
    from domain.market_time import Span

    customers = max(2, NATIONAL.customers * int(units) // NATIONAL.units)
    size = replace(NATIONAL, units=int(units), customers=customers, since=date(2020, 1, 1))
    write_market(Path(folder), Span.parse(span), size)


def adjusted_months(path: str, source: str, span: str) -> None:
    """Each month is issued, and then twice corrected and issued again."""
    from api.readers import read_files
    from domain.market_time import Span
    from ledger import Ledger

    days = Span.parse(span)
    with Ledger(path) as ledger:
        ledger.record(read_files([Path(source)], ledger))
        for month in dict.fromkeys(map(Span.month_of, days)):
            issued_on = month.last + timedelta(days=20)
            ledger.issue(month, issued_on)
            for kwh in (480_000, 470_000):
                late = write_correction(Path(path).with_suffix(".csv"), kwh, str(month.first.replace(day=14)))
                ledger.record(read_files([late], ledger), "late reading")
                ledger.issue(month, issued_on)


def write_correction(path: Path, kwh: int = 480_000, day: str = CORRECTED_DAY) -> Path:
    path.write_text(f"meter,date,interval,export_kwh\nM-{PLANT},{day},20,{kwh}\n", encoding="utf-8")
    return path


if __name__ == "__main__":
    {job.__name__: job for job in (market, adjusted_months)}[sys.argv[1]](*sys.argv[2:])
