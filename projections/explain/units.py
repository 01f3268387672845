"""Explains how a unit's energy divides, before contract energy is moved into Qsmp."""

from collections.abc import Iterator, Mapping

import numpy as np

from domain.exact import MICRO, Mask, Unrounded, plain, round_half_away
from domain.facts.registry import THERMAL
from projections.explain.curve import bid, megawatts, qdd
from projections.explain.market import scheduled_mw, zero_when_out
from projections.explain.meters import qmq_dc, terminal_energy, unit_qmq
from projections.explain.node import Node
from projections.explain.period import KWH, PRICE, Period, once, summed

_EXEMPTING = "startup", "shutdown", "affected", "frequency_control"


def _grounds(p: Period, row: int, grounds: Mapping[str, Mask]) -> str:
    return " and ".join(ground for ground, where in grounds.items() if where[row, p.column])


def _k(p: Period, row: int) -> str:
    return plain(p.at(p.roster.unit_k, row))


def _decimal(p: Period, values: Unrounded, row: int) -> str:
    """To six decimals, with a mark if there are more."""
    millionths = values.at(row, p.column) * MICRO
    return plain(round_half_away(millionths)) + ("" if millionths.denominator == 1 else "…")


@once
def qdu(p: Period, row: int) -> Node:
    deviated = p.day.deviation
    plant = p.plant_of(row)
    if zero := zero_when_out(p, "qdu", p.unit(row), KWH, plant):
        return zero
    if not deviated.netted:
        return _own_qdu(p, row, "qdu")
    own = [_own_qdu(p, unit, "qdu before netting") for unit in p.units_of(plant)]
    together = f"{summed([int(node.value or 0) for node in own])} = {p.at(p.day.payments.qdu, plant)}"
    return p.node(
        *("qdu", p.unit(row), (p.at(deviated.qdu, row), KWH)),
        f"its part of the plant's {together}, by |Qdu| among the units on that side",
        "qdu",
        lambda: [*own, p.interpretation("reading_qdu")],
        "surpluses and shortfalls cancel within the plant",
    )


@once
def _own_qdu(p: Period, row: int, figure: str) -> Node:
    deviated = p.day.deviation
    head = figure, p.unit(row), (p.at(deviated.own_qdu, row), KWH)
    if grounds := _grounds(p, row, deviated.exemptions):
        return p.node(*head, "0", "qdu", lambda: [*p.unit_events(row, *_EXEMPTING), p.unit_fact(row)], grounds)
    deviation = deviated.measured
    qmq = p.at(p.day.metered.qmq, row)
    ordered = _decimal(p, deviation.qdd, row)
    within = deviation.tolerance.within[row, p.column]
    if within:
        formula = "0"
    elif deviation.at_terminal:
        difference = f"{p.at(p.day.metered.terminal, row)} − {ordered}"
        formula = f"min(R((T − Qdd) × k), Qmq_g) = min(R(({difference}) × {_k(p, row)}), {qmq})"
    else:
        formula = f"Qmq_g − R(k × Qdd) = {qmq} − R({_k(p, row)} × {ordered})"
    why = f"{'inside' if within else 'outside'} the tolerance: {_tolerance(p, row)}"
    choice = "The tolerance holds both ways, and a surplus never exceeds the meter." if deviation.at_terminal else ""

    def inputs() -> Iterator[Node | None]:
        yield from (terminal_energy(p, row), qdd(p, row), unit_qmq(p, row))
        yield from (p.unit_fact(row), p.plant_fact(p.plant_of(row)), p.interpretation("reading_qdd"))

    return p.node(*head, formula, "qdu", inputs, why, choice)


def _tolerance(p: Period, row: int) -> str:
    tolerance = p.day.deviation.measured.tolerance
    ordered = _decimal(p, tolerance.ordered, row)
    distance = f"|{p.at(tolerance.actual, row)} − {ordered}| = {_decimal(p, tolerance.distance, row)}"
    limit = f"max({p.at(tolerance.percent, row)}% × {ordered}, {_decimal(p, tolerance.allowance, row)})"
    return f"{distance} against {limit} = {_decimal(p, tolerance.limit, row)}"


@once
def net(p: Period, row: int) -> Node:
    formula = f"Qmq_g − Qdu⁺ = {p.at(p.day.metered.qmq, row)} − {max(p.at(p.day.deviation.qdu, row), 0)}"
    value = p.at(p.day.deviation.net, row), KWH
    return p.node("net", p.unit(row), value, formula, "qsmp", lambda: [unit_qmq(p, row), qdu(p, row)])


def bands_above_cap(p: Period, row: int) -> list[tuple[int, int]]:
    """Each (Qⱼ, Pⱼ)."""
    above = p.day.quantities.above_cap
    cells = np.flatnonzero((above.cells[0] == row) & (above.cells[1] == p.column))
    bands = zip(above.band_kwh[:, cells].ravel().tolist(), above.band_price[:, cells].ravel().tolist(), strict=True)
    return [(kwh, price) for kwh, price in bands if price]


@once
def scheduled_above_cap(p: Period, row: int) -> Node:
    bands = " + ".join(f"{kwh} at {plain(price)}" for kwh, price in bands_above_cap(p, row))
    return p.node(
        *("ΣQⱼ", p.unit(row), (p.at(p.day.quantities.above_cap.total_kwh, row), KWH)),
        f"Σ R(k × E(part of each band above the cap that lies below S)) = {bands or 0}",
        "qbp",
        lambda: [bid(p, row), scheduled_mw(p, row), p.parameter("price_cap"), p.plant_fact(p.plant_of(row))],
    )


