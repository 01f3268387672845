"""One day's facts as arrays, with a note of every one that is needed and not there."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np

from domain.errors import Refusal
from domain.exact import ABSENT, MICRO, Ints, Mask
from domain.facts.fact import Sheet
from domain.facts.series import Series
from domain.interpretations import Interpretations
from domain.market_time import Span, TradingDay
from domain.rulebooks import Rulebook
from projections.facts.in_force import Facts
from projections.facts.wording import fact_name
from projections.findings import Findings
from projections.settlement.operating_events import DayEvents
from projections.settlement.roster import Roster, rows_of

FEW = 100  # with more subjects than this, reading a whole day is quicker than naming them


def check_periods(sheets: Sequence[Sheet], day: TradingDay) -> None:
    """A period length corrected afterwards can leave values that belong to no period. They must not just vanish."""
    if stray := [fact_name(sheet, sheet.slots[-1]) for sheet in sheets if sheet.slots[-1] > day.periods]:
        summary = f"{day.day} has {day.periods} periods, but later ones are on record."
        raise Refusal(f"{summary} Correct period_minutes or retract them.", stray)


def spread(sheets: Sequence[Sheet], name: str, row: dict[str, int], slots: int) -> Ints:
    """One of the sheets' columns as a matrix with a row for each subject, ABSENT where there is no value."""
    matrix = np.full((len(row), slots), ABSENT, np.int64)
    whole: list[Any] = []
    for sheet in sheets:
        if len(sheet.slots) == slots:
            whole.append(sheet)
        else:
            matrix[row[sheet.subject], np.array(sheet.slots) - 1] = getattr(sheet, name)
    if whole:
        values = np.fromiter(chain.from_iterable(map(attrgetter(name), whole)), np.int64, len(whole) * slots)
        matrix[[row[sheet.subject] for sheet in whole]] = values.reshape(-1, slots)
    return matrix


def or_zero(values: Ints) -> Ints:
    """For cells that are known not to be needed."""
    return np.where(values == ABSENT, 0, values)


@dataclass(frozen=True)
class Inputs:
    facts: Facts
    day: TradingDay
    rulebook: Rulebook
    roster: Roster
    events: DayEvents
    notices: Findings = field(default_factory=Findings)
    gaps: Findings = field(default_factory=Findings)
    _read: dict[type[Series], list[Series]] = field(default_factory=dict)

    @property
    def buyer_ids(self) -> list[str]:
        return self.roster.buyer_ids if self.rulebook.wholesale_buyers else []

    @property
    def interpretations(self) -> Interpretations:
        return self.roster.registry.interpretations(self.day.day)

    def series(self, table: type[Series], subjects: Sequence[str]) -> Ints:
        row = rows_of(subjects)
        if table not in self._read:
            self._read[table] = self.facts.sheets(table, Span.of_day(self.day.day))
        sheets = [sheet for sheet in self._read[table] if sheet.subject in row]
        check_periods(sheets, self.day)
        return spread(sheets, "values", row, self.day.periods)

    def require(self, what: str, subjects: Sequence[str], values: Ints, needed: Mask) -> Ints:
        """The values, with a gap noted wherever one is needed and absent. No result is given while there is a gap."""
        self.gaps.flag(what, subjects, self.day.day, needed & (values == ABSENT))
        return or_zero(values)

    def require_price(self, what: str, values: Ints, needed: Mask) -> Ints:
        self.gaps.flag_market(what, self.day.day, needed & (values == ABSENT))
        return or_zero(values)

    def parameter(self, name: str, subjects: Sequence[str], needed: Mask, scale: int = MICRO) -> Ints:
        values = self.roster.values(name, subjects, scale)
        for row in np.flatnonzero(needed.any(axis=1) & (values[:, 0] == ABSENT)).tolist():
            self.gaps.add(f"parameter {name}", subjects[row], self.day.day)
        return or_zero(values)

    def notice(self, message: str, subjects: Sequence[str], where: Mask) -> None:
        self.notices.flag(message, subjects, self.day.day, where)

    def notice_estimates(self, kind: str, subjects: Sequence[str], where: Mask) -> None:
        self.notice(f"A {kind}'s figures rest on an estimated reading", subjects, where)

    def stop_at_gaps(self) -> None:
        if self.gaps:
            raise Incomplete(self.gaps)


class Incomplete(Exception):
    """A day cannot be worked any further. The span goes on, so that the user learns of every gap at once."""

    def __init__(self, gaps: Findings) -> None:
        self.gaps = gaps
