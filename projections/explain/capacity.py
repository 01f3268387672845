"""Explains what a plant is paid for capacity and reserve."""

from collections.abc import Iterator

import numpy as np

from domain.exact import ABSENT, MILLI, plain
from domain.facts.series import CapacityScheduleIssued, ReservesScheduled
from projections.explain.contracts import settled
from projections.explain.curve import bid
from projections.explain.market import can, last_price, smp, zero_when_out
from projections.explain.meters import plant_qmq, unit_qmq
from projections.explain.node import MARKET, Node
from projections.explain.period import DONG, KWH, MW, PRICE, Period, once


def _reserve(p: Period, row: int) -> Node | None:
    return p.series(ReservesScheduled, p.roster.unit_ids[row], p.unit(row))


def _not_in_this_rulebook(p: Period, figure: str, row: int, value: tuple[int, str], topic: str) -> Node:
    why = f"{p.rulebook.name} has no such figure"
    return p.node(figure, p.unit(row), value, "0", topic, lambda: [p.parameter("rulebook") or p.unit_fact(row)], why)


@once
def qdt(p: Period, row: int) -> Node:
    held, owner = p.day.capacity, p.unit(row)
    head, reserve_kw = ("qdt", owner, (p.at(held.qdt, row), KWH)), p.at(held.reserve_kw, row)
    if zero := zero_when_out(p, "qdt", owner, KWH, p.plant_of(row)):
        return zero
    if held.schedule:
        return _not_in_this_rulebook(p, "qdt", row, (0, KWH), "rspn")
    if not reserve_kw or not p.day.quantities.frequency_control[row, p.column]:
        why = "the unit is not under frequency control" if reserve_kw else "no reserve is on record"
        return p.node(*head, "0", "rdt", lambda: [_reserve(p, row) or p.unit_fact(row)], why)
    if held.forced_out[row, p.column]:
        own = [o for o in p.day.contracts.outages if o.opening.unit == owner.name and o.kind == "forced"]
        why = "a forced outage of the unit touches the period"
        return p.node(*head, "0", "rdt", lambda: (p.leaves.record(e, owner) for o in own for e in o.entries), why)
    k, declared = plain(p.at(p.roster.unit_k, row)), plain(p.at(p.day.offers.offered_kw, row), MILLI)
    numbers = f"R({k} × E({declared} MW)) − {p.at(p.day.metered.qmq, row)}, R({k} × E({plain(reserve_kw, MILLI)} MW))"
    return p.node(
        *head,
        f"min(R(k × E(declared MW)) − Qmq_g, R(k × E(reserve_mw)))⁺ = min({numbers})⁺",
        "rdt",
        lambda: [bid(p, row), unit_qmq(p, row), _reserve(p, row), *p.unit_events(row, "frequency_control")],
        reading="The reserve is the one published for the next period, and the energy is the unit's own.",
    )


def unit_rdt(p: Period, row: int) -> Node:
    energy, head = qdt(p, row), ("rdt", p.unit(row), (p.at(p.day.capacity.rdt, row), DONG))
    if not energy.value:
        return p.node(*head, "0", "rdt", lambda: [energy], "Qdt is 0")
    return p.unit_payment(head, ("Qdt × CAN", f"{energy.value} × {can(p).value}"), "rdt", lambda: [energy, can(p)])


@once
def _capacity_stack(p: Period) -> Node:
    paid = p.day.capacity.schedule
    assert paid and paid.stack

    def inputs() -> Iterator[Node | None]:
        yield last_price(p)
        yield from (settled(p, row, "qcon") for row in np.flatnonzero(paid.constrained_kw[:, p.column]).tolist())
        yield from (_reserve(p, row) for row in np.flatnonzero(p.day.capacity.reserve_kw[:, p.column]).tolist())

    load = plain(p.at(paid.stack.load_kw), MILLI)
    formula = f"the bids, less reserve and constrained-on MW, against load + (3% − constrained-on MW)⁺ = {load} MW"
    value, choice = (p.at(paid.stack.last_price), PRICE), "The 3% is of the whole system's load."
    return p.node(
        "last price in the capacity schedule", MARKET, value, formula, "capacity_schedule", inputs, "", choice
    )


