"""Explains what moves a plant's Qc, or holds it to the meter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from domain.exact import MICRO, MILLI, unscaled
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import HOUR_S, moment_at
from domain.messages import Message, Text, joined
from projections.explain.curve import recorded_bid
from projections.explain.node import Inputs, Node
from projections.explain.period import Period
from projections.settlement.contracts import OutageCut
from projections.settlement.qc_grounds import CoalShortage, SlowStart

_OUTAGES = {
    "forced": Message("explain.forced", "forced outage"),
    "planned_repair": Message("explain.planned_repair", "planned repair"),
    "unplanned_repair": Message("explain.unplanned_repair", "unplanned repair"),
}
_FROM_ITS_END = Message(
    "interpretation.hours_from_end",
    "The 72 hours run from the end of the period that holds the trip; a repair counts once it overruns.",
)
_FROM_ITS_START = Message(
    "interpretation.hours_from_start",
    "The 72 hours run from the start of the period that holds the trip; a repair counts once it overruns.",
)


@dataclass(frozen=True)
class Ground:
    words: Message
    facts: Inputs
    interpretation: Text = ""


def with_grounds(p: Period, row: int, qc: Node) -> Node:
    """Those that bear on the period, whether or not they lower its Qc."""
    found = list(_grounds(p, row)) if p.day.participation.in_market[row, p.column] else []
    if not found:
        return qc
    choices = dict.fromkeys(ground.interpretation for ground in found if ground.interpretation)
    return qc.worked(
        qc.formula,
        lambda: [*qc.inputs, *(fact for ground in found for fact in ground.facts())],
        joined((ground.words for ground in found), "; "),
        joined(choices) if choices else "",
    )


def _grounds(p: Period, row: int) -> Iterator[Ground]:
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


def move_facts(p: Period, row: int) -> Iterator[Node | None]:
    move = p.day.contracts.moves[row]
    owner = p.plant(row)
    yield from (p.leaves.record(event, owner) for event in move.events)
    if move.received is not None:
        source = move.days.source
        yield p.leaves.cell(ContractQuantitiesSet, f"{owner.name}|{source}", source, p.period, owner)


def move_in_words(p: Period, row: int) -> Message:
    source, target = p.day.contracts.moves[row].days
    return Message(
        "why.gas_maintenance",
        "the gas stopped for maintenance on {source}, and not on {target} as planned",
        source=source,
        target=target,
    )


def _touches(p: Period, start_s: int, end_s: int) -> bool:
    day = p.day.inputs.day
    return p.column in range(day.periods)[day.touched(start_s, end_s)]


def _event(p: Period, row: int, kind: str) -> Ground:
    return Ground(Message("why.under_event", "the plant is under {kind}", kind=kind), lambda: p.plant_events(row, kind))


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

    counts = Message(
        "why.coal_shortage",
        "the plant is under coal_shortage that day, which holds Qc down all day: "
        "k × ΣE(declared MW) = {declared} is under the day's planned Qc of {planned}",
    )
    idle = Message(
        "why.coal_enough",
        "the plant is under coal_shortage that day, which changes nothing: "
        "k × ΣE(declared MW) = {declared} covers the day's planned Qc of {planned}",
    )
    declared = unscaled(int(shortage.declared_kwh * MILLI * MICRO), MILLI * MICRO)
    words = (counts if shortage.counts else idle).filled(declared=declared, planned=shortage.planned_kwh)
    choice = Message("interpretation.coal", "Both sums run over the day's periods in which the plant is in the market.")
    return Ground(words, facts, choice)


def _bears(p: Period, row: int, start: SlowStart) -> bool:
    start_s, end_s = start.event.window_s()
    return start.plant_row == row and _touches(p, start_s, end_s + 1)


def _slow_start(p: Period, start: SlowStart) -> Ground:
    if start.tests:
        effect = Message("why.start_in_test", "{start} changes nothing, as it shares time with a test")
    elif start.counts:
        effect = Message("why.start_late", "{start} holds Qc down from {opens} to the period that holds its end")
    else:
        effect = Message("why.start_in_time", "{start} changes nothing, as it ended by {opens}")
    named = Message(
        "explain.slow_start",
        "the slow_start of {unit} that began {time}",
        unit=start.event.subject,
        time=start.event.start,
    )
    return Ground(
        effect.filled(start=named, opens=moment_at(start.opens_s)),
        lambda: (p.leaves.record(event, p.plant(start.plant_row)) for event in (start.event, *start.tests)),
    )


def _outage(p: Period, cut: OutageCut) -> Ground:
    day = p.day.inputs.day
    outage = cut.outage
    from_next_period = p.day.inputs.interpretations.hours_72 == "next_period"
    counted_from_s = outage.start_s - outage.start_s % day.period_s + (day.period_s if from_next_period else 0)
    elapsed_s = day.start_s + p.column * day.period_s - counted_from_s
    named = Message(
        "explain.outage",
        "the {kind} of {unit} that began {time}",
        kind=_OUTAGES.get(outage.kind, outage.kind),
        unit=f"{outage.opening.unit} {outage.opening.boiler}".strip(),
        time=outage.opening.time,
    )
    if elapsed_s >= 0:
        named = Message("explain.outage_hour", "hour {hour} of {outage}", hour=elapsed_s // HOUR_S + 1, outage=named)
    words = Message("why.outage_over", "{outage}, which does not hold Qc down", outage=named)
    if cut.from_s < outage.end_s:
        words = Message(
            "why.outage", "{outage}, which holds Qc down from {time}", outage=named, time=moment_at(cut.from_s)
        )

    def facts() -> Iterator[Node | None]:
        yield from (p.leaves.record(entry, p.plant(cut.plant_row)) for entry in outage.entries)
        yield p.interpretation("reading_72_hours")

    return Ground(words, facts, _FROM_ITS_END if from_next_period else _FROM_ITS_START)
