"""Someone else's numbers, on which a formula is worked."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from projections.formulas.arithmetic import value_of
from projections.formulas.expression import Figure, Rules
from projections.formulas.operators import Exact
from projections.formulas.scopes import Group, Scope

Numbers = Mapping[Figure, Exact | Decimal]


class Unworkable(Exception):
    """The numbers lack this figure or group, or would have this figure divide by zero."""

    def __init__(self, lacking: Figure | Group) -> None:
        self.lacking = lacking


class Stated:
    """Numbers are in kWh, đồng, đ/kWh and MW. Each member of a group has its own, beside those that all share."""

    def __init__(self, rules: Rules, numbers: Numbers, groups: Mapping[Group, Sequence[Numbers]] | None = None) -> None:
        self.rules = rules
        self._numbers = numbers
        self._groups = {
            group: [Stated(rules, {**numbers, **own}) for own in members] for group, members in (groups or {}).items()
        }
        for members in self._groups.values():
            for member in members:
                member._groups = self._groups

    def worked_out(self, figure: Figure) -> Exact:
        """What its formula gives, whatever is stated for the figure itself."""
        if figure.formula is None:
            raise Unworkable(figure)
        try:
            return value_of(figure.formula, self)
        except ZeroDivisionError:
            raise Unworkable(figure) from None

    def of(self, scope: Scope) -> "Stated":
        return self

    def members(self, group: Group) -> Sequence["Stated"]:
        if group not in self._groups:
            raise Unworkable(group)
        return self._groups[group]

    def value(self, figure: Figure) -> Exact:
        if (stated := self._numbers.get(figure)) is not None:
            return Fraction(stated) if isinstance(stated, Decimal) else stated
        if figure.measure.is_condition:
            return 0
        try:
            return self.worked_out(figure)
        except Unworkable:
            if figure.is_step:
                raise
            raise Unworkable(figure) from None
