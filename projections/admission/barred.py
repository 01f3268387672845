"""A row may not bring a party that Decree 57 bars into direct purchase. One that is on record stays."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.parameters import ParameterSet
from domain.facts.registry import Dated, PlantRegistered, UnitRegistered
from domain.market_time import ONE_DAY
from domain.messages import Message
from domain.rules.direct_purchase import ARTICLE
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

_BARRED = Message("forward.barred", "{place}: contract {contract} is barred from {day}, as {cause} ({article}).")


def barred_problems(before: Facts, after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    rows = [(name, change) for change in changes if (name := _bears_on(change))]
    if not rows or not (contracts := after.records(ForwardContractSigned)):
        return
    changed = dict(rows)
    registry = Registry(after)
    on_record = {contract.contract: contract for contract in before.records(ForwardContractSigned)}
    for contract in contracts:
        names = ("contract", contract.contract), ("plant", contract.plant), ("customer", contract.customer)
        change = next((changed[name] for name in (*names, ("customer", "")) if name in changed), None)
        if change is None or not (bars := _bars(registry, contract)):
            continue
        old = on_record.get(contract.contract)
        standing = _bars(Registry(before), old) if old and _is_at_most_shortened(old, contract) else {}
        for code, (day, cause) in bars.items():
            if code not in standing:
                place = change.source.where()
                yield _BARRED.filled(place=place, contract=contract.contract, day=day, cause=cause, article=ARTICLE)


def _bears_on(change: Change) -> tuple[str, str] | None:
    match change.event:
        case ForwardContractSigned(contract=contract):
            return "contract", contract
        case PlantRegistered(plant=plant) | UnitRegistered(plant=plant):
            return "plant", plant
        case ParameterSet(name="voltage_kv", subject=customer):
            return "customer", customer
    return None


def _is_at_most_shortened(old: ForwardContractSigned, new: ForwardContractSigned) -> bool:
    """A barred contract can still be brought to an end."""
    return vars(new) | {"valid_to": old.valid_to} == vars(old) and new.validity().last <= old.validity().last


def _bars(registry: Registry, contract: ForwardContractSigned) -> dict[str, tuple[date, Message]]:
    """Each kind of bar, with the first day of the contract on which it holds."""
    units = (unit for versions in registry.units.by_id.values() for unit in versions if unit.plant == contract.plant)
    dated: list[Dated] = [*registry.plants.by_id[contract.plant], *units]
    days = {day for each in dated for day in (each.validity().first, each.validity().last + ONE_DAY)}
    for subject in (contract.customer, ""):
        days |= {value.valid_from for value in registry.parameters.dated.get(("voltage_kv", subject), ())}
    found: dict[str, tuple[date, Message]] = {}
    for day in sorted(day for day in {contract.valid_from, *days} if day in contract.validity()):
        for cause in registry.sides_of(contract, day).bars():
            found.setdefault(cause.code, (day, cause))
    return found
