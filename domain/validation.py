"""Why pydantic refused a value, as a message."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from domain.errors import Invalid
from domain.messages import Message, joined, verbatim

_NUMBER = Message("value.not_number", "it must be a valid number")
_INTEGER = Message("value.not_integer", "it must be a valid integer")
_DAY = Message("value.not_day", "it must be a valid date")
_MOMENT = Message("value.not_moment", "it must be a valid date and time")

# By pydantic's error type. The fields are named as pydantic names its limits.
_CAUSES = {
    "missing": Message("value.required", "it is required"),
    "extra_forbidden": Message("value.unexpected", "no such field is taken"),
    "greater_than": Message("value.not_above", "it must be greater than {gt}"),
    "greater_than_equal": Message("value.too_low", "it must be greater than or equal to {ge}"),
    "less_than": Message("value.not_below", "it must be less than {lt}"),
    "less_than_equal": Message("value.too_high", "it must be less than or equal to {le}"),
    "decimal_max_places": Message("value.too_fine", "it must have no more than {decimal_places} decimal places"),
    "string_too_short": Message("value.too_short", "it must have at least {min_length:character|characters}"),
    "string_too_long": Message("value.too_long", "it must have at most {max_length:character|characters}"),
    "too_short": Message("value.too_few", "it must have at least {min_length:item|items}"),
    "too_long": Message("value.too_many", "it must have at most {max_length:item|items}"),
    "string_pattern_mismatch": Message("value.pattern", "it must match pattern '{pattern}'"),
    "string_type": Message("value.not_text", "it must be text"),
    **dict.fromkeys(("bool_type", "bool_parsing"), Message("value.not_yes_or_no", "it must be yes or no")),
    **dict.fromkeys(("decimal_type", "decimal_parsing", "finite_number"), _NUMBER),
    **dict.fromkeys(("int_type", "int_parsing", "int_parsing_size", "int_from_float"), _INTEGER),
    **dict.fromkeys(("date_type", "date_parsing", "date_from_datetime_parsing", "date_from_datetime_inexact"), _DAY),
    **dict.fromkeys(("datetime_type", "datetime_parsing", "datetime_from_date_parsing"), _MOMENT),
}


def cause_of(fault: Mapping[str, Any]) -> Message:
    """One of a ValidationError's `errors()`, as a clause such as "it must be greater than 0"."""
    context = fault.get("ctx", {})
    if isinstance(raised := context.get("error"), Invalid):
        return raised.message
    if fault["type"] in ("literal_error", "enum"):
        return _not_a_choice(context["expected"])
    if cause := _CAUSES.get(fault["type"]):
        return cause.filled(**context)
    return verbatim(fault["msg"].removeprefix("Value error, "))


def causes_of(error: ValidationError) -> list[Message]:
    """Each fault, after the name of its field."""
    return [joined([*map(str, fault["loc"]), cause_of(fault)]) for fault in error.errors()]


def _not_a_choice(expected: str) -> Message:
    *others, last = re.findall(r"'[^']*'|-?\d+", expected) or [expected]
    if not others:
        return Message("value.not_the_choice", "it must be {choice}", choice=last)
    return Message("value.not_a_choice", "it must be {others} or {last}", others=others, last=last)
