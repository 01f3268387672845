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
    merit_order = _MeritOrder(widths_kw, prices, periods=len(load))
    offered_kw = merit_order.offered_kw
    met_kw = np.minimum(load, offered_kw)
    lowest_price = merit_order.price_at(np.ones_like(load))
    last_price = merit_order.price_at(np.maximum(met_kw, 1))
    below_kw = widths_kw.sum(axis=0, where=prices < last_price)
    marginal_kw = widths_kw.sum(axis=0, where=prices == last_price)
    scheduled_kw = below_kw.copy()
    scheduled_kw[by_id] += apportion_rows(met_kw - below_kw.sum(axis=0), marginal_kw[by_id])
    return Stack(
        load_kw=load,
        lowest_price=np.where(offered_kw > 0, lowest_price, ABSENT),
        last_price=np.where(offered_kw > 0, last_price, ABSENT),
        runs_out=load > offered_kw,
        below_kw=below_kw,
        marginal_kw=marginal_kw,
        scheduled_kw=scheduled_kw,
    )


class _MeritOrder:
    """Each period's bands, from the cheapest up."""

    def __init__(self, widths_kw: Ints, prices: Ints, periods: int) -> None:
        # Sorting price and width packed in one integer is much quicker than an argsort. Empty bands sort first.
        packed = ((prices << _WIDTH_BITS) | widths_kw) * (widths_kw > 0)
        self._bands = np.zeros((periods, 1 + widths_kw.size // periods), np.int64)
        self._bands[:, 1:] = packed.reshape(-1, periods).T
        self._bands.sort(axis=1)
        self._cumulative_kw = np.cumsum(self._bands & _WIDTH, axis=1)
        self.offered_kw: Ints = self._cumulative_kw[:, -1]

    def price_at(self, load_kw: Ints) -> Ints:
        """The price of the band that meets each period's load, or of its dearest."""
        met_kw = np.minimum(load_kw, self.offered_kw)
        band = [cumulative.searchsorted(kw) for cumulative, kw in zip(self._cumulative_kw, met_kw, strict=True)]
        prices: Ints = self._bands[np.arange(len(band)), band] >> _WIDTH_BITS
        return prices
