"""Whatever is said to a person, as a value. It is put into words only at a door, in that person's language.

    Message("invoice.unknown", "There is no invoice {number!r}.", number=number)

A template is a `str.format` string whose fields are plain names:

| Field | Gives |
| --- | --- |
| `{amount:,}`, `{share:.1%}` | a number, with the language's own marks |
| `{count:row|rows}` | a count and its noun; Vietnamese writes `{count:,} dòng` |
| `{name!r}` | a user's text, in quotation marks |
| `{value}` | a day, a span, a number, another message, or a list of any of these |
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from string import Formatter
from typing import Any, get_args

NAMED = 6  # how many items a list names before it counts the rest


class Message:
    """A stable code, an English template and named values. It is no `str`, so that its code is not lost unseen."""

    __slots__ = ("code", "template", "values")

    def __init__(self, code: str, template: str, /, **values: object) -> None:
        self.code = code
        self.template = template
        self.values = {name: _frozen(value) for name, value in values.items()}

    def filled(self, **values: object) -> "Message":
        """The same message, with values that were not known where it was declared."""
        return Message(self.code, self.template, **(self.values | values))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[object, ...]:
        return self.code, self.template, *self.values.items()

    def __str__(self) -> str:
        """In English, as scripts get it and as it is stored."""
        return ENGLISH(self)

    def __repr__(self) -> str:
        return f"Message({self.code!r}, {str(self)!r})"

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        """A model's field holds the message. In JSON it is text, in the words of the context's `wording`."""
        from pydantic_core import core_schema

        def worded(message: "Message", info: Any) -> str:
            wording: Wording = (info.context or {}).get("wording", ENGLISH)
            return wording(message)

        text = core_schema.str_schema()
        return core_schema.json_or_python_schema(
            json_schema=core_schema.no_info_after_validator_function(verbatim, text),
            python_schema=core_schema.is_instance_schema(cls),
            serialization=core_schema.plain_serializer_function_ser_schema(
                worded, info_arg=True, return_schema=text, when_used="json"
            ),
        )


Text = Message | str
"""A message, or text that is the same in every language: an id, a symbol, or what a user wrote."""


def _frozen(value: object) -> object:
    return tuple(value) if isinstance(value, list) else value


def label(template: str, /, **values: object) -> Message:
    """A heading, a button or a line of help. No program tells these apart, so they share one code."""
    return Message("label", template, **values)


def verbatim(text: object) -> Message:
    """Text that is not translated, where a message is needed."""
    return text if isinstance(text, Message) else Message("verbatim", "{text}", text=text)


@dataclass(frozen=True)
class Joined:
    parts: tuple[object, ...]
    separator: str


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    """Parts one after another, such as whole sentences. An empty part is left out."""
    return verbatim(Joined(tuple(part for part in parts if part not in (None, "")), separator))


def some_of(items: Sequence[object], shown: int = NAMED) -> Message:
    if len(items) <= shown:
        return joined(items, ", ")
    return Message("list.cut", "{items} and {count:,} more", items=tuple(items[:shown]), count=len(items) - shown)


@dataclass(frozen=True)
class Term:
    """A status, kind or role, by the name under which it is stored."""

    name: str


def terms(*names: object) -> tuple[str, ...]:
    """Declares for the catalogue the names that a `Term` may hold: strings, or an alias of a `Literal`."""
    return tuple(str(each) for name in names for each in get_args(name) or [name])


@dataclass(frozen=True)
class Option:
    """A task's argument, such as `reason`. Each door calls it by its own flag, parameter or field."""

    name: str


@dataclass(frozen=True)
class Action:
    """A task, such as `dispute open`. Each door calls it by its own command, route or page."""

    name: str


class Wording:
    """Puts messages into English, as the command line says them. A language or a door overrides what differs."""

    def __call__(self, text: object, /, **values: object) -> str:
        message = text.filled(**values) if isinstance(text, Message) and values else text
        return self.value(message)

    def template(self, message: Message) -> str:
        return message.template

    def term(self, name: str) -> str:
        return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("_", " ").lower()

    def option(self, name: str) -> str:
        return "--" + name.replace("_", "-")

    def action(self, name: str) -> str:
        return f"`vwem {name}`"

    def marks(self, number: str) -> str:
        """A number that is written with English marks, in this language's."""
        return number

    def moment(self, moment: date) -> str:
        return str(moment)

    def other(self, value: object) -> str:
        return str(value)

    def value(self, value: object, spec: str = "") -> str:
        match value:
            case str():
                return value
            case Message():
                return self._message(value)
            case int() | Decimal() | float():
                return self._number(value, spec)
            case date():
                return format(value, spec) if spec else self.moment(value)
            case Joined():
                return value.separator.join(map(self.value, value.parts))
            case Term():
                return self.term(value.name)
            case Option():
                return self.option(value.name)
            case Action():
                return self.action(value.name)
        if type(value) in (tuple, list) and isinstance(value, Iterable):
            return ", ".join(self.value(item, spec) for item in value)
        return self.other(value)

    def _number(self, number: int | Decimal | float, spec: str) -> str:
        if "|" in spec:
            singular, plural = spec.split("|")
            return f"{self._number(number, ',')} {singular if number == 1 else plural}"
        if isinstance(number, Decimal) and spec in ("", ","):
            spec += "f"  # never an exponent
        return self.marks(format(number, spec))

    def _message(self, message: Message) -> str:
        words = []
        for literal, name, spec, conversion in _fields(self.template(message)):
            words.append(literal)
            if name is not None:
                value = message.values[name]
                text = self.value(value, spec or "")
                words.append(repr(text) if conversion == "r" and isinstance(value, str | Message) else text)
        return "".join(words)


ENGLISH = Wording()


@cache
def _fields(template: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    return tuple(Formatter().parse(template))


def placeholders(template: str) -> set[str]:
    return {name for _, name, _, _ in _fields(template) if name is not None}


def as_data(value: object) -> Any:
    """A message's code and values, for a program. A number with a fraction is text, so that it stays exact."""
    match value:
        case Message(code="verbatim"):
            return as_data(value.values["text"])
        case Message():
            return {"code": value.code, "values": as_data(value.values)}
        case None | bool() | int() | str():
            return value
        case Mapping():
            return {str(name): as_data(each) for name, each in value.items()}
        case Joined():
            return [as_data(part) for part in value.parts]
        case Term() | Option() | Action():
            return value.name
        case datetime() | date():
            return value.isoformat()
    if type(value) in (tuple, list) and isinstance(value, Iterable):
        return [as_data(item) for item in value]
    return str(value)
