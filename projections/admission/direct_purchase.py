"""What must hold between forward contracts, and between the windows of a tariff."""

from collections import Counter
from collections.abc import Iterator, Sequence

from domain.facts.direct_purchase import (
    DAY_MINUTES,
    WEEKDAYS,
    ForwardContractSigned,
    PrivateWireAgreed,
    TariffWindowSet,
)
from domain.facts.registry import MeterRegistered, PlantRegistered
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.findings import runs


def contract_problems(after: Facts, changes: Sequence[Change]) -> Iterator[str]:
    """A plant's shares never add up to more than 1 on any day (Decree 57, Art. 26(1)(đ))."""
    changed = {c.event.plant: c.source for c in changes if isinstance(c.event, ForwardContractSigned)}
    for plant, source in changed.items():
        if not any(p.plant == plant and p.participation == "dppa" for p in after.records(PlantRegistered)):
            yield f"{source.place()}: plant {plant} cannot sell to a customer, because its participation is not dppa."
        contracts = [contract for contract in after.records(ForwardContractSigned) if contract.plant == plant]
        for day in sorted({contract.valid_from for contract in contracts}):
            running = [contract for contract in contracts if day in contract.validity()]
            if (total := sum(contract.share for contract in running)) > 1:
                shares = ", ".join(f"{contract.contract} {contract.share}" for contract in running)
                yield f"{source.place()}: on {day} the shares of {plant} add up to {total}, over 100% ({shares})."
                break


def wire_problems(after: Facts, changes: Sequence[Change]) -> Iterator[str]:
    """Nothing that a private wire carries, and none of its plant's surplus, may be charged twice."""
    for change in changes:
        if isinstance(wire := change.event, PrivateWireAgreed):
            place, plants, meters = (
                change.source.place(),
                after.records(PlantRegistered),
                after.records(MeterRegistered),
            )
            if any(p.plant == wire.plant and p.contract and p.validity().overlaps(wire.validity()) for p in plants):
                yield f"{place}: register plant {wire.plant} as indirect and embedded, with an empty contract."
            if any(m.meter == wire.meter and (m.role, m.subject) != ("private_wire", wire.plant) for m in meters):
                yield f"{place}: register meter {wire.meter} with the role private_wire and the subject {wire.plant}."
            for other in after.records(PrivateWireAgreed):
                if other.wire != wire.wire and other.plant == wire.plant and other.validity().overlaps(wire.validity()):
                    shared = (
                        "meter" if other.meter == wire.meter else "surplus" if other.surplus and wire.surplus else ""
                    )
                    yield from [f"{place}: wire {other.wire} already sells that {shared}'s energy then."] * bool(shared)


def tariff_problems(after: Facts, changes: Sequence[Change]) -> Iterator[str]:
    """Each version of a tariff prices every minute of the week exactly once."""
    changed = {
        tuple(c.event.key().split("|")[:2]): c.source for c in changes if c.event.stream_kind() == TariffWindowSet.KIND
    }
    for (tariff, valid_from), source in changed.items():
        windows = [w for w in after.records(TariffWindowSet) if (w.tariff, str(w.valid_from)) == (tariff, valid_from)]
        for days, weekday in (("Monday to Saturday", 0), ("Sunday", 6)) if windows else ():
            priced = Counter(minute for w in windows if weekday in WEEKDAYS[w.days] for minute in w.minutes())
            where = f"{source.place()}: tariff {tariff} from {valid_from}, {days}"
            if twice := [minute for minute, count in priced.items() if count > 1]:
                yield f"{where}: windows overlap at {_clock_ranges(twice)}. Give each time one price."
            if never := [minute for minute in range(DAY_MINUTES) if minute not in priced]:
                yield f"{where}: no window covers {_clock_ranges(never)}. Give the whole day."


def _clock_ranges(minutes: list[int]) -> str:
    return ", ".join(
        "-".join(f"{m // 60:02d}:{m % 60:02d}" for m in (first, last + 1)) for first, last in runs(minutes)
    )
