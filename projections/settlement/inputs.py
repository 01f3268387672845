"""One day's facts as arrays, with a note of every one that is needed and not there."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain
from operator import attrgetter
from typing import Any, Literal, TypeVar

import numpy as np

from domain.errors import Refusal
from domain.exact import ABSENT, MICRO, Ints, Mask, rounded
from domain.facts.fact import Sheet
from domain.facts.published import PUBLISHED_TABLES
from domain.facts.series import Series
from domain.interpretations import Interpretations
from domain.market_time import Span, TradingDay
from domain.messages import Message
from domain.rulebooks import Rulebook
from projections.facts.in_force import Facts
from projections.facts.wording import fact_name
from projections.findings import Findings
from projections.findings import Incomplete as Incomplete
from projections.settlement import missing
from projections.settlement.operating_events import DayEvents
from projections.settlement.roster import Roster, rows_of

T = TypeVar("T")
FEW = 100  # with more subjects than this, reading a whole day is quicker than naming them
MARKET = ("",)  # the subjects of a figure that is the whole market's

_ESTIMATED = {
    "plant": Message("notice.plant_estimated", "A plant's figures rest on an estimated reading"),
    "buyer": Message("notice.buyer_estimated", "A buyer's figures rest on an estimated reading"),
    "customer": Message("notice.customer_estimated", "A customer's figures rest on an estimated reading"),
}


def complete_days(days: Iterable[date], work: Callable[[date], T], gaps: Findings) -> Iterator[T]:
    """What `work` gives for each day that has every fact it needs. What the other days lack is added to `gaps`."""
    for day in days:
        try:
            result = work(day)
        except Incomplete as incomplete:
            gaps.extend(incomplete.gaps)
        else:
            yield result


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
    def payer_ids(self) -> list[str]:
        return self.roster.payer_ids if self.rulebook.wholesale_buyers else []

    @property
    def interpretations(self) -> Interpretations:
        return self.roster.registry.interpretations(self.day.day)

    def series(self, table: type[Series], subjects: Sequence[str]) -> Ints:
        """A row for each subject, ABSENT where nothing is on record."""
        if not subjects and table in PUBLISHED_TABLES:
            return np.empty((0, self.day.periods), np.int64)
        if table not in self._read:
            self._read[table] = self.facts.sheets(table, Span.of_day(self.day.day))
        row = rows_of(subjects)
        sheets = [sheet for sheet in self._read[table] if sheet.subject in row]
        check_periods(sheets, self.day)
        return spread(sheets, "values", row, self.day.periods)

    def whole_kwh(self, table: type[Series], subjects: Sequence[str]) -> Ints:
        """A series of energy that is recorded in millionths, rounded."""
        stated = self.series(table, subjects)
        return np.where(stated == ABSENT, ABSENT, rounded(or_zero(stated), MICRO))

    def require(self, what: Message, subjects: Sequence[str], values: Ints, needed: Mask) -> Ints:
        """The values, with a gap noted wherever one is needed and absent. No result is given while there is a gap."""
        self.lacks_in(what, subjects, needed & (values == ABSENT))
        return or_zero(values)

    def require_price(self, what: Message, values: Ints, needed: Mask) -> Ints:
        self.gaps.flag_market(what, self.day.day, needed & (values == ABSENT))
        return or_zero(values)

    def parameter(self, name: str, subjects: Sequence[str], needed: Mask, scale: int = MICRO) -> Ints:
        values = self.roster.values(name, subjects, scale)
        for row in rows_where(needed & (values == ABSENT)):
            self.lacks(missing.parameter(name), subjects[row])
        return or_zero(values)

    def lacks(self, what: Message, subject: str = "") -> None:
        self.gaps.add(what, subject, self.day.day)

    def lacks_in(self, what: Message, subjects: Sequence[str], where: Mask) -> None:
        self.gaps.flag(what, subjects, self.day.day, where)

    def notice(self, message: Message, subjects: Sequence[str], where: Mask) -> None:
        self.notices.flag(message, subjects, self.day.day, where)

    def notice_day(self, message: Message, subject: str = "") -> None:
        self.notices.add(message, subject, self.day.day)

    def notice_estimates(
        self, kind: Literal["plant", "buyer", "customer"], subjects: Sequence[str], where: Mask
    ) -> None:
        self.notice(_ESTIMATED[kind], subjects, where)

    def stop_at_gaps(self) -> None:
        if self.gaps:
            raise Incomplete(self.gaps)


def check_periods(sheets: Sequence[Sheet], day: TradingDay) -> None:
    """A period length corrected afterwards can leave values that belong to no period. They must not just vanish."""
    stray = [fact_name(sheet, sheet.slots[-1]) for sheet in sheets if sheet.slots[-1] > day.periods]
    if stray:
        message = Message(
            "settle.stray_periods",
            "{day} has {periods} periods, but later ones are on record. Correct period_minutes or retract them.",
            day=day.day,
            periods=day.periods,
        )
        raise Refusal(message, stray)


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
        cells = chain.from_iterable(map(attrgetter(name), whole))
        values = np.fromiter(cells, np.int64, len(whole) * slots)
        matrix[[row[sheet.subject] for sheet in whole]] = values.reshape(-1, slots)
    return matrix


def or_zero(values: Ints) -> Ints:
    """For cells that are known not to be needed."""
    return np.where(values == ABSENT, 0, values)


def or_else(values: Ints, fallback: Ints | int) -> Ints:
    return np.where(values == ABSENT, fallback, values)


def rows_where(mask: Mask) -> list[int]:
    """The rows that are true in any period."""
    rows: list[int] = np.flatnonzero(mask.any(axis=1)).tolist()
    return rows
