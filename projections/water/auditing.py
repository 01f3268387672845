"""Checks a recorded simulation. No check asks a solver for the same floats, so a newer HiGHS passes it too."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from domain.errors import Refusal
from domain.exact import MICRO, Ints, Mask, rounded
from domain.facts.table_labels import table_label
from domain.messages import Message
from domain.water.blocks import BLOCKS
from domain.water.problem import NO_PLANT, Problem
from domain.water.simulation import ShortfallKind, Simulation
from projections.admission import find_changes
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.scheduling.solver.highs import Watch
from projections.water.feeding import Feed
from projections.water.inputs import read_inputs
from projections.water.results import work_out
from projections.water.simulated import Simulated, by_block

_SLIP = 2  # kWh or m³ for each rounded term, which also covers a solver's tolerance
_BOUND_MARGIN = Fraction(1, 100)


def beside_its_facts(then: Facts, simulation: Simulation, watch: Watch) -> Simulated:
    """`then` is at the simulation's position."""
    problem = read_inputs(then, simulation.outlook, simulation.settings, watch).problem
    if problem.digest() != simulation.inputs_digest or not _fits(problem, simulation):
        message = Message("schedule.other_inputs", "The facts at position {position} are not those that it names.")
        raise Refusal(message.filled(position=simulation.position))
    return Simulated(problem, simulation)


def _fits(problem: Problem, simulation: Simulation) -> bool:
    """Whether it has the rows and columns that the problem asks for."""
    weeks = problem.weeks[: problem.outlook.result_weeks]
    plants = problem.reservoirs.plants
    if [own.monday for own in simulation.weeks] != [week.monday for week in weeks]:
        return False
    if [path.plant for path in simulation.reservoirs] != plants:
        return False
    count = len(problem.weeks)
    for path, curve in zip(simulation.reservoirs, problem.reservoirs.curves, strict=True):
        if [*map(len, (path.inflow_m3, path.storage_m3, path.own_values))] != [count, count, count * any(curve[1])]:
            return False
    for own, week in zip(simulation.weeks, weeks, strict=True):
        held = (own.output_kwh, own.shortage_kwh, own.prices, own.sent_kwh, own.received_kwh)
        names = (week.sources.ids, week.network.regions, week.network.regions, week.network.lines, week.network.lines)
        if [[*map(len, rows)] for rows in held] != [[BLOCKS] * len(each) for each in names]:
            return False
    return all(len(own.spill_m3) == len(plants) for own in simulation.weeks)


def faults_in(found: Simulated) -> list[Message]:
    """Every rule is linear, so what holds on each path holds for their mean."""
    faults = Findings()
    for week in found.result_weeks:
        for message, names, broken in (*_power(found, week), *_water(found, week)):
            for row in np.unique(np.nonzero(broken)[0]).tolist():
                faults.add(message, names[row], found.simulation.weeks[week].monday)
    return faults.messages()


def _power(found: Simulated, week: int) -> Iterator[tuple[Message, list[str], Mask]]:
    own = found.simulation.weeks[week]
    sources = found.problem.weeks[week].sources
    network = found.problem.weeks[week].network
    output = found.output_kwh[week]
    beyond = (output < 0) | (output > rounded(sources.most + sources.fixed, 60) + _SLIP)
    yield Message("water.beyond_output", "Output is beyond what is available"), sources.ids, beyond
    sent = by_block(own.sent_kwh)
    received = by_block(own.received_kwh)
    full = (sent > rounded(network.forward, 60) + _SLIP) | (-received > rounded(network.reverse, 60) + _SLIP)
    line_names = [line.name for line in network.lines]
    message = Message("water.beyond_line", "A line carries more than its limit, or delivers more than it is sent")
    yield message, line_names, full | (received > sent + _SLIP)
    supply = by_block(own.shortage_kwh)
    np.add.at(supply, sources.region, output)
    for row, line in enumerate(network.lines):
        supply[line.sender] -= sent[row]
        supply[line.receiver] += received[row]
    off = abs(supply - rounded(network.load, 60)) > _SLIP * (len(output) + len(sent) + 2)
    yield Message("water.unbalanced", "Supply and load do not add up"), network.regions, off


def _water(found: Simulated, week: int) -> Iterator[tuple[Message, list[str], Mask]]:
    problem = found.problem
    plants = problem.reservoirs.plants
    sources = problem.weeks[week].sources
    rivers = problem.weeks[week].rivers
    own = found.simulation.weeks[week]

    def short(kind: ShortfallKind) -> Ints:
        amounts = {each.subject: each.amount for each in own.shortfalls if each.kind == kind}
        return np.array([amounts.get(plant, 0) for plant in plants], np.int64)

    paths = found.simulation.reservoirs
    storage = np.array([path.storage_m3[week] for path in paths], np.int64)
    opening = (
        np.array([path.storage_m3[week - 1] for path in paths], np.int64) if week else problem.reservoirs.opening_m3
    )
    inflow = np.array([path.inflow_m3[week] for path in paths], np.int64)
    spill = np.array(own.spill_m3, np.int64)
    members = sources.reservoir == np.arange(len(plants))[:, None]
    release = spill + rounded(members @ found.output_kwh[week].sum(axis=1) * MICRO, rivers.kwh_per_m3)
    slip = _SLIP * (4 + members.sum(axis=1) * BLOCKS * MICRO // rivers.kwh_per_m3)
    above = (rivers.downstream == np.arange(len(plants))[:, None]) & (rivers.downstream != NO_PLANT)
    left = opening + inflow + short("evaporation") + above @ release - release
    yield Message("water.lost", "Water does not add up"), plants, abs(left - storage) > slip + above @ slip
    inflows = problem.inflows_m3(week)
    strange = (inflow < inflows.min(axis=0) - _SLIP) | (inflow > inflows.max(axis=0) + _SLIP)
    yield Message("water.strange_inflow", "The mean inflow is outside those on record"), plants, strange
    broken = (storage < 0) | (storage > rivers.highest_m3 + _SLIP) | (spill < 0)
    broken |= storage + short("limit_level") + _SLIP < rivers.limit_m3
    broken |= release + short("least_release") + slip < rivers.least_release_m3
    yield Message("water.beyond_limits", "A level or a release breaks its limit by more than is stated"), plants, broken


def faults_in_feed(after: Facts, found: Simulated) -> list[Message]:
    """`after` is at the event, which follows the facts that it feeds."""
    changed = dict.fromkeys(
        change.event.stream_kind() for change in find_changes(after, Feed(after, found).batch()).changes
    )
    message = Message("water.other_feed", "What was recorded in {table} does not follow from it")
    return [message.filled(table=table_label(kind)) for kind in changed]


def against_fresh_run(found: Simulated, watch: Watch) -> list[Message]:
    stated = found.simulation.expected_cost
    fresh = work_out(found.problem, found.simulation.position, watch).expected_cost
    message = Message("water.other_bound", "Its expected cost is {stated:,} đ, but that of a fresh run is {fresh:,} đ")
    return [message.filled(stated=stated, fresh=fresh)] if abs(fresh - stated) > _BOUND_MARGIN * fresh + 1 else []
