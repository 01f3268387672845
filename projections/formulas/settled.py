"""The values that the engine computed, by figure and subject."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from domain.exact import ABSENT, Unrounded
from domain.invoices import Account
from projections.formulas.arithmetic import value_of
from projections.formulas.expression import Figure, Rules
from projections.formulas.lines import Addend, addends
from projections.formulas.operators import Exact
from projections.formulas.subjects import InPeriod, Subject, Subjects
from projections.settlement.day import SettledDay


class SettledFigures:
    def __init__(self, day: SettledDay) -> None:
        self.day = day
        self.rules = Rules(day.inputs.rulebook, day.inputs.interpretations)
        self.subjects = Subjects(day)
        self._arrays: dict[Figure, Any] = {}

    @cached_property
    def lines(self) -> dict[tuple[Account, str], list[Addend]]:
        by_line: dict[tuple[Account, str], list[Addend]] = {}
        for addend in addends(self.day):
            by_line.setdefault((addend.account, addend.line), []).append(addend)
        return by_line

    def kept(self, figure: Figure, subject: Subject, column: int) -> Exact | None:
        """None where the figure does not exist. An array of one column holds for every period."""
        if figure not in self._arrays:
            found = figure.kept(self.day) if figure.kept else None
            self._arrays[figure] = np.atleast_2d(found) if isinstance(found, np.ndarray) else found
        array = self._arrays[figure]
        row = self.subjects.rows[subject]
        if array is None:
            return None
        if isinstance(array, Unrounded):
            return array.at(*row, column)
        value = int(array[(*row, column if array.shape[-1] > 1 else 0)])
        if value == ABSENT:
            return None
        return value if figure.measure.scale == 1 else Fraction(value, figure.measure.scale)

    def value(self, figure: Figure, subject: Subject, column: int) -> Exact:
        """A value that does not exist counts for nothing, since the engine refuses a day that needs one."""
        if figure.kept is None and figure.formula:
            return value_of(figure.formula, InPeriod(self, subject, column))
        return self.kept(figure, subject, column) or 0
