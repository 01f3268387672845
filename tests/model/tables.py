"""Reads folders of standard tables into dictionaries of the facts in force."""

import csv
from collections import defaultdict
from datetime import date, datetime
from fractions import Fraction
from functools import cache
from pathlib import Path

KEYS = {
    "participants": ("participant",),
    "plants": ("plant", "valid_from"),
    "units": ("unit", "valid_from"),
    "meters": ("meter", "valid_from"),
    "parameters": ("name", "subject", "valid_from"),
    "meter_readings": ("meter", "date", "interval"),
    "bids": ("unit", "date", "period", "submitted", "default"),
    "dispatch_orders": ("unit", "time"),
    "contract_quantities": ("subject", "date", "period"),
    "prices": ("date", "period"),
    "price_schedule": ("unit", "date", "period"),
    "hour_ahead_schedule": ("unit", "date", "period"),
    "reserves": ("unit", "date", "period"),
    "load_forecasts": ("buyer", "date", "period"),
    "events": ("event",),
    "outages": ("unit", "boiler", "time"),
    "monthly_registers": ("plant", "month"),
    "other_charges": ("charge",),
    "dppa_contracts": ("contract",),
    "retail_tariffs": ("tariff", "valid_from", "days", "start"),
}
DAYS = {"date", "valid_from", "valid_to"}
TIMES = {"time", "submitted", "planned_start", "planned_end", "start", "end"}
TEXTS = {
    *("participant", "plant", "unit", "meter", "subject", "buyer", "customer", "owner", "contract", "charge", "event"),
    *("name", "role", "technology", "participation", "embedded", "kind", "status", "volume", "default", "boiler"),
    *("tax_code", "address", "backs_up", "node", "tariff", "days", "month", "value", "period", "interval", "retract"),
}
number = cache(Fraction)


class Row(dict):
    """An empty cell and an absent column both read as None."""

    __getattr__ = dict.get


def read_tables(folders):
    """`{table: {key: Row}}`, where each folder corrects the ones before it."""
    tables = defaultdict(dict)
    for folder in folders:
        if unread := sorted(path.name for path in Path(folder).glob("*") if path.stem not in KEYS):
            raise NotImplementedError(f"The model does not read {', '.join(unread)}.")
        for table, key_columns in KEYS.items():
            for row in _rows(Path(folder) / f"{table}.csv", table):
                _record(tables[table], tuple(map(row.get, key_columns)), row, merge=table == "prices")
    return tables


def _record(table, key, row, merge):
    if row.retract == "yes":
        table.pop(key, None)
    elif merge:  # each column of prices is a series of its own
        table[key] = Row(table.get(key, {}) | row)
    else:
        table[key] = row


def _rows(path, table):
    if not path.exists():
        return
    with path.open(encoding="utf-8-sig", newline="") as file:
        for cells in csv.DictReader(file):
            yield from _each_period(Row({name: _parse(table, name, text) for name, text in cells.items() if text}))


def _parse(table, column, text):
    if column in TEXTS or (table == "retail_tariffs" and column in TIMES):
        return text
    if column in DAYS:
        return date.fromisoformat(text)
    return datetime.fromisoformat(text) if column in TIMES else number(text)


def _each_period(row):
    column = "period" if "period" in row else "interval"
    if column not in row:
        return [row]
    first, _, last = row[column].partition("-")
    return [Row(row | {column: n}) for n in range(int(first), int(last or first) + 1)]


def grouped(rows, key):
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups
