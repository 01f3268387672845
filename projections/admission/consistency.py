"""What must hold between facts once a batch is recorded."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain

from domain.exact import MILLI, scaled, unscaled
from domain.facts.agreed import ChargeAgreed
from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.fact import WHOLE_DAY, Fact, FactRetracted, Sheet
from domain.facts.operations import OperatingEventLogged
from domain.facts.registry import MeterRegistered, ParticipantRegistered, PlantRegistered, UnitRegistered
from domain.facts.table_labels import both, either, registered_as
from domain.facts.timed import ORDER_CEILING, DispatchOrdersIssued
from domain.messages import Message, Term, joined
from projections.admission.changes import Change
from projections.admission.direct_purchase import contract_problems, tariff_problems, wire_problems
from projections.admission.einvoices import einvoice_problems
from projections.admission.own_party import own_party_problems
from projections.admission.references import Names
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.facts.wording import fact_label

_REGISTRY = (ParticipantRegistered, PlantRegistered, UnitRegistered, MeterRegistered, ForwardContractSigned)

_IN_COLUMN = Message("import.in_column", "{place}, column {column}: {cause}")
_WRONG_SUBJECT = Message("event.wrong_subject", "the subject of {kind} must be a {allowed}")
_OUT_OF_ORDER = Message("sheet.out_of_order", "each {slot} must come once, in order, from {first} to {last}")
_NO_SUCH_PERIOD = Message("sheet.no_such_period", "there is no period {period}: on {day} period_minutes is {minutes}")
_ORDER_TOO_HIGH = Message(
    "order.too_high", "mw {mw} is over {times} times the {installed} MW of {unit}. Is it in kW, or for another unit"
)
_TWO_THINGS = Message("id.two_things", "{name!r} would be both a {one} and a {other}. Give one of them another id")
_TWO_SINGLE_BUYERS = Message("participant.two_single_buyers", "there can be only one single_buyer, not {names}")
_STILL_NAMED = Message("import.still_named", "{place}: {fact} still names {name!r}. Retract or correct that too.")


def inconsistencies(after: Facts, changes: Sequence[Change]) -> list[Message]:
    """The problems that the changes would cause, given the facts as they would then stand."""
    registry = Registry(after)
    names = Names(after, registry)
    problems: dict[object, Message] = {}  # by cause, so that one unknown id is reported once and not for every day
    for change in changes:
        if isinstance(change.event, Fact):
            for column, cause in names.unknown_in(change.event):
                problem = _IN_COLUMN.filled(place=change.source.where(), column=column, cause=cause)
                problems.setdefault((change.source.file, cause), problem)
            for index, cause in _faults(change.event, registry, names):
                problem = joined([change.source.where(index), ": ", cause, "."], "")
                problems[problem] = problem
    if problems:
        return list(problems.values())
    direct_purchase = (
        check(after, changes) for check in (own_party_problems, contract_problems, tariff_problems, wire_problems)
    )
    return [*_orphans(after, changes, names), *chain.from_iterable(direct_purchase), *einvoice_problems(after, changes)]


def _faults(fact: Fact, registry: Registry, names: Names) -> Iterator[tuple[int, Message]]:
    if isinstance(fact, Sheet):
        yield from _sheet_faults(fact, registry)
    elif isinstance(fact, _REGISTRY):
        yield from ((0, cause) for cause in _clashes(fact, registry, names))
    elif isinstance(fact, ChargeAgreed):
        yield from ((0, cause) for cause in _charge_faults(fact, registry))
    elif isinstance(fact, OperatingEventLogged) and fact.kind == "made_indirect" and not _is_gas(fact, registry):
        yield 0, Message("event.not_gas", "the subject of made_indirect must be a gas plant or one of its units")
    elif isinstance(fact, OperatingEventLogged) and fact.subject:
        allowed = ("plant", "customer") if fact.kind == "dppa_suspension" else ("plant", "unit")
        if any(fact.subject in ids for ids in names.known.values()) and not any(
            fact.subject in names.known[what] for what in allowed
        ):
            yield 0, _WRONG_SUBJECT.filled(kind=fact.kind, allowed=either(map(registered_as, allowed)))


def _charge_faults(charge: ChargeAgreed, registry: Registry) -> Iterator[Message]:
    if charge.line == "ancillary" and charge.buyer != registry.single_buyer:
        yield Message("agreed_charge.ancillary", "the buyer of {kind} must be the single buyer", kind=charge.kind)
    plants = registry.plants
    if charge.plant in plants.by_id and plants.nearest(charge.plant, charge.market_days().last).owner != charge.seller:
        yield Message("agreed_charge.plant", "plant must be one of the seller's, or empty")


def _is_gas(event: OperatingEventLogged, registry: Registry) -> bool:
    day = event.start.date()
    plant = registry.units.nearest(event.subject, day).plant if event.subject in registry.units.by_id else event.subject
    return plant in registry.plants.by_id and registry.plants.nearest(plant, day).technology == "gas"


def _sheet_faults(sheet: Sheet, registry: Registry) -> Iterator[tuple[int, Message]]:
    slots = sheet.slots
    in_order = slots == WHOLE_DAY or list(slots) == sorted(set(slots))
    if not slots or not in_order or slots[0] not in sheet.SLOTS or slots[-1] not in sheet.SLOTS:
        yield 0, _OUT_OF_ORDER.filled(slot=Term(sheet.SLOT), first=sheet.SLOTS[0], last=sheet.SLOTS[-1])
        return
    yield from sheet.faults()
    if sheet.SLOT == "period" and (day := registry.trading_day(sheet.day)) and slots[-1] > day.periods:
        yield len(slots) - 1, _NO_SUCH_PERIOD.filled(period=slots[-1], day=sheet.day, minutes=day.period_minutes)
    if isinstance(sheet, DispatchOrdersIssued) and sheet.subject in registry.units.by_id:
        installed_mw = max((unit.installed_mw for unit in registry.units.by_id[sheet.subject]), default=Decimal(0))
        if (highest_kw := max(sheet.targets_kw)) > ORDER_CEILING * scaled(installed_mw, MILLI):
            cause = _ORDER_TOO_HIGH.filled(
                mw=unscaled(highest_kw, MILLI), times=ORDER_CEILING, installed=installed_mw, unit=sheet.subject
            )
            yield sheet.targets_kw.index(highest_kw), cause


def _clashes(fact: Fact, registry: Registry, names: Names) -> Iterator[Message]:
    """Meters, events and Qc name their subject by id alone, so an id must not stand for two things."""
    name = fact.about()
    holders = [what for what in ("plant", "unit", "buyer", "customer") if name in names.known[what]]
    if holders == ["plant", "unit"]:
        units = {unit.unit for versions in registry.units.by_id.values() for unit in versions if unit.plant == name}
        holders = ["plant"] if units == {name} else holders
    if name in names.known["plant"] and name in names.known["contract"]:
        holders = ["plant", "contract"]
    if len(holders) > 1 and not isinstance(fact, MeterRegistered):
        yield _TWO_THINGS.filled(name=name, one=registered_as(holders[0]), other=registered_as(holders[1]))
    if getattr(fact, "role", "") == "single_buyer" and len(names.known["single_buyer"]) > 1:
        yield _TWO_SINGLE_BUYERS.filled(names=both(sorted(names.known["single_buyer"])))


def _orphans(after: Facts, changes: Sequence[Change], names: Names) -> Iterator[Message]:
    """Registrations that would be left naming something retracted, or a party whose role has changed."""
    kinds = {table.KIND for table in _REGISTRY}
    culprits = [
        c for c in changes if c.event.stream_kind() in kinds and (c.corrections or isinstance(c.event, FactRetracted))
    ]
    for table in _REGISTRY if culprits else ():
        for record in after.records(table):
            for column, _ in names.unknown_in(record):
                name = getattr(record, column)
                place = next((c for c in culprits if c.event.about() == name), culprits[0]).source.where()
                yield _STILL_NAMED.filled(place=place, fact=fact_label(record), name=name)