@once
def first_qbp(p: Period, row: int) -> Node:
    units, plant = p.day.quantities, p.plant_of(row)
    head = "qbp before Qc", p.unit(row), (p.at(units.split.qbp, row), KWH)
    if p.roster.plants[plant].technology not in THERMAL:
        return p.node(*head, "0", "qbp", lambda: [p.plant_fact(plant)], "only a thermal unit is paid as bid")
    if units.gas_shortage[row, p.column]:
        return p.node(*head, "0", "qbp", lambda: p.plant_events(plant, "gas_shortage"), "the plant is short of gas")
    bands = scheduled_above_cap(p, row)
    if not bands.value:
        return p.node(*head, "0", "qbp", lambda: [bands], "no band above the price cap is in the price schedule")
    energy = net(p, row) if units.qbp_from_net else unit_qmq(p, row)
    formula = (
        f"min({energy.figure} − Qbb, ΣQⱼ)⁺ = min({energy.value} − {p.at(units.above_cap.qbb, row)}, {bands.value})⁺"
    )
    why = "Qbb is the energy of the highest MW bid at or under the cap; Qbp never exceeds net"
    return p.node(*head, formula, "qbp", lambda: [energy, net(p, row), bands], why, "It is worked unit by unit.")


@once
def _above_schedule(p: Period, row: int) -> Node:
    above = p.day.quantities.above_schedule
    head = "X", p.unit(row), (p.at(above.kwh, row), KWH)
    scheduled = scheduled_mw(p, row)
    if not above.by_meter[row, p.column]:
        formula = f"R(area between the dispatch curve and S = {scheduled.value} MW, where the curve is above)"
        if above.elsewhere == "net":
            formula = f"R(Qdd − E(S))⁺ = R({qdd(p, row).value} − {scheduled.value} MW × {p.hours} h)⁺"
        inputs = qdd(p, row), scheduled, p.interpretation("reading_qcon")
        return p.node(*head, formula, "qcon", lambda: inputs, reading="Every order counts.")
    terminal = terminal_energy(p, row)
    return p.node(
        *head,
        f"R(T − E(S))⁺ = R({terminal.value} − {scheduled.value} MW × {p.hours} h)⁺",
        "qcon",
        lambda: [terminal, scheduled, *p.unit_events(row, "frequency_control")],
        "the unit is under frequency control",
        "The meter stands in for the curve, since AGC set-points are not in the dispatch log.",
    )


@once
def first_qcon(p: Period, row: int) -> Node:
    units, plant = p.day.quantities, p.plant_of(row)
    head = "qcon before Qc", p.unit(row), (p.at(units.split.qcon, row), KWH)
    if grounds := _grounds(p, row, units.no_qcon):

        def facts() -> Iterator[Node]:
            yield from p.unit_events(row, "startup", "shutdown")
            if units.gas_shortage[row, p.column]:
                yield from p.plant_events(plant, "gas_shortage")
            yield from (p.plant_fact(plant), bid(p, row))

        return p.node(*head, "0", "qcon", facts, grounds)
    above = _above_schedule(p, row)
    if not above.value:
        return p.node(*head, "0", "qcon", lambda: [above], "the unit was not ordered above the price schedule")
    inputs = above, qmq_dc(p, row), qdu(p, row), net(p, row), first_qbp(p, row)
    x, at_terminal, off, left, as_bid = (node.value for node in inputs)
    formula = (
        "min(R(k × min(Qmq_dc, (X + R(min(Qdu, 0) / k))⁺)), net − Qbp) = "
        f"min(R({_k(p, row)} × min({at_terminal}, ({x} + R(min({off}, 0) / {_k(p, row)}))⁺)), {left} − {as_bid})"
    )
    return p.node(*head, formula, "qcon", lambda: inputs, reading="Qcon never exceeds the energy left to settle.")


@once
def first_qsmp(p: Period, row: int) -> Node:
    inputs = net(p, row), first_qbp(p, row), first_qcon(p, row)
    formula = f"net − Qbp − Qcon = {' − '.join(str(node.value) for node in inputs)}"
    choice = "" if p.day.deviation.netted else "One unit's surplus is not netted against another's shortfall."
    value = p.at(p.day.quantities.split.qsmp, row), KWH
    return p.node("qsmp before Qc", p.unit(row), value, formula, "qsmp", lambda: inputs, reading=choice)


@once
def pcon(p: Period, row: int) -> Node:
    above = p.day.quantities.above_schedule
    thermal = p.roster.plants[p.plant_of(row)].technology in THERMAL
    if above.level_is == "mean":
        point = "the mean power S + X / h"
        behind = [scheduled_mw(p, row), _above_schedule(p, row), p.interpretation("reading_pcon")]
    else:
        point = "the highest point"
        behind = [terminal_energy(p, row) if above.by_meter[row, p.column] else qdd(p, row)]
    formula = f"the price of the band that holds {point}, {megawatts(p.at(above.level, row))} MW"
    return p.node(
        *("pcon", p.unit(row), (p.at(p.day.quantities.pcon, row), PRICE)),
        formula if thermal else f"min({formula}, price_cap)",
        "energy_payment",
        lambda: [bid(p, row), *behind, None if thermal else p.parameter("price_cap")],
    )