def capacity_mw(p: Period, row: int) -> Node:
    paid, owner = p.day.capacity.schedule, p.unit(row)
    if paid is None:
        return _not_in_this_rulebook(p, "capacity_mw", row, (ABSENT, MW), "rcan")
    head = "capacity_mw", owner, (p.at(paid.paid_kw, row), MW)
    if zero := zero_when_out(p, "capacity_mw", owner, MW, p.plant_of(row)):
        return zero
    if (published := p.series(CapacityScheduleIssued, owner.name, owner)) or paid.stack is None:
        return p.node(*head, "as published", "capacity_schedule", lambda: [published])
    parts = (
        plain(p.at(kw, row), MILLI) for kw in (paid.stack.scheduled_kw, p.day.capacity.reserve_kw, paid.constrained_kw)
    )
    formula = f"MW in the capacity schedule + reserve + constrained-on MW = {' + '.join(parts)}"
    inputs = bid(p, row), _reserve(p, row), settled(p, row, "qcon"), _capacity_stack(p)
    return p.node(*head, formula, "capacity_schedule", lambda: inputs)


def rcan(p: Period, row: int) -> Node:
    head = "rcan", p.plant(row), (p.at(p.day.capacity.rcan, row), DONG)
    if zero := zero_when_out(p, "rcan", p.plant(row), DONG, row):
        return zero
    if p.day.capacity.schedule and p.roster.bidding[row, 0]:
        paid = [capacity_mw(p, unit) for unit in p.units_of(row)]
        formula = f"R(E(Σcapacity_mw) × CAN) = R(E({' + '.join(str(node.value) for node in paid)} MW) × {can(p).value})"
        return p.payment(head, formula, "rcan", lambda: [*paid, can(p)])
    formula = f"R(Qmq⁺ × CAN) = R({p.at(p.day.metered.generated, row)} × {can(p).value})"
    return p.payment(head, formula, "rcan", lambda: [plant_qmq(p, row), can(p)])


def unit_rspn(p: Period, row: int) -> Node:
    held = p.day.capacity
    if held.schedule is None:
        return _not_in_this_rulebook(p, "rspn", row, (0, DONG), "rdt")
    reserve, reserved = plain(p.at(held.reserve_kw, row), MILLI), plain(p.at(held.schedule.reserved_price, row))
    return p.node(
        *("rspn", p.unit(row), (p.at(held.rspn, row), DONG)),
        f"R(E(reserve_mw) × (SMP − reserved bands' price)⁺) = R(E({reserve} MW) × ({smp(p).value} − {reserved})⁺)",
        "rspn",
        lambda: [
            _reserve(p, row),
            bid(p, row),
            smp(p),
            p.plant_fact(p.plant_of(row)),
            p.interpretation("reading_halves"),
        ],
        "only a thermal unit is paid for it",
        "Reserve is held at the top of the bid, and the payment is never negative.",
    )


def rsyn(p: Period, row: int) -> Node:
    head, kwh = ("rsyn", p.plant(row), (p.at(p.day.payments.rsyn, row), DONG)), p.at(p.day.payments.qsyn, row)
    if not kwh:
        return p.node(*head, "0", "rsyn", lambda: [p.plant_fact(row)], "no energy is paid for as a condenser's")
    rate = smp(p) if p.day.participation.bidding[row, p.column] else p.parameter("contract_price", p.plant(row))
    inputs = [plant_qmq(p, row), rate, *p.plant_events(row, "synchronous_condenser")]
    return p.payment(head, f"R(energy imported × price) = R({kwh} × {rate and rate.value})", "rsyn", lambda: inputs)
