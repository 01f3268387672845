"""A week's loads, lines and groups, from periods into blocks."""

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, positive, product, rounded
from domain.messages import Message
from domain.scheduling.problem import Grid, Groups, Limits
from domain.water.blocks import BLOCK_MINUTES, WEEK_MINUTES
from domain.water.problem import Network, Sources
from projections.scheduling.horizon import Horizon

_DAY_MINUTES = 24 * 60


def network_of(horizon: Horizon, grid: Grid, groups: Groups, sources: Sources, minutes: Ints) -> Network:
    forward = grid.forward_kw @ minutes
    reverse = grid.reverse_kw @ minutes
    factors = np.concatenate([groups.subject_factors, groups.line_factors], axis=1)
    highest = np.concatenate([sources.most + sources.fixed, forward])
    lowest = np.concatenate([np.zeros_like(sources.most), -reverse])
    reach = _sum(factors, lowest, highest), _sum(factors, highest, lowest)
    power = [
        _limit(limit_kw, minutes, 1, rounded(end, BLOCK_MINUTES))
        for limit_kw, end in zip(groups.power[:2], reach, strict=True)
    ]
    days = np.ones((7, 1), np.int64)
    energy = [
        _limit(limit_wh, days, 60, rounded(end.sum(axis=1, keepdims=True) * _DAY_MINUTES, WEEK_MINUTES), MILLI)
        for limit_wh, end in zip(groups.energy[:2], reach, strict=True)
    ]
    _notice_part_weeks(horizon, groups)
    return Network(
        regions=grid.regions,
        load=grid.load_kw @ minutes,
        lines=grid.lines,
        forward=forward,
        reverse=reverse,
        groups=groups.ids,
        source_factors=groups.subject_factors,
        line_factors=groups.line_factors,
        power=Limits(power[0], power[1], _penalty(groups.power, minutes)),
        energy=Limits(energy[0], energy[1], _penalty(groups.energy, days)),
    )


def _sum(factors: Ints, if_added: Ints, if_taken: Ints) -> Ints:
    """Each group's sum, with one value for its terms that count up and another for those that count down."""
    added = product(positive(factors)[:, :, None], if_added, terms=2 * len(if_added)).sum(axis=1)
    taken = product(positive(-factors)[:, :, None], if_taken, terms=2 * len(if_taken)).sum(axis=1)
    return rounded(added - taken, MICRO)


def _limit(limits: Ints, weights: Ints, times: int, furthest: Ints, over: int = 1) -> Ints:
    """Their weighted sum. A time that has no limit counts as the furthest that the group can go."""
    given = limits != ABSENT
    total = rounded((np.where(given, limits, 0) @ weights) * times, over) + (~given @ weights) * furthest
    return np.where(given @ weights > 0, total, ABSENT)


def _penalty(limits: Limits, weights: Ints) -> Ints:
    """The mean over the time that has a limit."""
    given = (limits.lower != ABSENT) | (limits.upper != ABSENT)
    return rounded((limits.penalty * given) @ weights, np.maximum(given @ weights, 1))


def _notice_part_weeks(horizon: Horizon, groups: Groups) -> None:
    for limits in groups.energy[:2]:
        given = limits != ABSENT
        for row in np.flatnonzero(given.any(axis=1) & ~given.all(axis=1)).tolist():
            message = Message("water.part_week", "An energy limit covers only some days, and the others count as free")
            horizon.notices.add(message, groups.ids[row], horizon.run.day)
