"""Our side of a reconciliation: a day's figures, cell by cell or summed as theirs are."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from domain.exact import ABSENT, Ints
from projections.reconcile.results import TheirRow
from projections.settlement.inputs import or_zero
from projections.settlement.tables import PRICES, DayTable


@dataclass
class OurDay:
    day: date
    tables: Mapping[str, DayTable]
    plant_of: Mapping[str, str] = field(default_factory=dict)  # by unit

    def __post_init__(self) -> None:
        self._rows = {name: {s: at for at, s in enumerate(table.subjects)} for name, table in self.tables.items()}

    def has(self, table: str, subject: str | None) -> bool:
        rows = self._rows.get(table, ())
        return bool(rows) if subject is None else subject in rows

    def values(self, row: TheirRow) -> list[int]:
        at = self._rows.get(row.table, {}).get(row.subject or "")
        period = row.period
        if at is not None and period and period > 0:  # nearly every row, so it is worth the short way
            columns = self.tables[row.table].columns
            with suppress(KeyError, IndexError):
                return [columns[column].item(at, period - 1) for column in row.columns]
        return [self.value(row.table, row.subject, period, column) for column in row.columns]

    def value(self, table: str, subject: str | None, period: int | None, column: str) -> int:
        """Scaled as in the table, and ABSENT if we have none. A price may stand in any table's row."""
        table, subject = ("prices", "") if column in PRICES else (table, subject)
        if table not in self.tables or not self.has(table, subject):
            return ABSENT
        cells: Ints = self.tables[table].columns[column]
        if period is not None and not 1 <= period <= cells.shape[1]:
            return ABSENT
        if subject is not None and period is not None:
            return int(cells[self._rows[table][subject], period - 1])
        cells = cells if subject is None else cells[self._rows[table][subject]]
        cells = cells if period is None else cells[..., period - 1]
        return int(or_zero(cells).sum()) if (cells != ABSENT).any() else ABSENT

    def mean_fmp(self, period: int | None) -> int:
        if "prices" not in self.tables:
            return 0
        periods = 1 if period else self.tables["prices"].columns["fmp"].shape[1]
        return max(self.value("prices", "", period, "fmp"), 0) // periods
