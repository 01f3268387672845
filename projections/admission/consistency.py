"""What must hold between facts once a batch is recorded."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain

from domain.exact import MILLI, plain, scaled
from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.fact import WHOLE_DAY, Fact, FactRetracted, Sheet
from domain.facts.operations import OperatingEventLogged
from domain.facts.registry import MeterRegistered, ParticipantRegistered, PlantRegistered, UnitRegistered
from domain.facts.timed import ORDER_CEILING, DispatchOrdersIssued
from projections.admission.changes import Change
from projections.admission.direct_purchase import contract_problems, tariff_problems, wire_problems
from projections.admission.references import Names
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.facts.wording import fact_name

_REGISTRY = (ParticipantRegistered, PlantRegistered, UnitRegistered, MeterRegistered, ForwardContractSigned)


def inconsistencies(after: Facts, changes: Sequence[Change]) -> list[str]:
    """The problems that the changes would cause, given the facts as they would then stand."""
    registry = Registry(after)
    names = Names(after, registry)
    problems: dict[str, str] = {}  # by cause, so that one unknown id is reported once and not for every day
    for change in changes:
        if isinstance(change.event, Fact):
            for column, cause in names.unknown_in(change.event):
                problems.setdefault(change.source.file + cause, f"{change.source.place()}, column {column}: {cause}")
            for index, cause in _faults(change.event, registry, names):
                problem = f"{change.source.place(index)}: {cause}."
                problems[problem] = problem
    if problems:
        return list(problems.values())
    direct_purchase = (check(after, changes) for check in (contract_problems, tariff_problems, wire_problems))
    return [*_orphans(after, changes, names), *chain.from_iterable(direct_purchase)]


def _faults(fact: Fact, registry: Registry, names: Names) -> Iterator[tuple[int, str]]:
    if isinstance(fact, Sheet):
        yield from _sheet_faults(fact, registry)
    elif isinstance(fact, _REGISTRY):
        yield from ((0, cause) for cause in _clashes(fact, registry, names))
    elif isinstance(fact, OperatingEventLogged) and fact.subject:
        allowed = ("plant", "customer") if fact.kind == "dppa_suspension" else ("plant", "unit")
        if any(fact.subject in ids for ids in names.known.values()) and not any(
            fact.subject in names.known[what] for what in allowed
        ):
            yield 0, f"the subject of {fact.kind} must be a {' or '.join(allowed)}"


def _sheet_faults(sheet: Sheet, registry: Registry) -> Iterator[tuple[int, str]]:
    slots = sheet.slots
    in_order = slots == WHOLE_DAY or list(slots) == sorted(set(slots))
    if not slots or not in_order or slots[0] not in sheet.SLOTS or slots[-1] not in sheet.SLOTS:
        yield 0, f"each {sheet.SLOT} must come once, in order, from {sheet.SLOTS[0]} to {sheet.SLOTS[-1]}"
        return
    yield from sheet.faults()
    if sheet.SLOT == "period" and (day := registry.trading_day(sheet.day)) and slots[-1] > day.periods:
        yield len(slots) - 1, f"there is no period {slots[-1]}: on {sheet.day} period_minutes is {day.period_minutes}"
    if isinstance(sheet, DispatchOrdersIssued) and sheet.subject in registry.units.by_id:
        installed_mw = max((unit.installed_mw for unit in registry.units.by_id[sheet.subject]), default=Decimal(0))
        if (highest_kw := max(sheet.targets_kw)) > ORDER_CEILING * scaled(installed_mw, MILLI):
            cause = (
                f"mw {plain(highest_kw, MILLI)} is over {ORDER_CEILING} times the {installed_mw} MW of {sheet.subject}"
            )
            yield sheet.targets_kw.index(highest_kw), f"{cause}. Is it in kW, or for another unit"


def _clashes(fact: Fact, registry: Registry, names: Names) -> Iterator[str]:
    """Meters, events and Qc name their subject by id alone, so an id must not stand for two things."""
    name = fact.about()
    holders = [what for what in ("plant", "unit", "buyer", "customer") if name in names.known[what]]
    if holders == ["plant", "unit"]:
        units = {unit.unit for versions in registry.units.by_id.values() for unit in versions if unit.plant == name}
        holders = ["plant"] if units == {name} else holders
    if name in names.known["plant"] and name in names.known["contract"]:
        holders = ["plant", "contract"]
    if len(holders) > 1 and not isinstance(fact, MeterRegistered):
        yield f"{name!r} would be both a {holders[0]} and a {holders[1]}. Give one of them another id"
    if getattr(fact, "role", "") == "single_buyer" and len(names.known["single_buyer"]) > 1:
        yield f"there can be only one single_buyer, not {' and '.join(sorted(names.known['single_buyer']))}"


def _orphans(after: Facts, changes: Sequence[Change], names: Names) -> Iterator[str]:
    """Registrations that would be left naming something retracted, or a party whose role has changed."""
    kinds = {table.KIND for table in _REGISTRY}
    culprits = [
        c for c in changes if c.event.stream_kind() in kinds and (c.corrections or isinstance(c.event, FactRetracted))
    ]
    for table in _REGISTRY if culprits else ():
        for record in after.records(table):
            for column, _ in names.unknown_in(record):
                name = getattr(record, column)
                place = next((c for c in culprits if c.event.about() == name), culprits[0]).source.place()
                yield f"{place}: {fact_name(record)} still names {name!r}. Retract or correct that too."
