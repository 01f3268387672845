"""Who has figures on a settled day, and what each belongs to."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from projections.formulas.expression import Figure, Rules
from projections.formulas.operators import Exact
from projections.formulas.scopes import (
    BAND,
    BUYER,
    CONTRACT,
    CUSTOMER,
    MARKET,
    PLANT,
    PURCHASE,
    UNIT,
    WIRE,
    Group,
    Scope,
)
from projections.settlement.day import SettledDay


class Subject(NamedTuple):
    scope: Scope
    name: str = ""
    part: str = ""  # the plant of a buyer's purchase, or the number of a unit's band


THE_MARKET = Subject(MARKET)


class Subjects:
    """It keeps none of the day's arrays."""

    def __init__(self, day: SettledDay) -> None:
        self.rows: dict[Subject, tuple[int, ...]] = {}  # where each is in the engine's arrays
        self._wider: dict[Subject, dict[Scope, Subject]] = {}
        self._members: dict[tuple[Scope, Subject], list[Subject]] = defaultdict(list)
        self.add(THE_MARKET, (0,))
        for scope in (PLANT, BUYER, CUSTOMER):
            for row, name in enumerate(scope.ids(day)):
                self.add(Subject(scope, name), (row,), THE_MARKET)
        self._add_units(day)
        self._add_sales(day)

    def _add_units(self, day: SettledDay) -> None:
        units = day.inputs.roster.units
        for row, unit in enumerate(units):
            self.add(Subject(UNIT, unit.unit), (row,), Subject(PLANT, unit.plant))
        above_cap = day.quantities.above_cap
        bands, cells = np.nonzero(above_cap.band_price)
        for row, band in sorted(set(zip(above_cap.cells[0][cells].tolist(), bands.tolist(), strict=True))):
            self.add(Subject(BAND, units[row].unit, str(band + 1)), (band, row), Subject(UNIT, units[row].unit))

    def _add_sales(self, day: SettledDay) -> None:
        for at, plant_row in enumerate(day.buyers.plant_rows.tolist()):
            plant = Subject(PLANT, day.inputs.roster.plant_ids[plant_row])
            for row, buyer in enumerate(day.buyers.ids):
                self.add(Subject(PURCHASE, buyer, plant.name), (at, row), Subject(BUYER, buyer), plant)
        for row, contract in enumerate(day.customers.forwards.contracts):
            parties = Subject(CUSTOMER, contract.customer), Subject(PLANT, contract.plant)
            self.add(Subject(CONTRACT, contract.contract), (row,), *parties)
        for row, sale in enumerate(day.wires):
            self.add(Subject(WIRE, sale.wire.wire), (row,), Subject(PLANT, sale.wire.plant))

    def add(self, subject: Subject, row: tuple[int, ...], *belongs_to: Subject) -> None:
        wider = {scope: each for owner in belongs_to for scope, each in self._wider[owner].items()}
        for each in wider.values():
            self._members[subject.scope, each].append(subject)
        self._wider[subject] = wider | {subject.scope: subject}
        self.rows[subject] = row

    def of(self, subject: Subject, scope: Scope) -> Subject:
        return self._wider[subject][scope]

    def belongs_to(self, subject: Subject, owner: Subject) -> bool:
        return self._wider[subject].get(owner.scope) == owner

    def members(self, subject: Subject, group: Group) -> Sequence[Subject]:
        return self._members.get((group.scope, self.of(subject, group.within)), ())


class DayOfNumbers(Protocol):
    rules: Rules
    subjects: Subjects

    def value(self, figure: Figure, subject: Subject, column: int) -> Exact: ...


class InPeriod(NamedTuple):
    """The place of one of a day's subjects."""

    day: DayOfNumbers
    subject: Subject
    column: int

    @property
    def rules(self) -> Rules:
        return self.day.rules

    def of(self, scope: Scope) -> "InPeriod":
        if scope is self.subject.scope:
            return self
        return InPeriod(self.day, self.day.subjects.of(self.subject, scope), self.column)

    def members(self, group: Group) -> list["InPeriod"]:
        return [InPeriod(self.day, member, self.column) for member in self.day.subjects.members(self.subject, group)]

    def value(self, figure: Figure) -> Exact:
        return self.day.value(figure, self.subject, self.column)
