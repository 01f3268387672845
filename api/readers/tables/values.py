"""Reads a cell as its column's kind of value."""

import re
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from api.layouts.inputs import Column
from api.layouts.inputs.measures import measure_named
from api.readers.cells.dates import read_clock
from api.readers.cells.measures import Measure
from api.readers.cells.words import DASHES, Unreadable, plain_words, quoted, read_choice, read_flag, read_text, text_of
from api.readers.grid import Cell
from api.readers.reading import Reading
from domain.facts.parameters import PARAMETERS
from domain.facts.values import canonical
from domain.market_time import INTERVALS

EMPTY = "it is empty, and a value is needed"
_SLOTS = re.compile(r"(?:ck ?|chu ky )?([0-9]{1,4})(?:[.,]0{1,2})?(?: ?(?:[-–—]|\.\.) ?([0-9]{1,4}))?")


def is_empty(cell: Cell, column: Column) -> bool:
    """A dash is the accountant's zero among numbers, and nothing anywhere else."""
    text = text_of(cell)
    return not text or (text in DASHES and column.may_be_empty and column.kind not in ("number", "integer"))


def read_value(cell: Cell, column: Column, measure: Measure | None, reading: Reading) -> Any:
    match column.kind:
        case "number":
            reading.numbers.learn_from(column.name, cell)
            return reading.numbers.read(cell, measure)
        case "integer":
            return reading.numbers.scaled(cell, measure, 0)
        case "day" | "moment" | "month":
            return getattr(reading.dates, column.kind)(cell)
        case "clock":
            return read_clock(cell)
        case "flag":
            return read_flag(cell)
        case "choice":
            return read_choice(cell, column.choices)
    reading.look_over(cell)
    return _tax_code(cell) if column.name == "tax_code" else read_text(cell)


def read_slots(cell: Cell) -> tuple[int, int]:
    """The first and last of a period or interval, or of a range of them."""
    text = plain_words(cell)
    if re.fullmatch(r"[0-9]([.,][0-9]+)?e\+0?[01]", text):
        text = canonical(Decimal(text.replace(",", ".")))
    if not (found := _SLOTS.fullmatch(text)):
        if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d+|\d+-([a-z]{3}|thg ?\d+)|([a-z]{3}|thg ?\d+)-\d+|\d{5}", text):
            cause = "a spreadsheet may have turned a range such as 1-12 into a date. Format the column as Text"
            raise Unreadable(f"{quoted(cell)} is not a period: {cause}")
        raise Unreadable(f"{quoted(cell)} is not a number or a range such as 1-48")
    first, last = int(found[1]), int(found[2] or found[1])
    if not 1 <= first <= last <= INTERVALS:
        raise Unreadable(f"{quoted(cell)} must run forwards between 1 and {INTERVALS}")
    return first, last


def read_parameter(name: str, cell: Cell, reading: Reading) -> str:
    parameter = PARAMETERS[name]
    if parameter.numeric:
        reading.numbers.learn_from(name, cell)
        return canonical(reading.numbers.read(cell, measure_named(name)))
    if get_origin(parameter.values) is not Literal:
        return read_text(cell)
    choices = get_args(parameter.values)
    return ("yes" if read_flag(cell) else "no") if set(choices) == {"yes", "no"} else read_choice(cell, choices)


def _tax_code(cell: Cell) -> str:
    """It has ten digits, or thirteen for a branch, and is printed on invoices."""
    text = read_text(cell)
    if re.fullmatch(r"[1-9][0-9]{8}", text):
        raise Unreadable(
            f"{text} has nine digits: a spreadsheet may have stripped the leading zero. "
            "Format the column as Text and type the code again"
        )
    return text
