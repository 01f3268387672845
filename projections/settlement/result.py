"""What is kept of a settled day. It is plain data and holds no reader, so it can be stored or sent."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from projections.findings import Finding
from projections.settlement.day import SettledDay
from projections.settlement.retail import Retail
from projections.settlement.tables import DayTable, day_tables, digest_of
from projections.settlement.totals import DayTotals, day_totals


@dataclass(frozen=True)
class DayResult:
    totals: DayTotals
    tables: Mapping[str, DayTable]  # empty unless asked for, so that memory does not grow with a span
    digest: str  # of every period's figures; empty unless asked for
    notices: tuple[Finding, ...]

    @property
    def day(self) -> date:
        return self.totals.day


def day_result(day: SettledDay, retail: Retail, *, tables: bool = False, digest: bool = False) -> DayResult:
    """Raises Incomplete if a charge lacks one of its parties."""
    totals = day_totals(day, retail)
    all_tables = day_tables(day) if tables or digest else {}
    return DayResult(
        totals=totals,
        tables=all_tables if tables else {},
        digest=digest_of(all_tables) if digest else "",
        notices=tuple(day.inputs.notices),
    )
