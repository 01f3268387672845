"""The parts of a schedule that need no solver, and so replay exactly."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, apportion_rows, positive, product, round_half_away, rounded
from domain.rules.price_schedule import stack
from domain.scheduling.problem import Line, Problem
from domain.scheduling.schedule import OFF

ENDLESS_KW = 10**12


class Unconstrained(NamedTuple):
    power_kw: Ints
    expected_smp: Ints  # ABSENT where nothing is offered


def unconstrained(problem: Problem) -> Unconstrained:
    """The bids, stacked to cover the load less fixed output (C45 Art. 53(1); C16 App. II Art. 12(2))."""
    fleet = problem.fleet
    wanted_kw = positive(problem.grid.load_kw.sum(axis=0) - fleet.fixed_kw.sum(axis=0))
    stacked = stack(fleet.widths_kw * fleet.bidding, fleet.prices, wanted_kw, np.arange(len(fleet.ids)))
    return Unconstrained(stacked.scheduled_kw + fleet.fixed_kw, np.minimum(stacked.last_price, problem.price_cap))


def bid_cost(problem: Problem, power_kw: Ints) -> int:
    cleared = problem.fleet.cleared_kw(power_kw)
    costs = product(cleared, problem.fleet.prices, terms=len(cleared)).sum(axis=0)
    return round_half_away(Fraction(sum(costs.ravel().tolist()), MICRO * problem.per_hour))


def loss_parts(line: Line) -> list[tuple[int, int, int]]:
    """Each part of a flow: where it starts and ends, and its loss rate. Below the first row nothing is lost."""
    steps = sorted((dict.fromkeys([0], 0) | dict(line.losses)).items())
    ends = [start for start, _ in steps[1:]] + [ENDLESS_KW]
    return [(start, end, rate) for (start, rate), end in zip(steps, ends, strict=True)]


def losses_kw(problem: Problem, flow_kw: Ints, lossless: Mask) -> Ints:
    lost = np.zeros_like(flow_kw)
    for row, line in enumerate(problem.grid.lines):
        for start, end, rate in loss_parts(line):
            lost[row] += (np.clip(abs(flow_kw[row]), start, end) - start) * rate
    return rounded(lost * ~lossless, MICRO)


def in_regions(problem: Problem) -> Mask:
    """Region by subject by period."""
    within: Mask = problem.fleet.region == np.arange(len(problem.grid.regions))[:, None, None]
    return within & problem.fleet.present


def supply_kw(problem: Problem, power_kw: Ints, flow_kw: Ints, loss_kw: Ints) -> Ints:
    """What reaches each region's load. A loss falls on the receiving end (D23 App. 4)."""
    supply: Ints = (in_regions(problem) * power_kw).sum(axis=1)
    for line, flow, loss in zip(problem.grid.lines, flow_kw, loss_kw, strict=True):
        supply[line.sender] -= flow + loss * (flow < 0)
        supply[line.receiver] += flow - loss * (flow > 0)
    return supply


def reserve_areas(problem: Problem) -> Mask:
    """The units that count towards each need: each region's, and last the nation's."""
    return np.concatenate([in_regions(problem), problem.fleet.present[None]]) & (problem.fleet.reserve_offer_kw > 0)


def reserve_shares_kw(problem: Problem, power_kw: Ints) -> Ints:
    """Indirect plants first, and then the others, each in proportion to its room (C16 App. II Art. 9)."""
    fleet = problem.fleet
    room = positive(np.minimum(np.minimum(fleet.reserve_offer_kw, power_kw), fleet.declared_kw - power_kw))
    held = np.zeros_like(power_kw)
    for listed, required_kw in zip(reserve_areas(problem), problem.grid.required_kw, strict=True):
        for takers in (fleet.indirect, ~fleet.indirect):
            left = (room - held) * (listed & takers)
            needed = positive(required_kw - (held * listed).sum(axis=0))
            held += apportion_rows(np.minimum(needed, left.sum(axis=0)), left)
    return held


def ramped(problem: Problem) -> Mask:
    """Where a move is limited: not into a period with nothing declared, nor out of one with fixed output."""
    fleet = problem.fleet
    follows_a_bid = earlier(fleet.bidding, problem.operation.opening_kw != ABSENT)
    limited: Mask = fleet.bidding & (fleet.declared_kw > 0) & follows_a_bid
    return limited


def ramp_limits_kw(problem: Problem, states: Ints) -> tuple[Ints, Ints]:
    """Up and down. A unit that starts or stops may always cross its Pmin in one period."""
    operation = problem.operation
    pmin_kw = problem.fleet.pmin_kw
    off = states == OFF
    crossing = off | earlier(off, operation.opening_kw == 0)
    step_kw = np.where(crossing, np.maximum(pmin_kw, earlier(pmin_kw, pmin_kw[:, 0])), 0)
    return np.maximum(operation.ramp_up_kw, step_kw), np.maximum(operation.ramp_down_kw, step_kw)


def earlier(values: np.ndarray, opening: np.ndarray) -> np.ndarray:
    """Each subject's value in the period before."""
    return np.concatenate([opening[:, None], values[:, :-1]], axis=1)
