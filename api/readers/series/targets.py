"""Which column of which table some values belong in, whose they are, and in what unit."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from api.layouts.inputs import Column, Table, input_tables
from api.readers.cells.choices import read_choice
from api.readers.cells.measures import KWH, MW, Measure, measure_of
from api.readers.cells.words import fold, read_text
from api.readers.grid import Cell
from api.readers.series.asking import Asking
from api.readers.series.titles import Titles
from api.readers.tables.headings import column_named, heading_of
from api.readers.tables.stated_units import stated_measure
from api.readers.tables.undirected import gives_no_direction
from domain.facts.metering import MeterRead
from domain.facts.series import ContractQuantitiesSet, PricesPublished, Series

_USUAL_TABLES = (PricesPublished.KIND, MeterRead.KIND, ContractQuantitiesSet.KIND)
_POWER = {"congsuat": "", "power": "", "p": "", "congsuatgiao": "export_kwh", "congsuatnhan": "import_kwh"}
_POWER_OR_ENERGY = ("phutai", "load", "demand", "tieuthu", "consumption")
_MEASURE_CHOICES = {KWH.base: ("kWh", "MWh"), MW.base: ("kW", "MW")}


@dataclass(frozen=True)
class Target:
    table: Table
    column: Column
    heading: Cell = ""
    is_undirected: bool = False  # a meter's energy that may flow either way
    stated_as: Literal["its own", "power", "power or energy"] = "its own"

    @property
    def has_subject(self) -> bool:
        return self.table.fact is not PricesPublished

    @property
    def title(self) -> Cell:
        return self.heading or self.column.name


@cache
def _targets() -> dict[str, Target]:
    """By the column's name. Of the other tables, those of one value for each subject and period."""
    tables = [input_tables()[name] for name in _USUAL_TABLES]
    tables += [table for table in input_tables().values() if issubclass(table.fact, Series) and len(table.columns) == 4]
    targets: dict[str, Target] = {}
    for table in tables:
        for column in table.values:
            targets.setdefault(column.name, Target(table, column))
    return targets


def target_headed(cell: Cell) -> Target | None:
    heading = heading_of(cell)
    exports = replace(_targets()["export_kwh"], heading=cell, is_undirected=True)
    if gives_no_direction(cell):
        return exports
    if heading.stem in _POWER_OR_ENERGY:
        return replace(exports, stated_as="power or energy")
    if heading.stem in _POWER:
        directed = _targets().get(_POWER[heading.stem], exports)
        return replace(directed, heading=cell, stated_as="power")
    for target in _targets().values():
        is_usual = target.table.name in _USUAL_TABLES
        if (is_usual or heading.whole == fold(target.column.name)) and column_named(
            target.table, heading
        ) == target.column:
            return replace(target, heading=cell)
    return None


def target_named(name: str | None, asking: Asking) -> Target | None:
    """`name` is what the titles say, if they do."""
    usual = [name for name, target in _targets().items() if target.table.name in _USUAL_TABLES]
    if not (name := name or asking.answer("series", usual)):
        asking.foresee("subject", sorted(asking.intake.register.ids(("plant", "contract", "meter"))))
        asking.foresee("measure", (*_MEASURE_CHOICES[KWH.base], *_MEASURE_CHOICES[MW.base]))
        return None
    target = target_headed(name) or _targets()[read_choice(name, _targets())]
    stated_as = "power or energy" if target.table.fact is MeterRead else target.stated_as
    return replace(target, heading="", stated_as=stated_as)


def subject_of(target: Target, titles: Titles, asking: Asking) -> str:
    """Empty for the market's prices, and while it is unanswered."""
    if not target.has_subject:
        return ""
    choices = sorted(asking.intake.register.ids(target.table.fact.REFERS["subject"]))
    return read_text(titles.subject(target.table) or asking.answer("subject", choices) or "")


def measure_for(target: Target, below: Cell, above: set[Measure], asking: Asking) -> Measure | None:
    """Plants keep Qc in MWh without saying so, and a load may be power or energy. So these must give their unit."""
    own = target.column.measure
    if own is None:
        return None
    bases = {"its own": [own.base], "power": [MW.base], "power or energy": [own.base, MW.base]}[target.stated_as]
    given = asking.intake.given
    titled = sorted(measure for measure in above if measure.base in bases)
    stated = heading_of(target.heading).measure or measure_of(below) or next(iter(titled), None)
    if not stated and (target.stated_as != "its own" or target.table.fact is ContractQuantitiesSet):
        is_given = given.measure is not None and given.measure.base in bases
        choices = [choice for base in bases for choice in _MEASURE_CHOICES[base]]
        stated = measure_of(asking.answer("measure", choices, usable=is_given) or choices[0])
        above = above if is_given or not stated else {stated}
    if MW.base in bases and (target.stated_as == "power" or (stated and stated.base == MW.base)):
        own = MW
    return stated_measure(target.heading or _without_unit(target.column), below, above, own, given)


def _without_unit(column: Column) -> str:
    """Its name would state a unit that the file does not."""
    return column.headings[0] if heading_of(column.name).measure else column.name
