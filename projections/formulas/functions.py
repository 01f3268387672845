"""The words in which formulas are written."""

from domain.messages import Message
from projections.formulas import operators
from projections.formulas.expression import (
    Across,
    ByRules,
    Choice,
    Expression,
    Figure,
    Noted,
    Number,
    Operand,
    Rounded,
    Share,
    apply,
    expression_of,
)
from projections.formulas.scopes import Group

ZERO = Number(0)
ONE = Number(1)


def paid(amount: Expression) -> Expression:
    """R(amount), with halves going the way that `reading_halves` says."""
    rounding = ByRules(lambda rules: Rounded(amount, to_even=rules.interpretations.halves_to_even))
    return Noted(rounding, parameter="reading_halves")


def positive(value: Expression) -> Expression:
    return apply(operators.POSITIVE, value)


def least(*values: Operand) -> Expression:
    return apply(operators.LEAST, *values)


def greatest(*values: Operand) -> Expression:
    return apply(operators.GREATEST, *values)


def is_zero(value: Expression) -> Expression:
    return apply(operators.IS_ZERO, value)


def when(test: Expression, then: Operand, otherwise: Operand) -> Expression:
    return Choice(test, expression_of(then), expression_of(otherwise))


def first(*cases: tuple[Expression, Operand], otherwise: Operand) -> Expression:
    """The result of the first test that holds."""
    result = expression_of(otherwise)
    for test, then in reversed(cases):
        result = when(test, then, result)
    return result


def unless(*conditions: Expression, then: Expression) -> Expression:
    """Zero if any of the conditions holds."""
    return first(*((condition, ZERO) for condition in conditions), otherwise=then)


def zero_as(quantity: Figure) -> Expression:
    return Noted(ZERO, Message("formula.zero", "{quantity} is 0", quantity=quantity.symbol))


def on(quantity: Figure, result: Expression) -> Expression:
    """A result that is zero whenever the quantity is. Its explanation then leaves out the other inputs."""
    return Choice(is_zero(quantity), zero_as(quantity), result, is_shortcut=True)


def running_part(total: Expression, earlier: Expression, so_far: Expression, whole: Expression) -> Expression:
    """Each running sum is rounded, so that the parts lose nothing."""
    return Rounded(total * so_far / whole) - Rounded(total * earlier / whole)


def part_of(total: Expression, weight: Expression, group: Group, whole: Expression | None = None) -> Expression:
    """Weights that are all zero count as equal."""

    def by(weight: Expression, whole: Expression) -> Expression:
        return running_part(total, Across(group, weight, "earlier"), Across(group, weight, "so_far"), whole)

    whole = whole or Across(group, weight)
    return Share(total, weight, whole, when(is_zero(whole), by(ONE, Across(group, ONE)), by(weight, whole)))
