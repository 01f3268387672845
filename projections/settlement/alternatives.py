"""The facts as they would be under another interpretation of the law."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, get_args

from domain.event import Recorded
from domain.facts.parameters import ParameterSet
from domain.interpretations import CHOICES
from projections.facts.in_force import Facts
from projections.facts.reader import Overlay
from projections.facts.registry import Registry


class Choice(NamedTuple):
    name: str  # a `reading_*` parameter
    value: str


def alternatives(registry: Registry, day: date) -> list[Choice]:
    """Every value that is not the one in force on that day."""
    in_force = registry.interpretations(day)
    choices = (Choice(name, value) for name, values in CHOICES.items() for value in get_args(values))
    return [choice for choice in choices if choice.value != in_force.value_of(choice.name)]


def under(facts: Facts, choices: Iterable[Choice], valid_from: date) -> Facts:
    parameters = (ParameterSet(name=name, valid_from=valid_from, value=value) for name, value in sorted(choices))
    pending = [Recorded(at, parameter, b"") for at, parameter in enumerate(parameters, facts.position + 1)]
    return Facts(Overlay(facts.reader, pending), facts.engine) if pending else facts
