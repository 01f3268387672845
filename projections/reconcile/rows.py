"""Compares their rows of the period tables with ours, a day at a time."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal

from domain.exact import ABSENT, MICRO, round_half_away
from projections.differences.figures import MONEY, figure
from projections.reconcile.chain import in_order, start_of
from projections.reconcile.ours import OurDay
from projections.reconcile.results import Differing, Mismatch, TheirRow, Tolerance
from projections.settlement.tables import SCALES


class RowComparison:
    def __init__(self, tolerance: Tolerance, undated: Sequence[TheirRow], own_only: bool) -> None:
        self._tolerance = tolerance
        self._undated = undated
        self._own_only = own_only
        self._sums = [[ABSENT] * len(row.columns) for row in undated]
        self._met = set[int]()
        self._fmps = list[int]()
        self.mismatches: list[Mismatch] = []
        self.compared = 0
        self.blanks = 0
        self.strangers = Counter[str]()

    def add_day(self, ours: OurDay, rows: Sequence[TheirRow]) -> None:
        found = []
        for row in rows:
            values = ours.values(row)
            if self._admits(row, ours.has(row.table, row.subject)) and (figures := self._differing(row, values)):
                generated = ours.value("plant_periods", None, row.period, "qmq") if row.table == "prices" else 0
                found.append((row, _mismatch(row, figures, ours.mean_fmp(row.period), max(generated, 0))))
        self.mismatches += _traced(found, ours)
        self._add_up(ours)

    def _add_up(self, ours: OurDay) -> None:
        self._fmps.append(ours.mean_fmp(None))
        for index, (row, sums) in enumerate(zip(self._undated, self._sums, strict=True)):
            if ours.has(row.table, row.subject):
                self._met.add(index)
            for at, column in enumerate(row.columns):
                if (value := ours.value(row.table, row.subject, None, column)) != ABSENT:
                    sums[at] = value + (0 if sums[at] == ABSENT else sums[at])

    def finish(self) -> None:
        for index, (row, sums) in enumerate(zip(self._undated, self._sums, strict=True)):
            if self._admits(row, index in self._met) and (figures := self._differing(row, sums)):
                self.mismatches.append(_mismatch(row, figures, sum(self._fmps) // len(self._fmps), 0))

    def _admits(self, row: TheirRow, is_ours: bool) -> bool:
        if not is_ours:
            self.strangers[row.subject or row.table] += 1
        return is_ours or not self._own_only

    def _differing(self, row: TheirRow, values: Sequence[int]) -> dict[str, Differing]:
        found = {}
        for column, theirs, ours in zip(row.columns, row.values, values, strict=True):
            known = 0 if ours == ABSENT else ours
            if theirs is None:
                self.blanks += bool(known)
                continue
            self.compared += 1
            scale = SCALES.get(column, 1)
            if (excess := theirs * scale - known) and abs(excess) > self._tolerance.of(column) * scale:
                found[column] = Differing(column, theirs, figure(column, ours))
        return found


def _mismatch(row: TheirRow, differing: dict[str, Differing], fmp: int, generated_kwh: int) -> Mismatch:
    figures = [differing[column] for column in in_order(differing)]
    priced = any(column in MONEY and value is not None for column, value in zip(row.columns, row.values, strict=True))
    if priced:
        amount = sum((found.excess for found in figures if found.column in MONEY), Decimal(0))
    elif energies := [found.excess for found in figures if found.column not in SCALES]:
        amount = energies[0] * fmp / MICRO
    else:
        parts = [differing[c].excess for c in (("fmp",) if "fmp" in differing else ("smp", "can")) if c in differing]
        amount = sum(parts, Decimal(0)) * generated_kwh
    where = row.table, row.subject or "", row.day, row.period
    return Mismatch(*where, figures[0].column, round_half_away(amount), not priced, figures, row.place)


def _traced(found: Sequence[tuple[TheirRow, Mismatch]], ours: OurDay) -> list[Mismatch]:
    """A difference in a payment may start in another of their tables: at a price, or at one of the plant's units."""
    nearby: dict[tuple[str, int | None], set[str]] = defaultdict(set)
    for mismatch in (mismatch for _, mismatch in found if mismatch.table in ("prices", "unit_periods")):
        owner = "" if mismatch.table == "prices" else ours.plant_of.get(mismatch.subject, mismatch.subject or "?")
        for period in (mismatch.period, None):
            nearby[owner, period].update(figure.column for figure in mismatch.figures)
    traced = []
    for row, mismatch in found:
        units = nearby[mismatch.subject, mismatch.period] if mismatch.table == "plant_periods" else set()
        differing = {figure.column for figure in mismatch.figures}
        given = {column for column, value in zip(row.columns, row.values, strict=True) if value is not None}
        start = start_of(differing, given - differing, nearby["", mismatch.period] | units)
        traced.append(mismatch._replace(starts_at=start))
    return traced
