"""What must hold between forward contracts, and between the windows of a tariff."""

from collections import Counter
from collections.abc import Iterator, Sequence

from domain.event import Source
from domain.facts.direct_purchase import (
    DAY_MINUTES,
    WEEKDAYS,
    ForwardContractSigned,
    PrivateWireAgreed,
    TariffWindowSet,
)
from domain.facts.parameters import ParameterSet
from domain.facts.registry import MeterRegistered, PlantRegistered
from domain.messages import Message, joined
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.facts.registry import Parameters
from projections.findings import runs

_NOT_DPPA = Message(
    "forward.not_dppa", "{place}: plant {plant} cannot sell to a customer, because its participation is not dppa."
)
_OVERSOLD = Message(
    "forward.oversold", "{place}: on {day} the shares of {plant} add up to {total}, over 100% ({shares})."
)
_WIRE_PLANT = Message("wire.plant", "{place}: register plant {plant} as indirect and embedded, with an empty contract.")
_WIRE_METER = Message(
    "wire.meter", "{place}: register meter {meter} with the role private_wire and the subject {plant}."
)
_METER_SOLD = Message("wire.meter_sold", "{place}: wire {wire} already sells that meter's energy then.")
_SURPLUS_SOLD = Message("wire.surplus_sold", "{place}: wire {wire} already sells that surplus's energy then.")
_TARIFF = Message("tariff.version", "{place}: tariff {tariff} from {day}, {days}")
_OVERLAP = Message("tariff.overlap", "{where}: windows overlap at {times}. Give each time one price.")
_UNPRICED = Message("tariff.unpriced", "{where}: no window covers {times}. Give the whole day.")
_WEEKDAYS = {0: Message("tariff.weekdays", "Monday to Saturday"), 6: Message("tariff.sunday", "Sunday")}


def contract_problems(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    """A plant's shares never add up to more than 1 on any day (Decree 57, Art. 26(1)(đ))."""
    for plant, source in _plants_with_new_shares(after, changes).items():
        if not any(p.plant == plant and p.participation == "dppa" for p in after.records(PlantRegistered)):
            yield _NOT_DPPA.filled(place=source.where(), plant=plant)
        parameters = Parameters(after.records(ParameterSet))
        contracts = [contract for contract in after.records(ForwardContractSigned) if contract.plant == plant]
        for day in sorted({day for contract in contracts for day in parameters.days_of_terms(contract)}):
            running = [parameters.amended(contract, day) for contract in contracts if day in contract.validity()]
            if (total := sum(contract.share or 0 for contract in running)) > 1:
                shares = [joined([contract.contract, contract.share]) for contract in running if contract.share]
                yield _OVERSOLD.filled(place=source.where(), day=day, plant=plant, total=total, shares=shares)
                break


def _plants_with_new_shares(after: Facts, changes: Sequence[Change]) -> dict[str, Source]:
    """A share changes with its contract's row, and with an amendment that is recorded or withdrawn."""
    plant_of = {contract.contract: contract.plant for contract in after.records(ForwardContractSigned)}
    changed = {}
    for change in changes:
        event = change.event
        if isinstance(event, ForwardContractSigned):
            changed[event.plant] = change.source
        elif event.stream_kind() == ParameterSet.KIND and event.key().startswith("share|"):
            contract = event.key().split("|")[1]
            changed |= {plant_of[contract]: change.source} if contract in plant_of else {}
    return changed


def wire_problems(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    """Nothing that a private wire carries, and none of its plant's surplus, may be charged twice."""
    for change in changes:
        if isinstance(wire := change.event, PrivateWireAgreed):
            yield from _wire_problems(after, wire, change.source.where())


def _wire_problems(after: Facts, wire: PrivateWireAgreed, place: Message) -> Iterator[Message]:
    plants = (plant for plant in after.records(PlantRegistered) if plant.plant == wire.plant)
    if any(plant.contract and plant.validity().overlaps(wire.validity()) for plant in plants):
        yield _WIRE_PLANT.filled(place=place, plant=wire.plant)
    meters = (meter for meter in after.records(MeterRegistered) if meter.meter == wire.meter)
    if any((meter.role, meter.subject) != ("private_wire", wire.plant) for meter in meters):
        yield _WIRE_METER.filled(place=place, meter=wire.meter, plant=wire.plant)
    for other in after.records(PrivateWireAgreed):
        if other.wire != wire.wire and other.plant == wire.plant and other.validity().overlaps(wire.validity()):
            if other.meter == wire.meter:
                yield _METER_SOLD.filled(place=place, wire=other.wire)
            elif other.surplus and wire.surplus:
                yield _SURPLUS_SOLD.filled(place=place, wire=other.wire)


def tariff_problems(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    """Each version of a tariff prices every minute of the week exactly once."""
    changed = {
        tuple(c.event.key().split("|")[:2]): c.source for c in changes if c.event.stream_kind() == TariffWindowSet.KIND
    }
    for (tariff, valid_from), source in changed.items():
        windows = [w for w in after.records(TariffWindowSet) if (w.tariff, str(w.valid_from)) == (tariff, valid_from)]
        for weekday, days in _WEEKDAYS.items() if windows else ():
            priced = Counter(minute for w in windows if weekday in WEEKDAYS[w.days] for minute in w.minutes())
            where = _TARIFF.filled(place=source.where(), tariff=tariff, day=windows[0].valid_from, days=days)
            if twice := [minute for minute, count in priced.items() if count > 1]:
                yield _OVERLAP.filled(where=where, times=_clock_ranges(twice))
            if never := [minute for minute in range(DAY_MINUTES) if minute not in priced]:
                yield _UNPRICED.filled(where=where, times=_clock_ranges(never))


def _clock_ranges(minutes: list[int]) -> str:
    return ", ".join(
        "-".join(f"{m // 60:02d}:{m % 60:02d}" for m in (first, last + 1)) for first, last in runs(minutes)
    )
