"""What only a whole statement shows: which totals its summary repeats, and how two unclear columns are meant."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from api.layouts.forms import daily, monthly, summary
from api.readers.statements.sheet import FormTable
from projections.reconcile.theirs import Part, TheirRow

_FROM_A_TABLE = ("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rout", "rsyn")
_LEAST_PARTS = {"energy_payment": 4, "market_total": 4, "other_payments": 1, "grand_total": 2}
_HALF = Decimal("0.5")


def link(tables: Sequence[FormTable]) -> None:
    statements: dict[object, list[FormTable]] = {}
    for table in tables:
        statements.setdefault((table.heading, table.day), []).append(table)
    for own in statements.values():
        by_line = [table for table in own if table.layout in (summary.DAILY, summary.MONTHLY, summary.BEYOND_THE_FORM)]
        lines = {row.columns[0]: row for table in by_line for row in table.rows}
        _link_summary(lines, own)
        for table in own:
            if table.layout is daily.CAPACITY:
                _restate_capacity(table, own)
            elif table.layout is monthly.MARKET_ENERGY and table.rows and "rdu" not in table.rows[0].columns:
                _without_rdu(table, lines["rdu"].values[0] if "rdu" in lines else None)


def _link_summary(lines: dict[str, TheirRow], tables: Sequence[FormTable]) -> None:
    for line in summary.EVERY_LINE:
        parts = [Part([lines[name]], name) for name in line.adds if name in lines]
        if line.column in lines and parts and len(parts) >= _LEAST_PARTS[line.column]:
            lines[line.column].sums = {line.column: parts}
    for name in lines.keys() & _FROM_A_TABLE:
        if rows := next(filter(None, (_adding_up_to(name, table) for table in tables)), None):
            lines[name].sums = {name: [Part(rows, name)]}


def _adding_up_to(line: str, table: FormTable) -> list[TheirRow]:
    """Its totals if it has them, and the plant's rather than its units'."""
    for rows in (table.totals, table.rows):
        for whose in ("plant_periods", "unit_periods"):
            if found := [row for row in rows if row.table == whose and row.value(line) is not None]:
                return found
    return []


def _rename(table: FormTable, names: dict[str, str]) -> None:
    for row in (*table.rows, *table.totals):
        row.columns = [names.get(name, name) for name in row.columns]
        row.unwritten = [names.get(name, name) for name in row.unwritten]
        row.sums = {
            names.get(name, name): [Part(rows, names.get(of, of)) for rows, of in parts]
            for name, parts in (row.sums or {}).items()
        }


def _without_rdu(table: FormTable, rdu: Decimal | None) -> None:
    """Form 14 has no column for Rdu. Where each day's `Tổng` holds it unseen, the summary shows as much."""
    unseen = sum(
        (row.value("energy_payment") or 0) - sum(row.value(name) or 0 for name in ("rsmp", "rbp", "rcon"))
        for row in table.rows
    )
    if rdu and unseen == rdu:
        for row in table.rows:
            row.sums = None
    else:
        _rename(table, {"energy_payment": "energy_or_less_rdu"})


def _restate_capacity(table: FormTable, tables: Sequence[FormTable]) -> None:
    """In half hours, Table 5 may give MW at CAN, MWh at CAN, or MW at half of CAN. Most of its rows decide."""
    if not any((row.period or 0) > 24 for row in table.rows):
        return
    energies = _own_energy(tables)
    votes: Counter[str] = Counter()
    for row in table.rows:
        if kw := (row.value("capacity_mw") or 0) * 1000:
            votes.update(mwh=int(energies.get(row.period) == kw), mw=int(energies.get(row.period) == kw * _HALF))
            if amount := row.value("rcan"):
                whole = kw * (row.value("can") or 0)
                votes.update(whole=int(abs(whole - amount) <= 1), halved=int(abs(whole * _HALF - amount) <= 1))
    if votes["mwh"] > votes["mw"] and votes["whole"] >= votes["halved"]:
        _double(table, "capacity_mw")
    elif votes["whole"] > votes["halved"] and votes["mw"] > votes["mwh"]:
        _double(table, "can")
    elif votes["whole"] > votes["halved"]:
        _rename(table, {"capacity_mw": "capacity", "can": "capacity_price"})


def _own_energy(tables: Sequence[FormTable]) -> dict[int | None, Decimal]:
    """Each period's metered energy, by Tables 2, 3, 4 and 6."""
    official = [
        t for t in tables if t.layout in (daily.AT_MARKET_PRICE, daily.AS_BID, daily.CONSTRAINED_ON, daily.DEVIATION)
    ]
    energies: dict[int | None, Decimal] = {}
    for row in (row for table in official for row in table.rows if row.table != "bands"):
        kwh = sum(max(row.value(name) or 0, 0) for name in ("qsmp", "qbp", "qcon", "qdu"))
        energies[row.period] = energies.get(row.period, Decimal(0)) + kwh
    return energies


def _double(table: FormTable, column: str) -> None:
    for row in (*table.rows, *table.totals):
        row.values = [
            value and value * 2 if name == column else value
            for name, value in zip(row.columns, row.values, strict=True)
        ]
