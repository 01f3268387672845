"""The facts behind each given figure and condition that has no node of its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from domain.exact import Mask
from domain.facts.series import ContractQuantitiesSet, HourAheadScheduleIssued, LoadForecast, ReservesScheduled
from domain.messages import Message, Text, joined
from projections.explain import customers as purchasers
from projections.explain.curve import bid
from projections.explain.market import market_stops, out_because
from projections.explain.node import Node, Owner
from projections.explain.period import Period
from projections.explain.qc_grounds import move_facts, move_in_words
from projections.formulas import (
    buyers,
    capacity,
    contracts,
    customers,
    deviation,
    metering,
    payments,
    prices,
    quantities,
)
from projections.formulas.expression import Figure
from projections.formulas.scopes import CONTRACT, PLANT, UNIT
from projections.formulas.subjects import Subject

FactsOf = Callable[[Period, int], Iterable[Node | None]]
_EXEMPTING = "startup", "shutdown", "affected", "frequency_control"


def registration(p: Period, subject: Subject) -> Node:
    """Where a figure rests on no other fact."""
    row = p.figures.subjects.rows[subject][-1]
    if subject.scope is UNIT:
        return p.unit_fact(row)
    if subject.scope is PLANT:
        return p.plant_fact(row)
    if subject.scope is CONTRACT:
        return purchasers.contract_fact(p, row)
    if participant := p.roster.registry.participants.get(subject.name):
        return p.leaves.record(participant, p.owner(subject))
    period_length = p.parameter("period_minutes")
    assert period_length
    return period_length


def _plant(p: Period, row: int) -> list[Node | None]:
    return [p.plant_fact(row)]


def _bid(p: Period, row: int) -> list[Node | None]:
    return [bid(p, row)]


def _unit_events(*kinds: str) -> FactsOf:
    return lambda p, row: p.unit_events(row, *kinds)


def _plant_events(*kinds: str) -> FactsOf:
    return lambda p, row: p.plant_events(row, *kinds)


def _unit_series(table: Any) -> FactsOf:
    return lambda p, row: [p.series(table, p.roster.unit_ids[row], p.unit(row))]


def _taking_price(p: Period, row: int) -> list[Node | None]:
    by_parameter = p.roster.registry.takes_price(p.roster.plants[row], p.date)
    return [p.plant_fact(row), p.parameter("takes_price", p.plant(row)) if by_parameter else None]


def _bands(p: Period, row: int) -> list[Node | None]:
    return [bid(p, row), p.of(quantities.scheduled_mw, row), p.parameter("price_cap"), p.plant_fact(p.plant_of(row))]


def _gas_shortage(p: Period, row: int) -> Iterable[Node]:
    return p.plant_events(p.plant_of(row), "gas_shortage") if p.day.quantities.gas_shortage[row, p.column] else ()


def _no_qcon(p: Period, row: int) -> Iterator[Node]:
    yield from p.unit_events(row, "startup", "shutdown")
    yield from _gas_shortage(p, row)
    yield from (p.plant_fact(p.plant_of(row)), bid(p, row))


def _forced_outages(p: Period, row: int) -> Iterator[Node]:
    for outage in p.day.contracts.outages:
        if outage.opening.unit == p.roster.unit_ids[row] and outage.kind == "forced":
            yield from (p.leaves.record(entry, p.unit(row)) for entry in outage.entries)


def _test_price(p: Period, row: int) -> list[Node | None]:
    return [p.parameter("variable_price", p.plant(row)), *p.plant_events(row, "test")]


def _forecast(p: Period, row: int) -> list[Node | None]:
    buyer = Owner("buyer", p.day.buyers.ids[row])
    return [*p.kept_out(buyer)] or [p.series(LoadForecast, buyer.name, buyer)]


FACTS: dict[Figure, FactsOf] = {
    metering.hours: lambda p, row: [p.parameter("period_minutes")],
    metering.unpriced: lambda p, row: market_stops(p),
    metering.out_of_market: lambda p, row: out_because(p, row)[1],
    metering.takes_price: _taking_price,
    metering.k: _plant,
    metering.installed_mw: lambda p, row: [p.unit_fact(row)],
    metering.hour_ahead_mw: _unit_series(HourAheadScheduleIssued),
    prices.embedded: _plant,
    deviation.exact_qdd: lambda p, row: [p.of(metering.qdd, row)],
    deviation.exempt: lambda p, row: [*p.unit_events(row, *_EXEMPTING), p.unit_fact(row)],
    quantities.band_kwh: _bands,
    quantities.band_price: _bid,
    quantities.above_cap: _bands,
    quantities.qbb: _bands,
    quantities.not_thermal: _plant,
    quantities.short_of_gas: _gas_shortage,
    quantities.by_meter: _unit_events("frequency_control"),
    quantities.area_above: lambda p, row: [p.of(metering.qdd, row), p.of(quantities.scheduled_mw, row)],
    quantities.no_qcon: _no_qcon,
    contracts.recorded_qc: lambda p, row: [p.series(ContractQuantitiesSet, p.roster.plant_ids[row], p.plant(row))],
    contracts.sells_direct: _plant,
    contracts.shift: move_facts,
    payments.uncharged: _plant,
    payments.unit_test_price: lambda p, row: _test_price(p, p.plant_of(row)),
    payments.plant_test_price: _test_price,
    payments.configuration_price: lambda p, row: p.plant_events(row, *p.rulebook.paid_at_own_price),
    capacity.reserve_mw: _unit_series(ReservesScheduled),
    capacity.offered_mw: _bid,
    capacity.reserved_price: _bid,
    capacity.forced_out: _forced_outages,
    capacity.qdt: _unit_events("frequency_control"),
    capacity.qsyn: lambda p, row: [p.of(metering.qmq, row), *p.plant_events(row, "synchronous_condenser")],
    buyers.forecast: _forecast,
    buyers.no_member: lambda p, row: p.kept_out(Owner("buyer", p.day.buyers.ids[row])),
    buyers.shared_by_period: _plant_events("test", "agc_test"),
    customers.kpp: lambda p, row: [p.once(purchasers.kpp, row)],
    customers.share: purchasers.contract_term("share"),
    customers.strike_price: purchasers.contract_term("strike_price"),
    customers.scheduled_qc: purchasers.scheduled_qc,
    customers.suspended: purchasers.suspension,
    customers.retail_price: purchasers.retail_price,
}
"""For a figure with a formula, these are shown beside its formula's own inputs."""


def _grounds(p: Period, row: int, grounds: Mapping[Any, Mask]) -> Message:
    return joined((ground for ground, where in grounds.items() if where[row, p.column]), "; ")


WHY: dict[Figure, Callable[[Period, int], Text]] = {
    metering.out_of_market: lambda p, row: out_because(p, row)[0],
    deviation.exempt: lambda p, row: _grounds(p, row, p.day.deviation.exemptions),
    quantities.no_qcon: lambda p, row: _grounds(p, row, p.day.quantities.no_qcon),
    contracts.shift: move_in_words,
    customers.retail_price: purchasers.retail_window,
}
"""Where the day has more to say than a condition's own title."""
