"""What reading one file has found so far."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from api.readers.cells.convention import MARKS, decided_mark, likely_mark, thousands_notice
from api.readers.cells.dates import Dates
from api.readers.cells.numbers import Numbers
from api.readers.cells.words import Unreadable, quoted
from api.readers.grid import Grid
from api.readers.limits import MOST_PROBLEMS
from domain.errors import Refusal
from domain.facts.fact import Entry

if TYPE_CHECKING:
    from api.readers.forms.dispatch_log import LoggedOrder
    from api.readers.forms.register import Register


@dataclass(frozen=True)
class ReadOptions:
    """For what a file does not settle by itself."""

    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None and self.decimal not in MARKS:
            raise Refusal(f"The decimal mark is point or comma, not {quoted(str(self.decimal))}.")


class TooManyProblems(Exception):
    pass


@dataclass
class Reading:
    numbers: Numbers
    dates: Dates = field(default_factory=Dates)
    entries: list[Entry] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    orders: list["LoggedOrder"] = field(default_factory=list)
    waiting: list[Callable[["Register"], list[Entry]]] = field(default_factory=list)
    """What can be finished only when every file's registrations and parameters are known."""

    def problem(self, place: str, cause: object) -> None:
        self.problems.append(f"{place}: {cause}" + ("" if str(cause).endswith((".", "?")) else "."))
        if len(self.problems) >= MOST_PROBLEMS:
            raise TooManyProblems

    def notice(self, place: str, text: str) -> None:
        self.notices.append(f"{place}: {text}")

    @contextmanager
    def at(self, grid: Grid, row: int | None = None, column: str = "") -> Iterator[None]:
        """Turns an unreadable cell into a problem at this place, and goes on after the block."""
        try:
            yield
        except Unreadable as cause:
            self.problem(grid.place(row, column), cause)


def under_one_convention(grids: Sequence[Grid], options: ReadOptions, read: Callable[[Reading], None]) -> Reading:
    """Reads with the likelier decimal mark, and once more if the file turns out to use the other."""
    chosen = MARKS.get(options.decimal or "")
    reading = _attempt(Numbers(likely_mark(grids, chosen)), read)
    mark = decided_mark(reading.numbers, grids, chosen)
    if mark != reading.numbers.mark and reading.numbers.doubts:
        reading = _attempt(Numbers(mark), read)
    reading.notices += thousands_notice(reading.numbers, grids)
    if reading.dates.doubt and not reading.dates.shows_day_first:
        cell, day = reading.dates.doubt
        reading.notice(grids[0].source.file, f"dates were read day first, so {quoted(cell)} is {day.day} {day:%B %Y}.")
    return reading


def _attempt(numbers: Numbers, read: Callable[[Reading], None]) -> Reading:
    reading = Reading(numbers)
    try:
        read(reading)
    except TooManyProblems:
        reading.problems.append(f"Reading stopped after {MOST_PROBLEMS} problems in one file.")
    return reading
