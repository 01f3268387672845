"""The columns of the working papers: what is taken from the ledger, and what is worked again from that."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from projections.formulas import buyers, capacity, metering, prices
from projections.formulas.arithmetic import Decide, basis, value_of
from projections.formulas.expression import Choice, Figure, Place
from projections.formulas.lines import Addend
from projections.formulas.operators import Exact
from projections.formulas.scopes import ALLOCATION, BUYER, PLANT
from projections.formulas.settled import SettledFigures
from projections.formulas.subjects import InPeriod, Subject
from projections.formulas.table import RESULTS
from projections.settlement.day import SettledDay

_WORKED_FOR_ANYONE = prices.fmp, prices.cfmp, metering.all_q, buyers.x2
_LACKING = {"metered": (capacity.rspn, capacity.rsyn), "scheduled": (capacity.rdt,)}


class Column(NamedTuple):
    figure: Figure
    subject: Subject


class PaperDay:
    """It keeps only the values that the party's figures can reach, so that a month of a large market fits in memory."""

    def __init__(self, day: SettledDay, party: Subject, first_row: int) -> None:
        figures = SettledFigures(day)
        self.date = day.inputs.day.day
        self.rows = range(first_row, first_row + day.inputs.day.periods)
        self.party = party
        self.rules = figures.rules
        self.subjects = figures.subjects
        self.addends = [addend for line in figures.lines.values() for addend in line if self._is_own(addend)]
        self.results = self._results()
        allocated = self._allocated(day)
        self.ledger: dict[Column, Sequence[Exact | None]] = {
            column: [figures.kept(*column, period) for period in range(len(self.rows))]
            for column in self.reach([*self.results, *allocated], _either_way)
            if column.figure.kept
        }
        self._worked: dict[tuple[Figure, Subject, int], Exact] = {}

    def _is_own(self, addend: Addend) -> bool:
        named = addend.account.plant if self.party.scope is PLANT else addend.account.buyer
        return named == self.party.name and addend.figure not in _LACKING[self.rules.book.capacity]

    def _results(self) -> list[Column]:
        if self.party not in self.subjects.rows:
            return []
        own = (figure for table in RESULTS.values() for figure in table.values() if figure.scope is self.party.scope)
        columns = [Column(figure, self.party) for figure in own if figure not in _LACKING[self.rules.book.capacity]]
        columns += [Column(addend.figure, addend.subject) for addend in self.addends]
        return columns

    def _allocated(self, day: SettledDay) -> list[Column]:
        """Their quantities are known only once the month is closed."""
        if self.party.scope is not BUYER or self.party not in self.subjects.rows:
            return []
        plants = [plant.plant for plant in day.inputs.roster.plants if plant.contract == "allocated"]
        allocations = [Subject(ALLOCATION, self.party.name, plant) for plant in plants]
        for allocation in allocations:
            self.subjects.add(allocation, (), self.party, Subject(PLANT, allocation.part))
        return [Column(buyers.allocated_rc, allocation) for allocation in allocations]

    def allocate(self, plant: str, periods: Sequence[tuple[int, int]]) -> Column:
        allocation = Subject(ALLOCATION, self.party.name, plant)
        amounts = Column(buyers.allocated_rc, allocation)
        self.ledger[Column(buyers.allocated_qc, allocation)] = [kwh for kwh, _ in periods]
        self.ledger[amounts] = [amount for _, amount in periods]
        self.results.append(amounts)
        return amounts

    def is_worked(self, column: Column) -> bool:
        """Another party's figure is an input, whether or not it has a formula."""
        is_own = self.subjects.belongs_to(column.subject, self.party)
        return column.figure.formula is not None and (is_own or column.figure in _WORKED_FOR_ANYONE)

    def reach(self, columns: Iterable[Column], decide: Decide) -> list[Column]:
        """The columns, and all that they are worked from."""
        found = list(dict.fromkeys(columns))
        seen = set(found)
        for column in found:
            if column.figure.formula and self.is_worked(column):
                for part, place in basis(column.figure.formula, self.place(column), decide):
                    assert isinstance(place, InPeriod)
                    if isinstance(part, Figure) and (source := Column(part, place.subject)) not in seen:
                        seen.add(source)
                        found.append(source)
        return found

    def place(self, column: Column) -> InPeriod:
        return InPeriod(self, column.subject, 0)

    def exists(self, column: Column, period: int) -> bool:
        """A price does not, in a period that has none."""
        return column not in self.ledger or self.ledger[column][period] is not None

    def differs(self, column: Column, period: int) -> bool:
        return self.value(*column, period) != (self.ledger[column][period] or 0)

    def value(self, figure: Figure, subject: Subject, column: int) -> Exact:
        """A worked figure comes from its formula and the inputs alone, never from the ledger's own result."""
        if (value := self._worked.get((figure, subject, column))) is None:
            key = Column(figure, subject)
            if figure.formula and self.is_worked(key) and self.exists(key, column):
                value = value_of(figure.formula, InPeriod(self, subject, column))
            else:
                value = self.ledger[key][column] or 0
            self._worked[figure, subject, column] = value
        return value


def _either_way(choice: Choice, place: Place) -> bool | None:
    return False if choice.is_shortcut else None


class Periods:
    """A condition that is the same in every period has no column: the formulas have only the branch that it takes."""

    def __init__(self, days: Sequence[PaperDay]) -> None:
        self.days = days
        self._states: dict[Column, set[Exact | None]] = {}
        for day in days:
            for column, values in day.ledger.items():
                if column.figure.measure.is_condition:
                    self._states.setdefault(column, set()).update(values)
        self.constants: dict[Column, bool] = {}
        self.columns: dict[Column, list[PaperDay]] = {}  # each with the days on which it is needed
        for day in days:
            for column in day.reach(day.results, self.decide):
                if column not in self.constants:
                    self.columns.setdefault(column, []).append(day)

    def decide(self, choice: Choice, place: Place) -> bool | None:
        if not isinstance(choice.test, Figure):
            return _either_way(choice, place)
        own = place.of(choice.test.scope)
        assert isinstance(own, InPeriod)
        condition = Column(choice.test, own.subject)
        if len(states := self._states[condition]) > 1:
            return None
        self.constants[condition] = all(states)
        return self.constants[condition]

    def is_worked(self, column: Column) -> bool:
        return self.columns[column][0].is_worked(column)

    def is_compared(self, column: Column) -> bool:
        return self.is_worked(column) and not column.figure.is_step

    def differences(self, column: Column) -> int:
        days = self.columns[column] if self.is_compared(column) else ()
        return sum(day.differs(column, period) for day in days for period in range(len(day.rows)))
