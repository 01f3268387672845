"""Explains a meter's reading in a period, from its intervals."""

from collections.abc import Iterator

from domain.exact import MILLI, unscaled
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.market_time import INTERVALS
from domain.messages import Message, joined
from projections.explain.node import Node
from projections.explain.period import Period, amount_of
from projections.formulas.expression import KWH
from projections.settlement.readings import Reading

_ESTIMATED = Message("why.estimated", "an estimate stands in for a missing reading")


def reading(p: Period, head: Node, read: Reading, row: int) -> Node:
    group = read.meters
    per_period = INTERVALS // p.day.inputs.day.periods
    meters = range(*group.owner.searchsorted([row, row + 1]).tolist())
    intervals = range(p.column * per_period, (p.column + 1) * per_period)

    def counted(meter: int) -> list[int]:
        """Not the intervals in which the meter that replaces it, or that it replaces, counts instead."""
        return [interval for interval in intervals if not read.relieved[meter, interval]]

    def inputs() -> Iterator[Node | None]:
        for meter in meters:
            for interval in counted(meter):
                place = f"{group.ids[meter]}|{p.date}", p.date, interval + 1, head.owner
                yield p.leaves.cell(MeterRead, *place) or p.leaves.cell(ReadingsEstimated, *place)
            yield p.leaves.record(p.roster.registry.meters.nearest(group.ids[meter], p.date), head.owner)
        if not meters:
            yield p.plant_fact(row)  # only a plant on a private wire can have no meter
        yield p.interpretation("reading_halves")

    terms = [
        joined([unscaled(group.factor[meter, 0]), "×", unscaled(read.net_wh[meter, interval], MILLI)])
        for meter in meters
        for interval in counted(meter)
    ]
    formula = Message(
        "explain.reading", "R(Σ factor × (export − import)) = R({terms})", terms=joined(terms or [0], " + ")
    )
    return head.worked(formula, inputs, _ESTIMATED if read.estimated[row, p.column] else "")


def _own_terminal(p: Period, row: int) -> Node:
    read = p.day.metered.terminal_meter
    title = Message("explain.terminal", "terminal reading")
    return reading(p, p.named(title, p.unit(row), (p.at(read.kwh, row), KWH), "metering"), read, row)


def terminal_reading(p: Period, row: int) -> Node:
    own = _own_terminal(p, row)
    plant = p.plant_of(row)
    if not p.roster.steam_meters.metered[plant, 0]:
        return own

    def inputs() -> Iterator[Node]:
        steam = p.day.metered.steam
        title = Message("explain.steam", "steam turbine reading")
        yield own
        yield reading(p, p.named(title, p.plant(plant), (p.at(steam.kwh, plant), KWH), "metering"), steam, plant)
        for unit in p.units_of(plant):
            if unit != row and p.roster.terminal_meters.metered[unit, 0]:
                yield _own_terminal(p, unit)
        yield from p.plant_events(plant, "single_cycle")

    value = p.at(p.day.metered.with_steam, row)
    formula = Message(
        "explain.with_steam",
        "{own} + its share {share} of the steam turbine's reading",
        own=own.value,
        share=value - amount_of(own),
    )
    choice = Message(
        "interpretation.steam", "Steam is shared by terminal energy, where the text weights it by settled energy."
    )
    title = Message("explain.terminal_with_steam", "terminal reading with steam")
    return p.named(title, p.unit(row), (value, KWH), "units").worked(formula, inputs, interpretation=choice)
