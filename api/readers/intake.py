"""What has been taken from one file so far."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from api.readers.cells import legacy_fonts
from api.readers.cells.convention import MARKS, decided_mark, likely_mark, thousands_notice
from api.readers.cells.dates import Dates
from api.readers.cells.measures import measure_of
from api.readers.cells.numbers import Numbers
from api.readers.cells.words import Unreadable, excerpt
from api.readers.grid import Cell, Grid, at_place
from api.readers.limits import MOST_PROBLEMS
from api.readers.options import GivenMeasure, ReadOptions
from api.readers.questions import Question, Unsaid
from api.readers.register import NOTHING_REGISTERED, Register
from domain.event import Source
from domain.facts.fact import Entry
from domain.facts.values import without_direction_controls
from domain.file_answers import FileQuestionAnswered
from domain.messages import Message, Option, Text, joined

NO_VALUES = Message("file.no_values", "it has no values to record.")
_REDIRECTED = Message(
    "cell.redirected",
    "{cell!r} had characters that change the direction of text. They were dropped, here and in any other cell.",
)
_LEGACY_FONT = Message(
    "cell.legacy_font", "{cell!r} seems to be typed in a TCVN3 (.VnTime) or VNI font, and would be printed so. {advice}"
)


@dataclass(frozen=True)
class LoggedOrder:
    name: str
    number: int
    plant: str = field(compare=False)
    unit: str = field(compare=False)
    source: Source = field(compare=False)
    start: datetime | None = None  # None if it was cancelled
    content: str = ""
    target_kw: int | None = None
    end: datetime | None = field(default=None, compare=False)
    stops: bool = False
    day: date | None = field(default=None, compare=False)  # known even if it was cancelled, where the row says


MentionKind = Literal["plant", "unit", "meter", "contract", "buyer"]


class Mention(NamedTuple):
    """Something that a file names, in the file's own words."""

    kind: MentionKind
    name: str
    plant: str = ""  # a unit's, if the file says


class TooManyProblems(Exception):
    pass


@dataclass
class Intake:
    numbers: Numbers
    options: ReadOptions
    register: Register  # as it stood before the import
    given: GivenMeasure = field(default_factory=GivenMeasure)
    dates: Dates = field(default_factory=Dates)
    entries: list[Entry] = field(default_factory=list)
    orders: list[LoggedOrder] = field(default_factory=list)
    waiting: list[Callable[[Register], None]] = field(default_factory=list)
    """What can be finished only when every file's registrations and parameters are known."""
    mentions: list[Mention] = field(default_factory=list)  # of what is waiting
    notices: list[Text] = field(default_factory=list)
    problems: list[Text] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    used_options: set[str] = field(default_factory=set)
    answers: list[FileQuestionAnswered] = field(default_factory=list)  # those of them that are worth remembering
    doubtful_text: dict[Message, str] = field(default_factory=dict)  # the first cell with each kind of doubt

    def problem(self, place: Text, cause: Text | Unreadable) -> None:
        self.problems.append(at_place(place, cause.cause if isinstance(cause, Unreadable) else cause))
        if len(self.problems) >= MOST_PROBLEMS:
            raise TooManyProblems

    def notice(self, place: Text, text: Text) -> None:
        self.notices.append(at_place(place, text))

    def ignore_column(self, place: Text, why: Message, hint: Message | None = None) -> None:
        if self.options.strict:
            refused = Message("column.refused", "{why}, which {option} refuses.", why=why, option=Option("strict"))
            self.problem(place, joined([refused, hint]))
        else:
            ignored = Message("column.ignored", "{why}, and was ignored.", why=why)
            self.notice(place, joined([ignored, hint]))

    def look_over(self, cell: Cell) -> None:
        """For text that will be recorded as it is spelt."""
        if isinstance(cell, str) and not cell.isascii():
            if without_direction_controls(cell) != cell:
                self.doubtful_text.setdefault(_REDIRECTED, excerpt(cell))
            if legacy_fonts.is_in_legacy_font(cell):
                self.doubtful_text.setdefault(_LEGACY_FONT.filled(advice=legacy_fonts.ADVICE), excerpt(cell))

    @contextmanager
    def at(self, grid: Grid, row: int | None = None, column: Text = "") -> Iterator[None]:
        """Turns an unreadable cell into a problem at this place, and goes on after the block."""
        try:
            yield
        except Unreadable as fault:
            self.problem(grid.place(row, column or fault.column), fault.cause)

    @contextmanager
    def up_to_the_limit(self) -> Iterator[None]:
        try:
            yield
        except TooManyProblems:
            self.problems.append(
                Message(
                    "file.too_many_problems", "Reading stopped after {most} problems in one file.", most=MOST_PROBLEMS
                )
            )


def under_one_convention(
    grids: Sequence[Grid], options: ReadOptions, read: Callable[[Intake], None], register: Register = NOTHING_REGISTERED
) -> Intake:
    """Reads with the likelier decimal mark, and once more if the file turns out to use the other."""
    chosen = MARKS.get(options.decimal or "")
    intake = _attempt(Numbers(likely_mark(grids, chosen)), options, read, register)
    try:
        mark = decided_mark(intake.numbers, grids, chosen)
    except Unsaid as unsaid:  # asked together with the file's other questions
        asked = intake.problems if intake.questions else []
        raise Unsaid(unsaid.message, asked, [*unsaid.questions, *intake.questions]) from None
    if mark != intake.numbers.mark and intake.numbers.doubts:
        intake = _attempt(Numbers(mark), options, read, register)
    intake.notices += thousands_notice(intake.numbers, grids)
    for assumption in _assumptions(intake):
        intake.notice(grids[0].source.file, assumption)
    return intake


def _attempt(numbers: Numbers, options: ReadOptions, read: Callable[[Intake], None], register: Register) -> Intake:
    intake = Intake(numbers, options, register, GivenMeasure(measure_of(options.measure) if options.measure else None))
    with intake.up_to_the_limit():
        read(intake)
    return intake


def _assumptions(intake: Intake) -> Iterator[Message]:
    if intake.dates.doubt and not intake.dates.shows_day_first:
        cell, day = intake.dates.doubt
        yield Message(
            "date.day_first",
            "dates were read day first, so {cell!r} is {number} {day:%B %Y}.",
            cell=excerpt(cell),
            number=day.day,
            day=day,
        )
    for heading in dict.fromkeys(intake.given.used_for):
        yield Message(
            "measure.used",
            "{heading!r} was read in {measure}, as {option} says.",
            heading=heading,
            measure=intake.options.measure,
            option=Option("measure"),
        )
    for doubt, text in intake.doubtful_text.items():
        yield doubt.filled(cell=text)
