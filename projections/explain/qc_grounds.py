"""Explains what moves a plant's Qc, or holds it to the meter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from domain.exact import MICRO, plain
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import HOUR_S, moment_at
from projections.explain.curve import recorded_bid
from projections.explain.node import Inputs, Node
from projections.explain.period import KWH, Period
from projections.settlement.contracts import OutageCut
from projections.settlement.qc_grounds import CoalShortage, SlowStart


@dataclass(frozen=True)
class Ground:
    words: str
    facts: Inputs
    interpretation: str = ""


def grounds(p: Period, row: int) -> Iterator[Ground]:
    """Those that bear on the period, whether or not they lower its Qc."""
    contracts = p.day.contracts
    for kind, covered in contracts.grounds.covered.items():
        if kind == "coal_shortage" and row in contracts.grounds.coal_shortages:
            yield _coal_shortage(p, row, contracts.grounds.coal_shortages[row])
        elif kind == "slow_start" and p.rulebook.slow_start_by_delay:
            yield from (_slow_start(p, start) for start in contracts.grounds.slow_starts if _bears(p, row, start))
        elif covered[row, p.column]:
            yield _event(p, row, kind)
    for cut in contracts.outage_cuts:
        if cut.plant_row == row and _touches(p, cut.outage.start_s, cut.outage.end_s):
            yield _outage(p, cut)


def moved_qc(p: Period, row: int, planned: Node) -> Node:
    """The planned Qc itself, unless gas maintenance moves it."""
    move = p.day.contracts.moves.get(row)
    if move is None:
        return planned
    owner = p.plant(row)
    source, target = move.days
    facts: list[Node | None] = [planned, *(p.leaves.record(event, owner) for event in move.events)]
    formula = f"0, as its {planned.value} moves to {target}"
    if move.received is not None:
        formula = f"planned + that of {source} = {planned.value} + {p.at(move.received)}"
        facts.append(p.leaves.cell(ContractQuantitiesSet, f"{owner.name}|{source}", source, p.period, owner))
    why = f"the gas stopped for maintenance on {source}, and not on {target} as planned"
    return p.node(
        "qc after gas maintenance", owner, (p.at(p.day.contracts.moved, row), KWH), formula, "qc", lambda: facts, why
    )


def _touches(p: Period, start_s: int, end_s: int) -> bool:
    day = p.day.inputs.day
    return p.column in range(day.periods)[day.touched(start_s, end_s)]


def _event(p: Period, row: int, kind: str) -> Ground:
    return Ground(f"the plant is under {kind}", lambda: p.plant_events(row, kind))


def _coal_shortage(p: Period, row: int, shortage: CoalShortage) -> Ground:
    owner = p.plant(row)

    def facts() -> Iterator[Node | None]:
        for event in p.day.inputs.events.of("coal_shortage"):
            if p.roster.plant_of_subject.get(event.subject) == row:
                yield p.leaves.record(event, owner)
        yield p.plant_fact(row)
        for column in np.flatnonzero(p.day.participation.bidding[row]).tolist():
            yield from (recorded_bid(p, unit, column) for unit in p.units_of(row))
            yield p.leaves.cell(ContractQuantitiesSet, f"{owner.name}|{p.date}", p.date, column + 1, owner)

    exact_scale = 1_000 * MICRO
    declared = plain(int(shortage.declared_kwh * exact_scale), exact_scale)
    compared = "is under" if shortage.counts else "covers"
    effect = "holds Qc down all day" if shortage.counts else "changes nothing"
    sums = f"k × ΣE(declared MW) = {declared} {compared} the day's planned Qc of {shortage.planned_kwh}"
    interpretation = "Both sums run over the day's periods in which the plant is in the market."
    return Ground(f"the plant is under coal_shortage that day, which {effect}: {sums}", facts, interpretation)


def _bears(p: Period, row: int, start: SlowStart) -> bool:
    start_s, end_s = start.event.window_s()
    return start.plant_row == row and _touches(p, start_s, end_s + 1)


def _slow_start(p: Period, start: SlowStart) -> Ground:
    if start.tests:
        effect = "changes nothing, as it shares time with a test"
    elif start.counts:
        effect = f"holds Qc down from {moment_at(start.opens_s)} to the period that holds its end"
    else:
        effect = f"changes nothing, as it ended by {moment_at(start.opens_s)}"
    owner = p.plant(start.plant_row)
    return Ground(
        f"the slow_start of {start.event.subject} that began {start.event.start} {effect}",
        lambda: (p.leaves.record(event, owner) for event in (start.event, *start.tests)),
    )


def _outage(p: Period, cut: OutageCut) -> Ground:
    day = p.day.inputs.day
    outage = cut.outage
    from_next_period = p.day.inputs.interpretations.hours_72 == "next_period"
    counted_from_s = outage.start_s - outage.start_s % day.period_s + (day.period_s if from_next_period else 0)
    elapsed_s = day.start_s + p.column * day.period_s - counted_from_s
    hour = f"hour {elapsed_s // HOUR_S + 1} of " if elapsed_s >= 0 else ""
    kind = "forced outage" if outage.kind == "forced" else outage.kind.replace("_", " ")
    subject = f"{outage.opening.unit} {outage.opening.boiler}".strip()
    effect = "does not hold Qc down" if cut.from_s >= outage.end_s else f"holds Qc down from {moment_at(cut.from_s)}"

    def facts() -> Iterator[Node | None]:
        yield from (p.leaves.record(entry, p.plant(cut.plant_row)) for entry in outage.entries)
        yield p.interpretation("reading_72_hours")

    edge = "end" if from_next_period else "start"
    return Ground(
        f"{hour}the {kind} of {subject} that began {outage.opening.time}, which {effect}",
        facts,
        f"The 72 hours run from the {edge} of the period that holds the trip; a repair counts once it overruns.",
    )
