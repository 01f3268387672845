"""Indicators of market power, by period. The texts name none, so they follow market monitors abroad."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, Wide, positive, product, rounded
from domain.rules.offers import Offers

WHOLE_HHI = 10_000  # of a market with one seller
CONCENTRATED_HHI = 1_800
_WORTH_RUNNING_PERCENT = 110  # of a unit's cost


def ratio(numerator: Wide, denominator: Wide, scale: int = MICRO) -> Ints:
    """Rounded to 1/scale, and ABSENT where the divisor is not above zero."""
    exists = denominator > 0
    worked = rounded(product(np.where(exists, numerator, 0), scale), np.where(exists, denominator, 1))
    return np.where(exists, worked, ABSENT)


def concentration(generated: Ints) -> Ints:
    """The Herfindahl-Hirschman index of the sellers' energy."""
    squares = product(generated, generated, terms=len(generated)).sum(axis=0)
    total = generated.sum(axis=0)
    return ratio(squares, product(total, total), WHOLE_HHI)


def residual_supply(offered_kw: Ints, load_kw: Ints, largest: int) -> Ints:
    """What is offered without so many of the largest sellers, over the load."""
    return ratio(np.sort(offered_kw, axis=0)[:-largest].sum(axis=0), load_kw)


def pivotal(offered_kw: Ints, load_kw: Ints) -> Mask:
    """The sellers without whom the load cannot be met."""
    found: Mask = (offered_kw > 0) & (offered_kw.sum(axis=0) - offered_kw < load_kw)
    return found


def at_cost(prices: Ints, cost: Ints) -> Ints:
    return np.where(cost == ABSENT, prices, np.minimum(prices, cost))


def markup(smp: Ints, smp_at_cost: Ints) -> Ints:
    return ratio(smp - smp_at_cost, smp)


def worth_running(smp: Ints, cost: Ints) -> Mask:
    found: Mask = (cost != ABSENT) & (100 * positive(smp) > _WORTH_RUNNING_PERCENT * positive(cost))
    return found


@dataclass(frozen=True)
class Supply:
    """What each unit could give, offered and gave."""

    installed_kw: Ints
    offers: Offers
    terminal_kwh: Ints
    per_hour: int

    def gap_kwh(self, smp: Ints) -> Ints:
        """Declared, but neither made nor bid at or under the price."""
        bid_kw = np.where(self.offers.prices <= smp, self.offers.tops_kw, 0).max(axis=0)
        given_kw = np.maximum(self.terminal_kwh * self.per_hour, bid_kw)
        return positive(rounded(self.offers.available_kw - given_kw, self.per_hour))

    def unoffered_kwh(self) -> Ints:
        """Installed, but not declared."""
        return positive(rounded(self.installed_kw - self.offers.available_kw, self.per_hour))
