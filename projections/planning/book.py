"""The plans in force, looked up together with the positions at which they were recorded."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

from domain.errors import NotFound
from domain.event import Recorded
from domain.facts.fact import Record, join_key
from domain.facts.parameters import ParameterSet
from domain.facts.registry import SMALL_HYDRO, PlantRegistered, UnitRegistered
from domain.interpretations import CHOICES
from domain.market_time import Span
from domain.messages import Message, some_of
from domain.planning.keys import OfPlantFrom
from domain.planning.methods import Method, method_of
from projections.facts.in_force import Facts, latest
from projections.facts.registry import Registry
from projections.facts.wording import fact_label
from projections.planning.steps import Step, given, plan_lacks, rows_for

R = TypeVar("R", bound=Record)
D = TypeVar("D", bound=OfPlantFrom)
F = TypeVar("F", bound=Callable[..., Any])


class PlanBook:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.results: dict[Hashable, Any] = {}

    @cached_property
    def registry(self) -> Registry:
        return Registry(self.facts)

    def method(self, day: date) -> Method:
        return method_of(self.registry.rulebook(day), day)

    def find(self, table: type[R], *key: object) -> Recorded[R] | None:
        return latest(self.facts.histories(table).get(join_key(*key), []))

    def need(self, table: type[R], *key: object) -> Recorded[R]:
        return self.need_each(table, key[:-1], key[-1:])[0]

    def need_each(self, table: type[R], stem: Sequence[object], endings: Sequence[object]) -> list[Recorded[R]]:
        """The records whose keys are the stem and each ending. All that are missing are named at once."""
        found = [self.find(table, *stem, ending) for ending in endings]
        if absent := [ending for ending, record in zip(endings, found, strict=True) if record is None]:
            raise plan_lacks(rows_for(table.KIND, *stem, some_of(absent, 12)))
        return [record for record in found if record]

    def find_on(self, table: type[D], plant: str, day: date) -> Recorded[D] | None:
        begun = [found for found in _by_plant(self, table).get(plant, []) if found.event.valid_from <= day]
        return max(begun, key=lambda found: found.event.valid_from, default=None)

    def need_on(self, table: type[D], plant: str, day: date) -> Recorded[D]:
        if (found := self.find_on(table, plant, day)) is None:
            raise plan_lacks(
                Message("plan.valid_on", "{rows}, valid on {day}", rows=rows_for(table.KIND, plant), day=day)
            )
        return found

    def recorded(self, record: R) -> Recorded[R]:
        return self.need(type(record), record.key())

    def parameter(self, name: str, day: date, subject: str = "") -> Step:
        if (found := self.registry.parameters.find(name, day, subject)) is None:
            whose = subject or Message("plan.the_market", "the market")
            raise plan_lacks(
                Message(
                    "plan.parameter_missing", "parameter {name} for {whose} on {day}", name=name, whose=whose, day=day
                )
            )
        position = self.need(ParameterSet, found.key()).position
        if name in CHOICES:
            return Step(name, Fraction(0), fact_label(found), positions=(position,), words=found.value)
        return Step(name, Fraction(found.value), fact_label(found), positions=(position,))

    def plant(self, plant: str, day: date) -> PlantRegistered:
        if plant not in self.registry.plants.by_id:
            raise NotFound(Message("plan.unknown_plant", "{plant!r} is not a registered plant.", plant=plant[:100]))
        return self.registry.plants.nearest(plant, day)

    def has_qc(self, plant: str, day: date) -> bool:
        """Whether its Qc is planned. That of other plants follows their meters, or is nothing."""
        version = self.plant(plant, day)
        return day in version.validity() and self.registry.bids(version, day) and version.technology != SMALL_HYDRO

    def qc_days(self, plant: str, span: Span) -> list[date]:
        return [day for day in span if self.has_qc(plant, day)]

    def units(self, plant: str, day: date) -> list[UnitRegistered]:
        return _units_by_plant(self, day).get(plant, [])

    def installed_mw(self, plant: str, day: date) -> list[Step]:
        units = self.units(plant, day)
        if not units:
            raise plan_lacks(Message("plan.units_missing", "units of {plant} on {day}", plant=plant, day=day))
        return [_installed_mw(self, unit.key()) for unit in units]


def once(work: F) -> F:
    """Remembers a function of (book, …) for as long as the book is kept."""

    @wraps(work)
    def remembered(book: PlanBook, *key: Hashable) -> Any:
        if (work, key) not in book.results:
            book.results[work, key] = work(book, *key)
        return book.results[work, key]

    return cast(F, remembered)


def _grouped(items: Iterable[Any], plant_of: Callable[[Any], str]) -> dict[str, list[Any]]:
    groups: dict[str, list[Any]] = {}
    for item in items:
        groups.setdefault(plant_of(item), []).append(item)
    return groups


@once
def _by_plant(book: PlanBook, table: type[D]) -> dict[str, list[Recorded[D]]]:
    return _grouped(book.facts.recorded(table), lambda found: found.event.plant)


@once
def _units_by_plant(book: PlanBook, day: date) -> dict[str, list[UnitRegistered]]:
    return _grouped(book.registry.units.on(day), lambda unit: unit.plant)


@once
def _installed_mw(book: PlanBook, key: str) -> Step:
    return given(book.need(UnitRegistered, key), "installed_mw")
