"""An expression in print: in symbols, and with its numbers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from string import Formatter
from typing import NamedTuple

from domain.exact import MICRO, round_half_away, unscaled
from domain.messages import Message, Text, joined
from projections.formulas import operators
from projections.formulas.arithmetic import Decide, as_it_fell, members_of, value_of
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
from projections.formulas.operators import ATOM, LOOSE, SUM, Exact, Operator
from projections.formulas.scopes import MARKET

_COMMA = Message("formula.comma", ",")  # a language with a decimal comma needs another mark between operands
_ACROSS = {"all": "Σ", "earlier": "Σ₍<₎", "so_far": "Σ₍≤₎", "others": "Σ₍≠₎", "highest": "max "}


class Written(NamedTuple):
    """Numbers stay numbers, so that each language gives them its own marks, and another party's can be hidden."""

    parts: tuple[object, ...]
    binding: int = ATOM

    def at_least(self, binding: int) -> tuple[object, ...]:
        return self.parts if self.binding >= binding else ("(", *self.parts, ")")

    @property
    def text(self) -> Message:
        return joined(self.parts, "")


def number(value: Exact) -> Written:
    """To six decimals, with a mark if there are more."""
    binding = LOOSE if value < 0 else ATOM
    if value.denominator == 1:
        return Written((int(value),), binding)
    shown: Decimal = unscaled(round_half_away(value * MICRO))
    return Written((shown,) if MICRO % value.denominator == 0 else (shown, "…"), binding)


@dataclass(frozen=True)
class Notation(ABC):
    decide: Decide = as_it_fell

    def write(self, expression: Expression, place: Place) -> Written:
        match expression:
            case Number():
                return number(expression.value)
            case Figure():
                return self.figure(expression, place)
            case Operation():
                return self.operation(expression.operator, [self.write(each, place) for each in expression.operands])
            case Rounded():
                return self.rounded(expression, place)
            case Across():
                return self.across(expression, place)
            case Share():
                return self.share(expression, place)
            case Noted():
                return self.write(expression.operand, place)
            case ByRules():
                return self.write(place.rules.resolved(expression), place)
            case Choice():
                if (holds := self.decide(expression, place)) is not None:
                    return self.write(expression.then if holds else expression.otherwise, place)
                branches = expression.test, expression.then, expression.otherwise
                return self.choice(*(self.write(branch, place) for branch in branches))
        raise TypeError(expression)

    @abstractmethod
    def figure(self, figure: Figure, place: Place) -> Written: ...

    def operation(self, operator: Operator, operands: Sequence[Written]) -> Written:
        return Written(filled(operator.printed, operands, (_COMMA, " ")), operator.binding)

    def rounded(self, rounded: Rounded, place: Place) -> Written:
        return Written((f"R{rounded.decimals or ''}(", *self.write(rounded.operand, place).parts, ")"))

    def across(self, across: Across, place: Place) -> Written:
        terms = [self.write(across.term, member) for member in members_of(across, place)]
        if len(terms) < 2:
            return terms[0] if terms else number(0)
        if across.taking == "highest":
            return self.operation(operators.GREATEST, terms)
        total = terms[0]
        for term in terms[1:]:
            total = self.operation(operators.PLUS, [total, term])
        return total

    def share(self, share: Share, place: Place) -> Written:
        words = part_in_words(*(self.write(each, place).text for each in (share.total, share.weight, share.whole)))
        return Written((words,), LOOSE)

    def choice(self, test: Written, then: Written, otherwise: Written) -> Written:
        words = Message(
            "formula.choice",
            "{then} if {test}; otherwise {otherwise}",
            test=test.text,
            then=joined(then.at_least(SUM), ""),
            otherwise=otherwise.text,
        )
        return Written((words,), LOOSE)


def part_in_words(total: object, weight: object, whole: object) -> Message:
    return Message(
        "formula.share", "its part of {total}, by {weight} of {whole}", total=total, weight=weight, whole=whole
    )


def filled(template: str, operands: Sequence[Written], separator: tuple[object, ...]) -> tuple[object, ...]:
    parts: list[object] = []
    for literal, name, binding, _ in Formatter().parse(template):
        parts.append(literal)
        if name == "*":
            parts += [part for operand in operands for part in (*separator, *operand.parts)][len(separator) :]
        elif name:
            parts += operands[int(name)].at_least(int(binding or LOOSE))
    return tuple(parts)


class Symbols(Notation):
    def figure(self, figure: Figure, place: Place) -> Written:
        return Written((figure.symbol,))

    def across(self, across: Across, place: Place) -> Written:
        """Where members take different branches, the longest stands for all."""
        terms = [self.write(across.term, member) for member in place.members(across.group)]
        term = max(terms, key=lambda term: len(term.parts), default=number(0))
        is_sum = across.taking == "all" and len(term.parts) == 1 and str(term.parts[0]).startswith("Σ")
        return term if is_sum or not terms else Written((_ACROSS[across.taking], *term.at_least(ATOM)))


class Numbers(Notation):
    def figure(self, figure: Figure, place: Place) -> Written:
        return number(value_of(figure, place))

    def across(self, across: Across, place: Place) -> Written:
        """A sum over the whole market is too long to print, and would tell how many parties there are."""
        return number(value_of(across, place)) if across.group.within is MARKET else super().across(across, place)


def printed(figure: Figure, place: Place) -> Text:
    """The branch of its formula that applies, in symbols and then in numbers."""
    assert figure.formula
    symbols = Symbols().write(figure.formula, place)
    numbers = Numbers().write(figure.formula, place)
    return "0" if symbols.parts == (0,) else joined([symbols.text, numbers.text], " = ")


def with_numbers(why: Message, place: Place) -> Message:
    """Each value that is an expression becomes its number, and a step becomes its working too."""

    def shown(expression: Expression) -> Message:
        value = number(value_of(expression, place)).text
        if isinstance(expression, Figure) and expression.is_step and expression.formula:
            return joined([Numbers().write(expression.formula, place).text, value], " = ")
        return value

    return why.filled(**{name: shown(each) for name, each in why.values.items() if isinstance(each, Expression)})
