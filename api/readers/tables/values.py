"""Reads a cell as its column's kind of value."""

import re
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from api.layouts.inputs import Column
from api.layouts.inputs.measures import measure_named
from api.readers.cells.choices import read_choice
from api.readers.cells.dates import read_clock
from api.readers.cells.measures import Measure
from api.readers.cells.words import DASHES, Unreadable, excerpt, plain_words, read_flag, read_text, text_of
from api.readers.grid import Cell
from api.readers.intake import Intake
from domain.facts.parameters import PARAMETERS
from domain.facts.values import canonical
from domain.market_time import INTERVALS
from domain.messages import Message

EMPTY = Message("cell.empty", "it is empty, and a value is needed.")
_SLOTS = re.compile(r"(?:ck ?|chu ky )?([0-9]{1,4})(?:[.,]0{1,2})?(?: ?(?:[-–—]|\.\.) ?([0-9]{1,4}))?")
_LABELLED = re.compile(r"(.+?) ?[\[(] ?(\d\d?)[:h](\d\d) ?[-–—] ?(\d\d?)[:h](\d\d) ?[\])]")
_LIKE_A_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d+|\d+-([a-z]{3}|thg ?\d+)|([a-z]{3}|thg ?\d+)-\d+|\d{5}")
DAY_MINUTES = 24 * 60


def is_empty(cell: Cell, column: Column) -> bool:
    """A dash is the accountant's zero among numbers, and nothing anywhere else."""
    text = text_of(cell)
    return not text or (text in DASHES and column.may_be_empty and column.kind not in ("number", "integer"))


def read_value(cell: Cell, column: Column, measure: Measure | None, intake: Intake) -> Any:
    match column.kind:
        case "number":
            intake.numbers.learn_from(column.name, cell)
            return intake.numbers.read(cell, measure)
        case "integer":
            return intake.numbers.scaled(cell, measure, 0)
        case "day" | "moment" | "month":
            return getattr(intake.dates, column.kind)(cell)
        case "clock":
            return read_clock(cell)
        case "flag":
            return read_flag(cell)
        case "choice":
            return read_choice(cell, column.choices)
    intake.look_over(cell)
    return _tax_code(cell) if column.name == "tax_code" else read_text(cell)


def read_slots(cell: Cell) -> tuple[int, int]:
    """The first and last of a period or interval, or of a range of them. A label may follow: 40 [19:30-20:00]."""
    text = plain_words(cell)
    if labelled := _LABELLED.fullmatch(text):
        text = labelled[1]
    if re.fullmatch(r"[0-9]([.,][0-9]+)?e\+0?[01]", text):
        text = canonical(Decimal(text.replace(",", ".")))
    if not (found := _SLOTS.fullmatch(text)):
        if _LIKE_A_DATE.fullmatch(text):
            raise Unreadable(
                Message(
                    "period.like_date",
                    "{cell!r} is not a period: a spreadsheet may have turned a range such "
                    "as 1-12 into a date. Format the column as Text.",
                    cell=excerpt(cell),
                )
            )
        raise Unreadable(
            Message("period.unreadable", "{cell!r} is not a number or a range such as 1-48.", cell=excerpt(cell))
        )
    first = int(found[1])
    last = int(found[2] or found[1])
    if not 1 <= first <= last <= INTERVALS:
        raise Unreadable(
            Message(
                "period.out_of_range",
                "{cell!r} must run forwards between 1 and {last}.",
                cell=excerpt(cell),
                last=INTERVALS,
            )
        )
    return first, last


def labelled_minutes(cell: Cell) -> int:
    """How long a period lasts by the times in its label; 0 if it has none."""
    if not (labelled := _LABELLED.fullmatch(plain_words(cell))):
        return 0
    first, last = read_slots(cell)
    start = int(labelled[2]) * 60 + int(labelled[3])
    end = int(labelled[4]) * 60 + int(labelled[5]) or DAY_MINUTES
    for minutes in (30, 60):
        if start == (first - 1) * minutes and end in (last * minutes, last * minutes - 1):
            return minutes
    raise Unreadable(
        Message(
            "period.other_times",
            "the times in {cell!r} are not those of its period. Mend the number or the times.",
            cell=excerpt(cell),
        )
    )


def read_parameter(name: str, cell: Cell, intake: Intake) -> str:
    parameter = PARAMETERS[name]
    if parameter.numeric:
        intake.numbers.learn_from(name, cell)
        return canonical(intake.numbers.read(cell, measure_named(name)))
    if get_origin(parameter.values) is not Literal:
        return read_text(cell)
    choices = get_args(parameter.values)
    return ("yes" if read_flag(cell) else "no") if set(choices) == {"yes", "no"} else read_choice(cell, choices)


def _tax_code(cell: Cell) -> str:
    """It has ten digits, or thirteen for a branch, and is printed on invoices."""
    text = read_text(cell)
    if re.fullmatch(r"[1-9][0-9]{8}", text):
        raise Unreadable(
            Message(
                "cell.tax_code",
                "{cell} has nine digits: a spreadsheet may have stripped the leading zero. "
                "Format the column as Text and type the code again.",
                cell=text,
            )
        )
    return text
