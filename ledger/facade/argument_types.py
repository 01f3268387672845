"""A script's argument of the wrong type is a refusal, and not an error from deep inside."""

import os
from collections.abc import Callable
from datetime import date, datetime
from functools import wraps
from inspect import signature
from typing import ParamSpec, TypeVar

from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message

P = ParamSpec("P")
R = TypeVar("R")
_POSITION = (int, str, datetime)
_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("span", "month"), (str, Span)),
    **dict.fromkeys(("as_of", "since", "until"), _POSITION),
    **dict.fromkeys(("on", "day"), (date,)),
    **dict.fromkeys(("amount", "period", "engine", "seen", "after", "limit", "expected_position"), (int,)),
    **dict.fromkeys(("reason", "number", "table", "by", "dispute", "outcome", "subject", "figure"), (str,)),
    **dict.fromkeys(("reference", "party", "kind", "recorder"), (str,)),
    "location": (str, os.PathLike),
}


def checked(method: Callable[P, R]) -> Callable[P, R]:
    """An argument's name tells its type. None is taken where it is the default."""
    parameters = signature(method).parameters
    positional = [name for name, each in parameters.items() if each.kind <= each.POSITIONAL_OR_KEYWORD]

    @wraps(method)
    def call(*arguments: P.args, **named: P.kwargs) -> R:
        for name, value in (dict(zip(positional, arguments, strict=False)) | named).items():
            is_default = name in parameters and value is parameters[name].default
            if (types := _types_of(name)) and not is_default and not _fits(value, types):
                unfit = Message("argument.unfit", "The argument {argument} cannot take a value of type {type}.")
                raise Refusal(unfit.filled(argument=name, type=type(value).__name__))
        return method(*arguments, **named)

    return call


def _types_of(name: str) -> tuple[type, ...]:
    if name != "batch":
        return _TYPES.get(name, ())
    from domain.facts.fact import Batch  # opening a ledger loads no event type

    return (Batch,)


def _fits(value: object, types: tuple[type, ...]) -> bool:
    """A bool is an int to Python, and a time is a date."""
    if isinstance(value, bool) or (isinstance(value, datetime) and datetime not in types):
        return False
    is_numpy_integer = int in types and hasattr(value, "__index__")
    return isinstance(value, types) or is_numpy_integer or (value is None and types is _POSITION)
