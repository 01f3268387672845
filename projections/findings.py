"""Notices and gaps, each tied to its subjects and periods, and grouped for a person to read."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from domain.errors import MissingFacts
from domain.exact import Mask
from domain.messages import NAMED, Message, Text, joined, verbatim
from domain.messages import some_of as first_of

MOST_LINES_BY_SUBJECT = 25


class Wanted(NamedTuple):
    """Where a missing fact is to be recorded."""

    table: str
    field: str  # the parameter's name, or the column; empty where whole rows are wanted


def wanted_in(table: str, message: Message, field: str = "") -> Message:
    """The name of a missing fact, which also says as data where it belongs."""
    return message.filled(table=table, field=field)


class Finding(NamedTuple):
    message: Text
    subject: str
    day: date | None
    periods: tuple[int, ...]

    @property
    def wanted(self) -> Wanted | None:
        values = self.message.values if isinstance(self.message, Message) else {}
        return Wanted(str(values["table"]), str(values["field"])) if {"table", "field"} <= values.keys() else None


class Incomplete(Exception):
    """Work that lacks facts. `complete_days` catches this, so that the user learns of every day's gaps at once."""

    def __init__(self, gaps: "Findings") -> None:
        self.gaps = gaps


def gaps_behind(refusal: MissingFacts) -> list[Finding]:
    """Each missing fact whole, with its subject, day and periods, so that a form can ask for it."""
    return list(refusal.__cause__.gaps) if isinstance(refusal.__cause__, Incomplete) else []


def runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each stretch of consecutive numbers."""
    stretches: list[tuple[int, int]] = []
    for number in sorted(set(numbers)):
        if stretches and stretches[-1][1] == number - 1:
            stretches[-1] = stretches[-1][0], number
        else:
            stretches.append((number, number))
    return stretches


def ranges(numbers: Iterable[int]) -> str:
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs(numbers))


def some_of(names: Sequence[str], shown: int = NAMED) -> str:
    return str(first_of(names, shown))


def _when(found: Sequence[Finding]) -> Message | None:
    days = runs(finding.day.toordinal() for finding in found if finding.day)
    spans = [joined(dict.fromkeys(map(date.fromordinal, ends)), "..") for ends in days]
    if not spans:
        return None
    if len(found) == 1 and found[0].periods:
        return joined([spans[0], f"[{ranges(found[0].periods)}]"])
    if count := sum(len(finding.periods) for finding in found):
        return Message("finding.days", "{days} ({count:,} periods)", days=first_of(spans), count=count)
    return first_of(spans)


def _line(found: Sequence[Finding]) -> Message:
    what = found[0].message
    when = _when(found)
    subjects = sorted({finding.subject for finding in found} - {""})
    if subjects and when:
        where = first_of(subjects)
        return Message("finding.placed", "{what}: {subjects} on {days}", what=what, subjects=where, days=when)
    if place := first_of(subjects) if subjects else when:
        return joined([what, place], ": ")
    return verbatim(what)


class Findings:
    def __init__(self) -> None:
        self._found: dict[Text, dict[tuple[str, date | None], set[int]]] = {}

    def add(self, message: Text, subject: str = "", day: date | None = None, periods: Iterable[int] = ()) -> None:
        self._found.setdefault(message, {}).setdefault((subject, day), set()).update(periods)

    def flag(self, message: Text, subjects: Sequence[str], day: date, where: Mask) -> None:
        """Adds the cells of a mask that has a row for each subject and a column for each period."""
        if where.any():
            for row in np.flatnonzero(where.any(axis=1)).tolist():
                self.add(message, subjects[row], day, (np.flatnonzero(where[row]) + 1).tolist())

    def flag_market(self, message: Text, day: date, where: Mask) -> None:
        self.flag(message, [""], day, where[None])

    def extend(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            self.add(*finding)

    def __bool__(self) -> bool:
        return bool(self._found)

    def __iter__(self) -> Iterator[Finding]:
        for message, places in self._found.items():
            for (subject, day), periods in places.items():
                yield Finding(message, subject, day, tuple(sorted(periods)))

    def _grouped(self, by_subject: bool) -> Iterable[list[Finding]]:
        groups: dict[tuple[Text, str], list[Finding]] = {}
        for finding in self:
            groups.setdefault((finding.message, finding.subject if by_subject else ""), []).append(finding)
        return groups.values()

    def messages(self, by_subject: bool = False) -> list[Message]:
        """One for each message, or for each message and subject."""
        return [_line(found) for found in self._grouped(by_subject)]

    def lines(self, by_subject: bool = False) -> list[str]:
        """In English, for scripts."""
        return [str(message) for message in self.messages(by_subject)]

    def refuse(self, doing: Text) -> None:
        """Raises if there is anything here, taking each finding as a missing fact."""
        if self:
            lines = self.messages(by_subject=True)
            summary = Message("facts.missing", "Cannot {doing}: facts are missing. Import them and try again.")
            details = lines if len(lines) <= MOST_LINES_BY_SUBJECT else self.messages()
            raise MissingFacts(summary.filled(doing=doing), details) from Incomplete(self)
