"""Explains metered energy, from the intervals to each unit's share."""

from collections.abc import Iterator

from domain.exact import MILLI, plain
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.facts.series import HourAheadScheduleIssued
from domain.market_time import INTERVALS
from projections.explain.curve import qdd
from projections.explain.node import Node, Owner
from projections.explain.period import KWH, Period, once
from projections.settlement.metered import WEIGHTS
from projections.settlement.readings import Reading


def reading(p: Period, figure: str, owner: Owner, read: Reading, row: int) -> Node:
    group, each = read.meters, INTERVALS // p.day.inputs.day.periods
    first, end = group.owner.searchsorted([row, row + 1]).tolist()
    intervals = range(p.column * each, p.column * each + each)

    def counted(meter: int) -> list[int]:
        """Not the intervals in which the meter that replaces it, or that it replaces, counts instead."""
        return [interval for interval in intervals if not read.relieved[meter, interval]]

    def inputs() -> Iterator[Node | None]:
        for at, meter in enumerate(group.ids[first:end], first):
            for interval in counted(at):
                place = f"{meter}|{p.date}", p.date, interval + 1, owner
                yield p.leaves.cell(MeterRead, *place) or p.leaves.cell(ReadingsEstimated, *place)
            yield p.leaves.record(p.roster.registry.meters.nearest(meter, p.date), owner)
        if first == end:
            yield p.plant_fact(row)  # only a plant on a private wire can have no meter
        yield p.interpretation("reading_halves")

    terms = (
        f"{plain(group.factor[meter, 0])} × {plain(read.net_wh[meter, interval], MILLI)}"
        for meter in range(first, end)
        for interval in counted(meter)
    )
    formula = f"R(Σ factor × (export − import)) = R({' + '.join(terms) or 0})"
    why = "an estimate stands in for a missing reading" if read.estimated[row, p.column] else ""
    return p.node(figure, owner, (p.at(read.kwh, row), KWH), formula, "metering", inputs, why)


@once
def plant_qmq(p: Period, row: int) -> Node:
    return reading(p, "qmq", p.plant(row), p.day.metered.main, row)


@once
def _terminal_reading(p: Period, row: int) -> Node:
    energy, plant = p.day.metered, p.plant_of(row)
    own = reading(p, "terminal reading", p.unit(row), energy.terminal_meter, row)
    if not p.roster.steam_meters.metered[plant, 0]:
        return own

    def inputs() -> Iterator[Node]:
        yield from (own, reading(p, "steam turbine reading", p.plant(plant), energy.steam, plant))
        for unit in p.units_of(plant):
            if unit != row and p.roster.terminal_meters.metered[unit, 0]:
                yield reading(p, "terminal reading", p.unit(unit), energy.terminal_meter, unit)
        yield from p.plant_events(plant, "single_cycle")

    value = p.at(energy.with_steam, row)
    formula = f"{own.value} + its share {value - p.at(energy.terminal_meter.kwh, row)} of the steam turbine's reading"
    choice = "Steam is shared by terminal energy, where the text weights it by settled energy."
    return p.node("terminal reading with steam", p.unit(row), (value, KWH), formula, "units", inputs, reading=choice)


def _weight(p: Period, row: int, choice: int) -> Node | None:
    return (
        lambda: reading(p, "own main reading", p.unit(row), p.day.metered.own_main, row),
        lambda: _terminal_reading(p, row),
        lambda: p.series(HourAheadScheduleIssued, p.roster.unit_ids[row], p.unit(row)),
        lambda: qdd(p, row),
        lambda: p.unit_fact(row),
    )[choice]()


@once
def unit_qmq(p: Period, row: int) -> Node:
    energy, plant = p.day.metered, p.plant_of(row)
    units, choice, whole = p.units_of(plant), p.at(energy.weighted_by, plant), p.at(energy.generated, plant)
    head = "qmq", p.unit(row), (p.at(energy.qmq, row), KWH)
    if len(units) == 1:
        return p.node(
            *head, f"the plant's Qmq⁺ = {whole}", "units", lambda: [plant_qmq(p, plant)], "it is the only unit"
        )
    weights = ", ".join(f"{p.roster.unit_ids[unit]} {p.at(energy.weights, unit)}" for unit in units)
    formula = f"its part of apportion({whole}, [{weights}])"
    if energy.shares.rounded_alone[row, p.column]:
        formula = f"R(Qmq⁺ × w / Σw) = R({whole} × {p.at(energy.weights, row)} / Σ[{weights}])"
    elif energy.shares.takes_rest[row, p.column]:
        others = " − ".join(str(p.at(energy.qmq, unit)) for unit in units if unit != row)
        formula = f"Qmq⁺ less the others' R(Qmq⁺ × w / Σw) = {whole} − {others}, with w [{weights}]"
    remainder = p.interpretation("reading_remainder")
    return p.node(
        *head,
        formula,
        "units",
        lambda: [plant_qmq(p, plant), *(_weight(p, unit, choice) for unit in units), remainder],
        f"each unit is weighted by {WEIGHTS[choice]}, the first measure that all have",
        "The text names neither a unit's own main meter nor installed MW." if choice in (0, len(WEIGHTS) - 1) else "",
    )


@once
def qmq_dc(p: Period, row: int) -> Node:
    formula = f"R(Qmq_g / k) = R({p.at(p.day.metered.qmq, row)} / {plain(p.at(p.roster.unit_k, row))})"
    value = p.at(p.day.metered.qmq_dc, row), KWH
    return p.node(
        "qmq_dc", p.unit(row), value, formula, "qdu", lambda: [unit_qmq(p, row), p.plant_fact(p.plant_of(row))]
    )


@once
def terminal_energy(p: Period, row: int) -> Node:
    head = "terminal energy T", p.unit(row), (p.at(p.day.metered.terminal, row), KWH)
    if p.roster.terminal_meters.metered[row, 0]:
        return p.node(*head, "the terminal reading⁺", "qdu", lambda: [_terminal_reading(p, row)])
    return p.node(*head, "Qmq_dc", "qdu", lambda: [qmq_dc(p, row)], "the unit has no terminal meter")
