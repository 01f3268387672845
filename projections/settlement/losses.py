"""The loss factor k, and the price CFMP that it gives wholesale buyers (C45 Art. 82-84)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask
from domain.messages import Message
from domain.rules import buyers as rules
from projections.settlement import missing
from projections.settlement.inputs import Inputs, or_else, or_zero
from projections.settlement.operating_day import OperatingDay
from projections.settlement.readings import Reading
from projections.settlement.roster import MeterGroup, rows_of
from projections.settlement.schedule import Figure, PriceSchedule

_PARTS_WIN = Message(
    "notice.parts_win", "The published {name} differs from the one that its recorded parts give, and is not used"
)


@dataclass(frozen=True)
class Losses:
    """By period. `k` and `cfmp` are ABSENT where they do not exist."""

    generated: Ints
    embedded: Ints
    bought: Ints
    k: Ints
    cfmp: Ints

    def required_k(self, inputs: Inputs, needed: Mask) -> Ints:
        """The loss factor, and 1 where there is none."""
        inputs.require_price(missing.LOSS_FACTOR, self.k, needed)
        return or_else(self.k, MICRO)


def meter_buyers(day: OperatingDay) -> Reading:
    """Q(l): the metered energy of each wholesale buyer."""
    row = rows_of(day.inputs.payer_ids)
    metered = {buyer: row[buyer] for buyer in day.inputs.buyer_ids}
    return day.readings.of(MeterGroup(day.inputs.roster, "main", metered, len(row)))


def find_losses(day: OperatingDay, load: Reading, prices: PriceSchedule) -> Losses:
    inputs = day.inputs
    is_embedded = inputs.roster.having("embedded", True)
    generated = (day.metered.generated * ~is_embedded).sum(axis=0)
    embedded = (day.metered.generated * is_embedded).sum(axis=0)
    bought = load.kwh.sum(axis=0)
    computable = inputs.roster.whole_market and inputs.buyer_ids
    computed = rules.loss_factor(generated, bought, embedded) if computable else None
    k = Figure("k", prices.published["k"], day.participation.priced).or_computed(inputs, computed)
    worked = rules.buyers_price(or_zero(k), or_zero(prices.smp), or_zero(prices.can))
    published = np.where(day.participation.priced, prices.published["cfmp"], ABSENT)
    cfmp = np.where((k != ABSENT) & prices.has_parts, worked, published)
    for name, used, given in (("fmp", prices.fmp, prices.published_fmp), ("cfmp", cfmp, published)):
        inputs.notices.flag_market(_PARTS_WIN.filled(name=name), inputs.day.day, (given != ABSENT) & (given != used))
    k = or_else(k, rules.implied_loss_factor(published, prices.fmp))
    return Losses(generated, embedded, bought, k, cfmp)
