"""What the user says about files that do not say it themselves."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, Self

from api.readers.cells.convention import MARKS
from api.readers.cells.dates import Dates
from api.readers.cells.measures import FRACTION, Measure, measure_of
from api.readers.cells.words import Unreadable, excerpt
from api.readers.grid import Cell
from domain.errors import Refusal
from domain.facts.table_labels import either
from domain.messages import Message, Option, joined, label

MINUTES = ("30", "60")
STAMPS = ("start", "end")
_KINDS: dict[str, Any] = dict.fromkeys(("decimal", "encoding", "measure", "subject", "series", "stamps"), str) | {
    "date": str | datetime.date,
    "minutes": str | int,
}


@dataclass(frozen=True)
class ReadOptions:
    """For what a file does not settle by itself. What a file states wins, so one option serves a mixed folder."""

    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    measure: str | None = None  # the unit of numbers whose file states none, such as MWh
    subject: str | None = None  # whose values they are: a meter, a plant or a contract
    date: datetime.date | str | None = None  # the day of the first value
    series: str | None = None  # which column the values are, such as smp
    minutes: int | str | None = None  # how long each row of a bare column lasts
    stamps: str | None = None  # which end of its interval a time marks
    strict: bool = False  # an unknown column is refused
    by_file: Mapping[str, "ReadOptions"] = field(default_factory=dict, hash=False)  # these win over the rest

    def __post_init__(self) -> None:
        for name, kinds in _KINDS.items():
            if not isinstance(value := getattr(self, name), kinds | None):
                raise unfit_argument(name, value)
        if self.decimal is not None and self.decimal not in MARKS:
            raise Refusal(
                Message(
                    "option.decimal", "The decimal mark is point or comma, not {value!r}.", value=excerpt(self.decimal)
                )
            )
        if self.measure and (measure_of(self.measure) or FRACTION).base == FRACTION.base:
            raise _refusal("measure", self.measure, label("a unit such as kWh, MWh, kW, MW or đ/MWh"))
        if self.minutes and self.minutes not in (*MINUTES, *map(int, MINUTES)):
            raise _refusal("minutes", self.minutes, either(MINUTES))
        if self.stamps and self.stamps not in STAMPS:
            raise _refusal("stamps", self.stamps, either(STAMPS))
        if self.date:
            self._check_date()
        if not isinstance(self.by_file, Mapping) or not all(
            isinstance(own, ReadOptions) for own in self.by_file.values()
        ):
            raise Refusal(Message("option.by_file", "by_file takes ReadOptions by each file's name."))

    def _check_date(self) -> None:
        try:
            Dates().day(str(self.date))
        except Unreadable as fault:
            raise Refusal(joined([Option("date"), fault.cause], ": ")) from None

    def answering(self, answers: Iterable[tuple[str, str, str]]) -> Self:
        """With a form's answers: each is a question's file and option, and the text given. An empty one is none."""
        by_file = dict(self.by_file)
        for file, option, answer in answers:
            if option not in _PER_FILE:
                raise Refusal(Message("option.unknown", "There is no option {name!r}.", name=excerpt(option)))
            given: dict[str, Any] = {option: answer.strip() or None}
            by_file[file] = replace(by_file.get(file, NO_OPTIONS), **given)
        return replace(self, by_file=by_file)

    def for_file(self, name: str) -> Self:
        if not (own := self.by_file.get(name)):
            return self
        return replace(self, **{option: getattr(own, option) for option in _PER_FILE if getattr(own, option)})


def unfit_argument(argument: str, value: object) -> Refusal:
    unfit = Message("argument.unfit", "The argument {argument} cannot take a value of type {type}.")
    return Refusal(unfit.filled(argument=argument, type=type(value).__name__))


def _refusal(option: str, value: object, wanted: object) -> Refusal:
    return Refusal(
        Message(
            "option.unfit",
            "{option} takes {wanted}, not {value!r}.",
            option=Option(option),
            wanted=wanted,
            value=excerpt(str(value)),
        )
    )


NO_OPTIONS = ReadOptions()
_PER_FILE = [option.name for option in fields(ReadOptions) if option.name != "by_file"]


@dataclass
class GivenMeasure:
    """The unit given for numbers whose file states none, and what became of it in one file."""

    measure: Measure | None = None
    used_for: list[str] = field(default_factory=list)  # the headings that stated no unit
    denied_by: list[str] = field(default_factory=list)  # and those that stated another

    def instead_of(self, stated: Measure | None, own: Measure, title: Cell) -> Measure | None:
        if self.measure is None or self.measure.base != own.base:
            return stated
        if stated is None:
            self.used_for.append(excerpt(title))
        elif stated != self.measure:
            self.denied_by.append(excerpt(title))
        return stated or self.measure
