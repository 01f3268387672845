"""The loss factor, and what each wholesale buyer takes from the spot market and in bulk (C45 Art. 82-84, 91-93)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, over, times
from domain.facts.series import LoadForecast
from domain.rules import buyers as rules
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.out_of_market import OutOfMarket
from projections.settlement.participation import Participation
from projections.settlement.readings import Reading
from projections.settlement.schedule import NOT_COMPUTED, PriceSchedule, published_or_computed


@dataclass(frozen=True)
class Losses:
    """By period. `k` and `cfmp` are ABSENT where they do not exist."""

    generated: Ints
    embedded: Ints
    bought: Ints
    k: Ints
    cfmp: Ints


@dataclass(frozen=True)
class Buyers:
    """By buyer. Those marked * are by plant of `plant_rows` first."""

    ids: list[str]
    plant_rows: Ints  # the plants contracted to the buyers
    q: Reading
    forecast_wh: Ints  # or ABSENT
    qm1: Ints
    cm1: Ints
    x2: Ints | None  # by plant of `plant_rows`, unless Qm2 is apportioned
    qm2: Ints  # *
    cm2: Ints  # *
    rc: Ints  # *
    qo: Ints  # *
    test_rout: Ints  # *; the part of Rout that is shared period by period
    bulk_kwh: Ints
    bulk_supply: Ints


def losses(inputs: Inputs, standing: Participation, energy: Metered, q: Reading, plan: PriceSchedule) -> Losses:
    roster = inputs.roster
    embedded = roster.having("embedded", True)
    sums = (energy.generated * ~embedded).sum(axis=0), (energy.generated * embedded).sum(axis=0), q.kwh.sum(axis=0)
    computed = rules.loss_factor(sums[0], sums[2], sums[1]) if roster.whole_market and inputs.buyer_ids else None
    k = published_or_computed(inputs, "k", plan.published["k"], computed, standing.priced)
    cfmp = rules.buyers_price(or_zero(k), or_zero(plan.smp), or_zero(plan.can))
    return Losses(*sums, k, np.where((k == ABSENT) | (plan.fmp == ABSENT), ABSENT, cfmp))


def required_k(inputs: Inputs, found: Losses, needed: Mask) -> Ints:
    """The loss factor, and 1 where there is none."""
    inputs.require_price(f"the loss factor k {NOT_COMPUTED}", found.k, needed)
    return np.where(found.k == ABSENT, MICRO, found.k)


def buyers(
    inputs: Inputs, standing: Participation, energy: Metered, outside: OutOfMarket, rc: Ints, q: Reading, found: Losses
) -> Buyers:
    roster, ids, priced = inputs.roster, inputs.buyer_ids, standing.priced
    rows = np.flatnonzero(roster.having("contract", "buyers") & bool(ids))
    k, cfmp = required_k(inputs, found, priced & bool(ids)), or_zero(found.cfmp)
    qm1 = times(q.kwh * priced, inputs.parameter("x1", ids, np.broadcast_to(priced, q.kwh.shape)))
    x2, qm2 = _from_own_plants(inputs, (energy.generated * standing.in_market)[rows], k, q.kwh)
    qo = rules.among_buyers(over(outside.qout[rows], k), q.kwh)
    forecast_wh = inputs.series(LoadForecast, ids)
    needed = np.broadcast_to((rc[rows] != 0).any(axis=0), forecast_wh.shape)
    shared_rc = rules.among_buyers(rc[rows], inputs.require("load forecasts", ids, forecast_wh, needed))
    testing = inputs.events.on_plants(roster, "test", "agc_test") & inputs.rulebook.test_rout_by_period
    test_rout = rules.among_buyers((outside.rout * testing)[rows], q.kwh)
    bulk_kwh = q.kwh - qm1 - qm2.sum(axis=0) - qo.sum(axis=0)
    bulk_supply = times(bulk_kwh, or_zero(roster.values("bulk_supply_price", ids)))
    inputs.notice("A buyer's reading is negative. Its meters should carry factor -1", ids, q.kwh < 0)
    to_even = inputs.interpretations.halves_to_even
    return Buyers(
        ids=ids,
        plant_rows=rows,
        q=q,
        forecast_wh=forecast_wh,
        qm1=qm1,
        cm1=times(qm1, cfmp, to_even),
        x2=x2,
        qm2=qm2,
        cm2=times(qm2, cfmp, to_even),
        rc=shared_rc,
        qo=qo,
        test_rout=test_rout,
        bulk_kwh=bulk_kwh,
        bulk_supply=bulk_supply,
    )


def _from_own_plants(inputs: Inputs, plant_kwh: Ints, k: Ints, q: Ints) -> tuple[Ints | None, Ints]:
    """X2 and Qm2 (C45 Art. 91(2); C16 Art. 93(2)(c))."""
    if inputs.interpretations.ratios == "exact":
        return None, rules.among_buyers(over(plant_kwh, k), q)
    x2 = rules.spot_ratio(plant_kwh, k, q.sum(axis=0), inputs.interpretations.ratio_decimals)
    return x2, times(q[None], x2[:, None])
