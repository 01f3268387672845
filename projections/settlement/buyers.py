"""What each wholesale buyer takes from the spot market and in bulk (C45 Art. 91-93)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import Ints, in_any_row, over, times
from domain.facts.series import LoadForecast
from domain.messages import Message
from domain.rules import buyers as rules
from projections.settlement import missing
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.losses import Losses
from projections.settlement.operating_day import OperatingDay
from projections.settlement.out_of_market import OutOfMarket
from projections.settlement.plant_payments import Payments
from projections.settlement.readings import Reading

_NEGATIVE = Message("notice.buyer_negative", "A buyer's reading is negative. Its meters should carry factor -1")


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


def charge_buyers(
    day: OperatingDay, load: Reading, losses: Losses, payments: Payments, out_of_market: OutOfMarket
) -> Buyers:
    inputs = day.inputs
    roster = inputs.roster
    ids = inputs.buyer_ids
    priced = day.participation.priced
    plants = np.flatnonzero(roster.having("contract", "buyers") & bool(ids))
    k = losses.required_k(inputs, priced & bool(ids))

    # Art. 91: the share X1 of a buyer's energy, and its part of the buyers' own plants, are bought at spot.
    x1 = inputs.parameter("x1", ids, np.broadcast_to(priced, load.kwh.shape))
    qm1 = times(load.kwh * priced, x1)
    in_market_kwh = day.metered.generated * day.participation.in_market
    x2, qm2 = _from_own_plants(inputs, in_market_kwh[plants], k, load.kwh)

    # Art. 98: what those plants made outside the market is shared by metered energy.
    qo = rules.among_buyers(over(out_of_market.qout[plants], k), load.kwh)
    testing = inputs.events.on_plants(roster, "test", "agc_test") & inputs.rulebook.test_rout_by_period
    test_rout = rules.among_buyers((out_of_market.rout * testing)[plants], load.kwh)  # C29 Art. 106(3)

    # Art. 93: their contract differences are shared by forecast load.
    forecast_wh = inputs.series(LoadForecast, ids)
    plant_rc = payments.rc[plants]
    weights = inputs.require(missing.LOAD_FORECASTS, ids, forecast_wh, in_any_row(plant_rc != 0))
    rc = rules.among_buyers(plant_rc, weights)

    bulk_kwh = load.kwh - qm1 - qm2.sum(axis=0) - qo.sum(axis=0)
    bulk_supply_price = or_zero(roster.values("bulk_supply_price", ids))
    inputs.notice(_NEGATIVE, ids, load.kwh < 0)
    cfmp = or_zero(losses.cfmp)
    to_even = inputs.interpretations.halves_to_even
    return Buyers(
        ids=ids,
        plant_rows=plants,
        q=load,
        forecast_wh=forecast_wh,
        qm1=qm1,
        cm1=times(qm1, cfmp, to_even),  # Art. 92
        x2=x2,
        qm2=qm2,
        cm2=times(qm2, cfmp, to_even),
        rc=rc,
        qo=qo,
        test_rout=test_rout,
        bulk_kwh=bulk_kwh,
        bulk_supply=times(bulk_kwh, bulk_supply_price),
    )


def _from_own_plants(inputs: Inputs, plant_kwh: Ints, k: Ints, q: Ints) -> tuple[Ints | None, Ints]:
    """X2 and Qm2 (C45 Art. 91(2); C16 Art. 93(2)(c))."""
    if inputs.interpretations.ratios == "exact":
        return None, rules.among_buyers(over(plant_kwh, k), q)
    x2 = rules.spot_ratio(plant_kwh, k, q.sum(axis=0), inputs.interpretations.ratio_decimals)
    return x2, times(q[None], x2[:, None])
