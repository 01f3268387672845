"""What the product is measured against. Each runs as a process of its own, and imports only what it needs."""

import sys

_MONTH = (
    "SELECT state FROM market_events WHERE id IN "
    "(SELECT position FROM market_index WHERE last_day >= '{0}-01' AND first_day <= '{0}-31')"
)


def _hash_all(rows) -> None:
    from hashlib import sha256

    sizes = [len(state) for (state,) in rows if sha256(state).digest()]
    print(len(sizes), sum(sizes))


def floor(ledger: str, month: str) -> None:
    """Opens the store, reads the month's events and hashes them."""
    from ledger.store import Store

    with Store(ledger, create=False).engine.connect() as connection:
        _hash_all(connection.exec_driver_sql(_MONTH.format(month)))


def bare_floor(ledger: str, month: str) -> None:
    """The same with the standard library alone, so without the product's start-up."""
    import sqlite3

    _hash_all(sqlite3.connect(ledger).execute(_MONTH.format(month)))


def replays(ledger: str) -> None:
    """Settles each issued month at its own position, one after another, as an audit must."""
    from domain.invoices import MonthIssued
    from domain.market_time import ALWAYS
    from ledger import Ledger
    from projections.invoices import issued
    from projections.settlement.span import settle

    context = Ledger(ledger, create=False).context
    statements = issued(context.facts(), MonthIssued, ALWAYS)
    print(len([settle(context.facts(each.position), each.market_days(), digest=True).span for each in statements]))


def csv_pass(folder: str) -> None:
    import csv
    from pathlib import Path

    for path in Path(folder).glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            for _ in csv.reader(file):
                pass


def model(folder: str, day: str) -> None:
    from datetime import date
    from pathlib import Path

    from tests.model import settle

    settle([Path(folder)], date.fromisoformat(day), date.fromisoformat(day))


if __name__ == "__main__":
    {job.__name__: job for job in (floor, bare_floor, replays, csv_pass, model)}[sys.argv[1]](*sys.argv[2:])
