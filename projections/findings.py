"""Notices and gaps, each tied to its subjects and periods, and grouped for a person to read."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from domain.errors import MissingFacts
from domain.exact import Mask

NAMED = 6  # how many subjects or days a line names before it counts the rest


class Finding(NamedTuple):
    message: str
    subject: str
    day: date | None
    periods: tuple[int, ...]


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
    return ", ".join(names[:shown]) + (f" and {len(names) - shown:,} more" if len(names) > shown else "")


def _when(found: Sequence[Finding]) -> str:
    days = runs(finding.day.toordinal() for finding in found if finding.day)
    spans = ["..".join(dict.fromkeys(str(date.fromordinal(end)) for end in ends)) for ends in days]
    if len(found) == 1 and found[0].periods:
        return f"{spans[0]} [{ranges(found[0].periods)}]"
    count = sum(len(finding.periods) for finding in found)
    return some_of(spans) + (f" ({count:,} periods)" if count else "")


class Findings:
    def __init__(self) -> None:
        self._found: dict[str, dict[tuple[str, date | None], set[int]]] = {}

    def add(self, message: str, subject: str = "", day: date | None = None, periods: Iterable[int] = ()) -> None:
        self._found.setdefault(message, {}).setdefault((subject, day), set()).update(periods)

    def flag(self, message: str, subjects: Sequence[str], day: date, where: Mask) -> None:
        """Adds the cells of a mask that has a row for each subject and a column for each period."""
        if where.any():
            for row in np.flatnonzero(where.any(axis=1)).tolist():
                self.add(message, subjects[row], day, (np.flatnonzero(where[row]) + 1).tolist())

    def flag_market(self, message: str, day: date, where: Mask) -> None:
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
        groups: dict[tuple[str, str], list[Finding]] = {}
        for finding in self:
            groups.setdefault((finding.message, finding.subject if by_subject else ""), []).append(finding)
        return groups.values()

    def lines(self, by_subject: bool = False) -> list[str]:
        """One line for each message, or for each message and subject."""
        lines = []
        for found in self._grouped(by_subject):
            subjects = some_of(sorted({finding.subject for finding in found} - {""}))
            place = " on ".join(part for part in (subjects, _when(found)) if part)
            lines.append(f"{found[0].message}: {place}" if place else found[0].message)
        return lines

    def refuse(self, doing: str) -> None:
        """Raises if there is anything here, taking each finding as a missing fact."""
        if self:
            lines = self.lines(by_subject=True)
            summary = f"Cannot {doing}: facts are missing. Import them and try again."
            raise MissingFacts(summary, lines if len(lines) <= 25 else self.lines())
