"""What an expression is made of. Python's own operators build one: `rounded(qsmp * smp)`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from domain.exact import MICRO, MILLI
from domain.interpretations import Interpretations
from domain.messages import Message, Text
from domain.rulebooks import Rulebook
from projections.formulas import operators
from projections.formulas.operators import Exact, Operator

if TYPE_CHECKING:
    from projections.formulas.scopes import Group, Scope
    from projections.settlement.day import SettledDay

Kept = Callable[["SettledDay"], Any]
"""Where the engine keeps a figure: an array by subject and period, or None on a day that has no such figure."""


class Measure(NamedTuple):
    unit: str
    scale: int  # of the engine's integers
    is_condition: bool = False


KWH = Measure("kWh", 1)
FINE_KWH = Measure("kWh", MILLI)
DONG = Measure("đ", 1)
PRICE = Measure("đ/kWh", MICRO)
MW = Measure("MW", MILLI)
FACTOR = Measure("", MICRO)
CONDITION = Measure("", 1, is_condition=True)


class Expression:
    def __add__(self, other: "Operand") -> "Expression":
        return apply(operators.PLUS, self, other)

    def __sub__(self, other: "Operand") -> "Expression":
        return apply(operators.MINUS, self, other)

    def __mul__(self, other: "Operand") -> "Expression":
        return apply(operators.TIMES, self, other)

    def __truediv__(self, other: "Operand") -> "Expression":
        return apply(operators.DIVIDED, self, other)

    def __abs__(self) -> "Expression":
        return apply(operators.SIZE, self)

    def __lt__(self, other: "Operand") -> "Expression":
        return apply(operators.UNDER, self, other)

    def __gt__(self, other: "Operand") -> "Expression":
        return apply(operators.OVER, self, other)

    def __le__(self, other: "Operand") -> "Expression":
        return apply(operators.AT_MOST, self, other)

    def __ge__(self, other: "Operand") -> "Expression":
        return apply(operators.AT_LEAST, self, other)


Operand = Expression | Exact


@dataclass(frozen=True, eq=False)
class Number(Expression):
    value: Exact


@dataclass(frozen=True, eq=False)
class Figure(Expression):
    """One with no formula is given: it is recorded, or read off a curve or a stack of bids."""

    scope: "Scope"
    name: str  # as programs know it; it may hold its subject's {name} or {part}
    symbol: Text
    measure: Measure
    title: Message
    kept: Kept | None = None
    formula: Expression | None = None
    topic: str = ""  # of its article
    is_step: bool = False  # an explanation goes straight to its inputs

    def worked(self, topic: str, formula: Expression) -> "Figure":
        return replace(self, topic=topic, formula=formula)

    def step(self, topic: str, formula: Expression) -> "Figure":
        return replace(self, topic=topic, formula=formula, is_step=True)


@dataclass(frozen=True, eq=False)
class Operation(Expression):
    operator: Operator
    operands: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Rounded(Expression):
    operand: Expression
    decimals: int = 0
    to_even: bool = False


@dataclass(frozen=True, eq=False)
class Across(Expression):
    """A term's sum over a group, or over those before, up to or other than this member; or its highest value."""

    group: "Group"
    term: Expression
    taking: Literal["all", "earlier", "so_far", "others", "highest"] = "all"


@dataclass(frozen=True, eq=False)
class Share(Expression):
    """A member's part of a total that is apportioned by weight."""

    total: Expression
    weight: Expression
    whole: Expression  # the sum of the weights
    in_full: Expression


@dataclass(frozen=True, eq=False)
class Choice(Expression):
    test: Expression
    then: Expression
    otherwise: Expression
    is_shortcut: bool = False  # `otherwise` always gives the same value, and `then` only explains it better


@dataclass(frozen=True, eq=False)
class Noted(Expression):
    """What an explanation says when this branch is taken. A value of `why` may be an expression."""

    operand: Expression
    why: Message | None = None
    interpretation: Message | None = None  # a choice made where the text is silent or can be read two ways
    parameter: str = ""  # the `reading_*` parameter that bears on it
    topic: str = ""  # of its article, if that is not the figure's


@dataclass(frozen=True, eq=False)
class ByRules(Expression):
    """It depends on a field of the rulebook, or on an interpretation. Use it as a decorator."""

    under: Callable[["Rules"], Expression]


@dataclass(frozen=True, eq=False)
class Rules:
    book: Rulebook
    interpretations: Interpretations
    _resolved: dict[ByRules, Expression] = field(default_factory=dict)

    @classmethod
    def by_default(cls, book: Rulebook) -> "Rules":
        return cls(book, Interpretations(book.default_ratios, book.default_remainder))

    def resolved(self, expression: ByRules) -> Expression:
        if expression not in self._resolved:
            self._resolved[expression] = expression.under(self)
        return self._resolved[expression]


class Place(Protocol):
    """One subject in one period, with the numbers on which an expression is worked."""

    @property
    def rules(self) -> Rules: ...

    def of(self, scope: "Scope") -> "Place":
        """Itself, or what it belongs to: a unit's plant, or the market."""

    def members(self, group: "Group") -> Sequence["Place"]: ...

    def value(self, figure: Figure) -> Exact:
        """The figure is of this place's own scope."""


def expression_of(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else Number(operand)


def apply(operator: Operator, *operands: Operand) -> Expression:
    return Operation(operator, tuple(map(expression_of, operands)))
