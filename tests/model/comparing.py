"""Compares result tables cell by cell, whether they come from the model or from CSV files."""

import csv
from calendar import monthrange
from datetime import date
from fractions import Fraction

KEYS = ("seller", "unit", "plant", "buyer", "customer", "contract", "line", "date", "period")


def days_of(span):
    """The first and last day of `2026-10`, `2026-10-05` or `2026-10-05..2026-10-09`."""
    if len(span) == 7:
        first = date.fromisoformat(f"{span}-01")
        return first, first.replace(day=monthrange(first.year, first.month)[1])
    return date.fromisoformat(span[:10]), date.fromisoformat(span[-10:])


def read_results(folder):
    tables = {}
    for path in sorted(folder.glob("*.csv")):
        with path.open(encoding="utf-8-sig", newline="") as file:
            tables[path.stem] = list(csv.DictReader(file))
    return tables


def differences(expected, found, every_row=False):
    """What `found` gets wrong. Expected tables may list only some columns and, charges apart, only some rows."""
    wrong = []
    for table, rows in expected.items():
        wanted, got = keyed(rows), keyed(found.get(table, []))
        if len(got) != len(found.get(table, [])):
            wrong.append(f"{table} repeats a row")
        for key, row in wanted.items():
            wrong += [f"{table} {key}: {problem}" for problem in _row_problems(row, got.get(key))]
        if every_row or table == "charges":
            wrong += [f"{table} {key}: not expected: {got[key]}" for key in got if key not in wanted]
    return wrong


def not_compared(expected, found):
    """The tables and columns of `found` that `differences` passes over, since nothing is expected of them."""
    names = set(found) - set(expected)
    for table, rows in expected.items():
        if rows and found.get(table):
            names |= {f"{table}.{column}" for column in found[table][0] if column not in rows[0]}
    return names


def keyed(rows):
    return {" ".join(str(row[column] or "") for column in KEYS if column in row): row for row in rows}


def _row_problems(wanted, got):
    if got is None:
        return [f"no such row, expected {wanted}"]
    figures = [column for column in wanted if column not in KEYS]
    return [
        f"{column} is {got.get(column)}, expected {wanted[column]}"
        for column in figures
        if str(wanted[column]) != got.get(column) and _number(wanted[column]) != _number(got.get(column))
    ]


def _number(cell):
    return None if cell in (None, "") else Fraction(cell)
