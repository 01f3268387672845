"""The merit order (C45 Art. 79)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, Mask, apportion_rows, over, positive

_WIDTH_BITS = 25  # a band is at most 20,000 MW, and a price in millionths fits in the 38 bits above
_WIDTH = (1 << _WIDTH_BITS) - 1


@dataclass(frozen=True)
class Stack:
    """The result of stacking bids against a load, in each period. Prices are ABSENT where nothing is offered."""

    load_kw: Ints
    lowest_price: Ints
    last_price: Ints
    runs_out: Mask
    below_kw: Ints  # by unit: offered under the last price
    marginal_kw: Ints  # by unit: offered at the last price
    scheduled_kw: Ints


def load_kw(qmq: Ints, k: Ints, covered_by_bids: Mask, per_hour: int) -> Ints:
    """What the bids must cover. Every other plant sits at the base with its metered output, and so cancels out."""
    load: Ints = (over(positive(qmq), k) * covered_by_bids).sum(axis=0) * per_hour
    return load


def stack(widths_kw: Ints, prices: Ints, load: Ints, by_id: Ints) -> Stack:
    """Takes bands from the cheapest up until the load is met. Ties share by width, in the order `by_id`."""
    periods = len(load)
    # Sorting price and width packed in one integer is much quicker than an argsort. Empty bands sort first.
    keys = np.zeros((periods, 1 + widths_kw.size // periods), np.int64)
    keys[:, 1:] = (((prices << _WIDTH_BITS) | widths_kw) * (widths_kw > 0)).reshape(-1, periods).T
    keys.sort(axis=1)
    reached = np.cumsum(keys & _WIDTH, axis=1)
    offered = reached[:, -1]
    wanted = np.minimum(load, offered)
    lowest, last = (
        keys[
            np.arange(periods),
            [row.searchsorted(kw) for row, kw in zip(reached, np.minimum(goal, offered), strict=True)],
        ]
        >> _WIDTH_BITS
        for goal in (np.ones(periods, np.int64), np.maximum(wanted, 1))
    )
    below, marginal = (widths_kw.sum(axis=0, where=chosen) for chosen in (prices < last, prices == last))
    scheduled = below.copy()
    scheduled[by_id] += apportion_rows(wanted - below.sum(axis=0), marginal[by_id])
    lowest, last = (np.where(offered > 0, price, ABSENT) for price in (lowest, last))
    return Stack(load, lowest, last, load > offered, below, marginal, scheduled)
