"""Works an expression out exactly, and finds what it rests on."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from domain.exact import round_half_away
from projections.formulas.expression import (
    Across,
    ByRules,
    Choice,
    Expression,
    Figure,
    Noted,
    Number,
    Operation,
    Place,
    Rounded,
    Share,
)
from projections.formulas.operators import Exact

Decide = Callable[[Choice, Place], bool | None]
"""Whether a choice's test holds, or None to follow both of its branches."""


def value_of(expression: Expression, place: Place) -> Exact:
    match expression:
        case Figure():
            return place.of(expression.scope).value(expression)
        case Operation():
            return expression.operator.work(*[value_of(operand, place) for operand in expression.operands])
        case Choice():
            holds = not expression.is_shortcut and value_of(expression.test, place)
            return value_of(expression.then if holds else expression.otherwise, place)
        case Number():
            return expression.value
        case Noted():
            return value_of(expression.operand, place)
        case ByRules():
            return value_of(place.rules.resolved(expression), place)
        case Rounded():
            return _rounded(value_of(expression.operand, place), expression)
        case Across():
            terms = [value_of(expression.term, member) for member in members_of(expression, place)]
            return max(terms, default=0) if expression.taking == "highest" else sum(terms)
        case Share():
            return value_of(expression.in_full, place)
    raise TypeError(expression)


def _rounded(value: Exact, how: Rounded) -> Exact:
    if isinstance(value, int):
        return value
    whole = round if how.to_even else round_half_away
    if not how.decimals:
        return whole(value)
    return Fraction(whole(value * 10**how.decimals), 10**how.decimals)


def members_of(across: Across, place: Place) -> Sequence[Place]:
    members = place.members(across.group)
    if across.taking in ("all", "highest"):
        return members
    own = members.index(place.of(across.group.scope))
    if across.taking == "others":
        return [*members[:own], *members[own + 1 :]]
    return members[: own + 1 if across.taking == "so_far" else own]


def as_it_fell(choice: Choice, place: Place) -> bool:
    return bool(value_of(choice.test, place))


def basis(expression: Expression, place: Place, decide: Decide = as_it_fell) -> Iterator[tuple[Figure | Noted, Place]]:
    """Its figures and notes, on the branches that are followed. A condition that does not hold is left out."""
    parts: Sequence[Expression] = ()
    match expression:
        case Figure():
            yield expression, place.of(expression.scope)
        case Noted():
            yield expression, place
            parts = [expression.operand]
        case Operation():
            parts = expression.operands
        case Rounded():
            parts = [expression.operand]
        case ByRules():
            parts = [place.rules.resolved(expression)]
        case Share():
            parts = [expression.total, expression.weight, expression.whole]
        case Across():
            for member in members_of(expression, place):
                yield from basis(expression.term, member, decide)
        case Choice():
            parts = _followed(expression, decide(expression, place))
    for part in parts:
        yield from basis(part, place, decide)


def _followed(choice: Choice, holds: bool | None) -> list[Expression]:
    if holds is None:
        return [choice.test, choice.then, choice.otherwise]
    if holds:
        return [choice.then, choice.test]
    return [choice.otherwise] if isinstance(choice.test, Figure) else [choice.otherwise, choice.test]
