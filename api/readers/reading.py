"""What reading one file has found so far."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from api.readers.cells import legacy_fonts
from api.readers.cells.convention import MARKS, decided_mark, likely_mark, thousands_notice
from api.readers.cells.dates import Dates
from api.readers.cells.measures import FRACTION, Measure, measure_of
from api.readers.cells.numbers import Numbers
from api.readers.cells.words import Unreadable, quoted
from api.readers.grid import Cell, Grid
from api.readers.limits import MOST_PROBLEMS
from domain.errors import Refusal
from domain.facts.fact import Entry
from domain.facts.values import without_direction_controls

if TYPE_CHECKING:
    from api.readers.forms.dispatch_log import LoggedOrder
    from api.readers.forms.register import Register

_REDIRECTED = "had characters that change the direction of text. They were dropped, here and in any other cell."
_LEGACY_FONT = f"seems to be typed in a TCVN3 (.VnTime) or VNI font, and would be printed so. {legacy_fonts.ADVICE}."


@dataclass(frozen=True)
class ReadOptions:
    """For what a file does not settle by itself."""

    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    measure: str | None = None  # the unit of numbers whose file states none, such as MWh

    def __post_init__(self) -> None:
        if self.decimal is not None and self.decimal not in MARKS:
            raise Refusal(f"The decimal mark is point or comma, not {quoted(str(self.decimal))}.")
        if self.measure and ((measure := measure_of(self.measure)) is None or measure.base == FRACTION.base):
            raise Refusal(f"--measure takes a unit such as kWh, MWh, kW, MW or đ/MWh, not {quoted(self.measure)}.")


@dataclass
class GivenMeasure:
    """The unit given for numbers whose file states none, and what became of it in one file."""

    measure: Measure | None = None
    used_for: list[str] = field(default_factory=list)  # the headings that stated no unit
    denied_by: list[str] = field(default_factory=list)  # and those that stated another

    def instead_of(self, stated: Measure | None, own: Measure, title: Cell) -> Measure | None:
        """A unit that the file states wins, so that one option serves a mixed folder."""
        if self.measure is None or self.measure.base != own.base:
            return stated
        if stated is None:
            self.used_for.append(quoted(title))
        elif stated != self.measure:
            self.denied_by.append(quoted(title))
        return stated or self.measure


class TooManyProblems(Exception):
    pass


@dataclass
class Reading:
    numbers: Numbers
    given: GivenMeasure = field(default_factory=GivenMeasure)
    dates: Dates = field(default_factory=Dates)
    entries: list[Entry] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    orders: list["LoggedOrder"] = field(default_factory=list)
    waiting: list[Callable[["Register"], list[Entry]]] = field(default_factory=list)
    """What can be finished only when every file's registrations and parameters are known."""
    doubtful_text: dict[str, str] = field(default_factory=dict)  # the first cell with each kind of doubt

    def problem(self, place: str, cause: object) -> None:
        self.problems.append(f"{place}: {cause}" + ("" if str(cause).endswith((".", "?")) else "."))
        if len(self.problems) >= MOST_PROBLEMS:
            raise TooManyProblems

    def notice(self, place: str, text: str) -> None:
        self.notices.append(f"{place}: {text}")

    def look_over(self, cell: Cell) -> None:
        """For text that will be recorded as it is spelt."""
        if isinstance(cell, str) and not cell.isascii():
            if without_direction_controls(cell) != cell:
                self.doubtful_text.setdefault(_REDIRECTED, quoted(cell))
            if legacy_fonts.is_in_legacy_font(cell):
                self.doubtful_text.setdefault(_LEGACY_FONT, quoted(cell))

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
    reading = _attempt(Numbers(likely_mark(grids, chosen)), options, read)
    mark = decided_mark(reading.numbers, grids, chosen)
    if mark != reading.numbers.mark and reading.numbers.doubts:
        reading = _attempt(Numbers(mark), options, read)
    reading.notices += thousands_notice(reading.numbers, grids)
    if reading.dates.doubt and not reading.dates.shows_day_first:
        cell, day = reading.dates.doubt
        reading.notice(grids[0].source.file, f"dates were read day first, so {quoted(cell)} is {day.day} {day:%B %Y}.")
    if titles := ", ".join(dict.fromkeys(reading.given.used_for)):
        reading.notice(grids[0].source.file, f"{titles} was read in {options.measure}, as --measure says.")
    for doubt, cell in reading.doubtful_text.items():
        reading.notice(grids[0].source.file, f"{cell} {doubt}")
    return reading


def _attempt(numbers: Numbers, options: ReadOptions, read: Callable[[Reading], None]) -> Reading:
    reading = Reading(numbers, GivenMeasure(measure_of(options.measure) if options.measure else None))
    try:
        read(reading)
    except TooManyProblems:
        reading.problems.append(f"Reading stopped after {MOST_PROBLEMS} problems in one file.")
    return reading
