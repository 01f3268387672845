"""A number together with how it came about. Planning computes with these, so an explanation is never a second sum."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from domain.errors import MissingFacts
from domain.event import Recorded
from domain.exact import plain
from domain.facts.table_labels import table_label
from domain.messages import Message, Text, joined
from domain.planning.numbers import Number, micros
from projections.facts.wording import fact_label

MISSING = Message("plan.incomplete", "The plan is incomplete. Import what is missing and try again.")


def plan_lacks(*what: Text) -> MissingFacts:
    return MissingFacts(MISSING, what)


def rows_for(table: object, *key: object) -> Message:
    """Names rows that a table lacks."""
    return Message(
        "plan.rows_for",
        "{table} for {key}",
        table=table_label(table) if isinstance(table, str) else table,
        key=joined(key),
    )


def column_of(column: str, row: Message) -> Message:
    return Message("plan.column_of", "column {column} of {row}", column=column, row=row)


@dataclass(frozen=True)
class Step:
    """A step with no inputs is read from the facts at `positions`, which `formula` names."""

    figure: str
    value: Fraction
    formula: Text
    source: Text = ""
    inputs: tuple["Step", ...] = ()
    positions: tuple[int, ...] = ()
    words: str = ""  # in place of the value, for a fact that is no number

    @property
    def text(self) -> str:
        return self.words or plain(micros(self.value))

    def worked_from(self) -> set[int]:
        return set(self.positions).union(*(step.worked_from() for step in self.inputs))


def worked(figure: str, value: Number, formula: Text, source: Text, *inputs: Step) -> Step:
    return Step(figure, Fraction(value), formula, source, inputs)


def total(figure: str, parts: Iterable[Step], source: Text = "") -> Step:
    parts = tuple(parts)
    return worked(
        figure,
        sum(part.value for part in parts),
        Message("formula.sum_of_parts", "the sum of its parts"),
        source,
        *parts,
    )


def given(recorded: Recorded[Any], column: str, figure: str = "") -> Step:
    """One column of a record. It must not be empty."""
    value = getattr(recorded.event, column)
    name = fact_label(recorded.event)
    if value is None:
        raise plan_lacks(column_of(column, name))
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return Step(figure or column, Fraction(value), name, positions=(recorded.position,))
    words = ("yes" if value else "no") if isinstance(value, bool) else str(value)
    return Step(figure or column, Fraction(0), name, positions=(recorded.position,), words=words)


def if_given(recorded: Recorded[Any] | None, *columns: str) -> list[Step]:
    return [given(recorded, name) for name in columns if recorded and getattr(recorded.event, name) is not None]
