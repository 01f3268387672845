"""How a task's arguments are described, and how what a person types becomes their values."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from inspect import Parameter
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from api.tasks.files import Output, SentFile, Writes
from domain.errors import Refusal
from domain.messages import Message, Option

MOST_LETTERS = 10_000
MOST_NUMBER = 2**53
_WHOLE_DONG = re.compile(r"-?([0-9]{1,20}|[1-9][0-9]{0,2}([., _])[0-9]{3}(\2[0-9]{3}){0,5})")
_YEARS = range(1990, 2100)


@dataclass(frozen=True)
class Argument:
    """Stands beside a parameter's type, in `Annotated`."""

    title: Message
    help: Message | None = None
    metavar: str = ""
    positional: bool = False  # on the command line
    flags: tuple[str, ...] = ()  # where they are not made from the parameter's name
    alias: str = ""  # its flag and its HTTP parameter, where that is a word that Python keeps for itself
    parse: Callable[[str], Any] | None = None  # where the type alone does not say how
    widget: Literal["", "party", "invoice", "span", "month", "long", "hidden"] = ""
    writes: Writes | None = None  # of an `Output`
    only_local: bool = False  # the command line alone offers it


@dataclass(frozen=True)
class Field:
    """One argument of one task."""

    name: str
    type: Any
    many: bool
    default: Any
    about: Argument

    @classmethod
    def of(cls, parameter: Parameter) -> "Field":
        kind, about = get_args(parameter.annotation)[:2]
        if get_origin(kind) in (Union, UnionType):
            (kind,) = (each for each in get_args(kind) if each is not NoneType)
        many = get_origin(kind) is list
        return cls(parameter.name, get_args(kind)[0] if many else kind, many, parameter.default, about)

    @property
    def required(self) -> bool:
        return self.default is Parameter.empty

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    @property
    def is_file(self) -> bool:
        return self.type is SentFile

    @property
    def is_output(self) -> bool:
        return self.type is Output

    def value(self, given: object) -> Any:
        """`given` is text, or a value that a door has already decoded."""
        if given is None or given == []:
            if self.required:
                raise Refusal(Message("argument.missing", "Give {option}.", option=Option(self.name)))
            return self.default
        if self.many and isinstance(given, list):
            return [self._one(each) for each in given]
        return self._one(given)

    def _one(self, given: object) -> Any:
        if not isinstance(given, str):
            return given
        if given.replace("-", "_") in self.choices:
            return given.replace("-", "_")
        if self.choices and given not in self.choices:
            wrong = Message("argument.no_choice", "{text!r} is not a choice for {option}. Choose from {choices}.")
            raise Refusal(wrong.filled(text=given[:60], option=self.about.title, choices=self.choices))
        if len(given) > MOST_LETTERS:
            long = Message("argument.too_long", "Keep {option} to {most:,} characters.", most=MOST_LETTERS, option="")
            raise Refusal(long.filled(option=Option(self.name)))
        parse = self.about.parse or _PARSERS.get(self.type)
        return parse(given) if parse else given


def parse_day(text: str) -> date:
    for form in ("%Y-%m-%d", "%d/%m/%Y"):
        with suppress(ValueError):
            if (day := datetime.strptime(text.strip(), form).date()).year in _YEARS:
                return day
    wrong = Message("argument.not_a_day", "{text!r} is not a date from 1990 to 2099. Write 2026-10-05 or 05/10/2026.")
    raise Refusal(wrong.filled(text=text[:60]))


def parse_dong(text: str) -> int:
    """Đồng have no decimals, so a point or a comma before three digits can only group thousands."""
    if not _WHOLE_DONG.fullmatch(text.strip()):
        wrong = Message("argument.not_dong", "{text!r} is not a whole number of đồng. Write 1250000 or 1.250.000.")
        raise Refusal(wrong.filled(text=text[:60]))
    return int(re.sub(r"[., _]", "", text.strip()))


def parse_whole(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,15}", text.strip()):
        raise Refusal(Message("argument.not_whole", "{text!r} is not a whole number, such as 12.", text=text[:60]))
    return int(text)


def parse_decimal(text: str) -> Decimal:
    """One mark before three digits could be either a decimal mark or a group's, so it is refused."""
    number = text.strip()
    in_doubt = re.fullmatch(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}", number)
    if in_doubt or not re.fullmatch(r"-?[0-9]{1,15}([.,][0-9]{1,9})?", number):
        wrong = Message(
            "argument.not_a_number",
            "{text!r} is not a number that reads only one way. Write 1250.5, with no groups; write 1.250 as 1.2500.",
        )
        raise Refusal(wrong.filled(text=text[:60]))
    return Decimal(number.replace(",", "."))


def iso(text: str) -> str:
    """Days and months as they are written in Vietnam, 05/10/2026 and 10/2026, in the form that the ledger takes."""
    text = re.sub(r"\b([0-9]{1,2})/([0-9]{1,2})/([0-9]{4})", lambda d: f"{d[3]}-{d[2]:0>2}-{d[1]:0>2}", text.strip())
    return re.sub(r"^([0-9]{1,2})/([0-9]{4})$", lambda month: f"{month[2]}-{month[1]:0>2}", text)


_PARSERS: dict[type, Callable[[str], Any]] = {date: parse_day, int: parse_whole, Decimal: parse_decimal}
