"""An expression as a cell's formula.

A spreadsheet holds binary fractions, in which an exact half can fall just short. So a value that need not be whole
is first rounded to a few spare decimals, and only then as the rules say.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from projections.formulas import operators
from projections.formulas.arithmetic import basis, members_of
from projections.formulas.expression import (
    DONG,
    PRICE,
    Across,
    Expression,
    Figure,
    Number,
    Operation,
    Place,
    Rounded,
    Share,
)
from projections.formulas.notation import Notation, Written, filled, number
from projections.formulas.operators import Operator

_DECIMALS_OF_MONEY = 6  # all that whole kWh times a price can have
_SPARE_DECIMALS = 8
_MOST_DECIMALS = 11  # a price of four digits leaves room for no more


@dataclass(frozen=True, kw_only=True)
class CellFormula(Notation):
    result: Figure
    address: Callable[[Figure, Place], str]

    def text(self, place: Place) -> str:
        assert self.result.formula
        return "=" + "".join(map(str, self.write(self.result.formula, place).parts))

    def write(self, expression: Expression, place: Place) -> Written:
        """The gap between two prices loses digits, which a large quantity would then magnify."""
        written = super().write(expression, place)
        if isinstance(expression, Operation) and expression.operator is operators.MINUS:
            minuend = expression.operands[0]
            if isinstance(minuend, Figure) and minuend.measure is PRICE:
                return Written(("ROUND(", *written.parts, f",{_DECIMALS_OF_MONEY})"))
        return written

    def figure(self, figure: Figure, place: Place) -> Written:
        return Written((self.address(figure, place.of(figure.scope)),))

    def operation(self, operator: Operator, operands: Sequence[Written]) -> Written:
        if operator is operators.MINUS and operands[1].parts == (0,):
            return operands[0]
        return Written(filled(operator.in_cell, operands, (",",)), operator.binding)

    def rounded(self, rounded: Rounded, place: Place) -> Written:
        value = self.write(rounded.operand, place)
        if value.parts == (0,):
            return value
        figures = (each for each, _ in basis(rounded.operand, place, self.decide) if isinstance(each, Figure))
        if any(figure.measure.scale > 1 for figure in figures):
            spare = _DECIMALS_OF_MONEY if self.result.measure is DONG else _SPARE_DECIMALS
            value = Written(("ROUND(", *value.parts, f",{min(rounded.decimals + spare, _MOST_DECIMALS)})"))
        template = "IF(MOD({0},1)=0.5,2*ROUND({0:2}/2,0),ROUND({0},0))" if rounded.to_even else "ROUND({0},{1})"
        return Written(filled(template, [value, number(rounded.decimals)], ()))

    def across(self, across: Across, place: Place) -> Written:
        if isinstance(across.term, Number):
            return number(across.term.value * len(members_of(across, place)))
        return super().across(across, place)

    def share(self, share: Share, place: Place) -> Written:
        is_alone = isinstance(share.whole, Across) and len(place.members(share.whole.group)) == 1
        return self.write(share.total if is_alone else share.in_full, place)

    def choice(self, test: Written, then: Written, otherwise: Written) -> Written:
        return then if then == otherwise else Written(filled("IF({*})", [test, then, otherwise], (",",)))
