"""A number together with how it came about. Planning computes with these, so an explanation is never a second sum."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from domain.errors import MissingFacts
from domain.event import Recorded
from domain.exact import plain
from domain.planning.numbers import Number, micros
from projections.facts.wording import fact_name

MISSING = "The plan is incomplete. Import what is missing and try again."


@dataclass(frozen=True)
class Step:
    """A step with no inputs is read from the facts at `positions`, which `formula` names."""

    figure: str
    value: Fraction
    formula: str
    source: str = ""
    inputs: tuple["Step", ...] = ()
    positions: tuple[int, ...] = ()
    words: str = ""  # in place of the value, for a fact that is no number

    @property
    def text(self) -> str:
        return self.words or plain(micros(self.value))

    def worked_from(self) -> set[int]:
        return set(self.positions).union(*(step.worked_from() for step in self.inputs))


def worked(figure: str, value: Number, formula: str, source: str, *inputs: Step) -> Step:
    return Step(figure, Fraction(value), formula, source, inputs)


def total(figure: str, parts: Iterable[Step], source: str = "") -> Step:
    parts = tuple(parts)
    return worked(figure, sum(part.value for part in parts), "the sum of its parts", source, *parts)


def given(recorded: Recorded[Any], column: str, figure: str = "") -> Step:
    """One column of a record. It must not be empty."""
    value, name = getattr(recorded.event, column), fact_name(recorded.event)
    if value is None:
        raise MissingFacts(MISSING, [f"column {column} of {name}"])
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return Step(figure or column, Fraction(value), name, positions=(recorded.position,))
    words = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    return Step(figure or column, Fraction(0), name, positions=(recorded.position,), words=words)


def if_given(recorded: Recorded[Any] | None, *columns: str) -> list[Step]:
    return [given(recorded, name) for name in columns if recorded and getattr(recorded.event, name) is not None]
