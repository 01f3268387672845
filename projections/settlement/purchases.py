"""Each buyer's part of each plant that is contracted to the buyers (C45 Art. 91(2), 93, 98).

A published value wins. One party's own ledger holds only part of the market, so there nothing is shared out.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask, in_any_row, over, times
from domain.facts.published import BuyerQuantitiesPublished, PurchaseRatiosPublished
from domain.messages import Message
from domain.rules import buyers as rules
from domain.rules.payments import contract_difference
from projections.settlement import missing
from projections.settlement.inputs import Inputs, or_else, or_zero
from projections.settlement.operating_day import OperatingDay
from projections.settlement.out_of_market import OutOfMarket
from projections.settlement.readings import Reading
from projections.settlement.roster import flags
from projections.settlement.schedule import PUBLISHED_DIFFERS

_NEGATIVE = Message("notice.published_negative", "A published qm2_kwh or qo_kwh is negative, and is used as it stands")
_MEMBER_BUYER = Message("gap.member_buyer", "a wholesale buyer that is a member, to buy from the plant")


class PlantFigures(NamedTuple):
    """What the plants' own settlement gives the buyers' to work from."""

    rc: Ints
    out_of_market: OutOfMarket
    fmp: Ints


class Demand(NamedTuple):
    """By buyer, but for the loss factor. One that is no member has no energy and no forecast here."""

    ids: list[str]
    q: Reading
    forecast_wh: Ints
    k: Ints
    members: Mask


@dataclass(frozen=True)
class Published:
    """By plant, buyer and period, and `x2` by plant and period. ABSENT where none is used."""

    x2: Ints
    qm2: Ints
    qo: Ints
    qc: Ints


@dataclass(frozen=True)
class Purchases:
    """By plant of `plant_rows`, buyer and period."""

    plant_rows: Ints
    charged: Mask  # the same in every period
    published: Published
    x2: Ints | None  # by plant and period, unless Qm2 is apportioned
    qm2: Ints
    qo: Ints
    rc: Ints
    test_rout: Ints  # the part of Rout that is shared period by period


class _Shares(NamedTuple):
    x2: Ints | None
    qm2: Ints
    qo: Ints
    rc: Ints
    test_rout: Ints


def share_plants(day: OperatingDay, demand: Demand, figures: PlantFigures) -> Purchases:
    inputs = day.inputs
    roster = inputs.roster
    rows = np.flatnonzero(roster.having("contract", "buyers") & bool(demand.ids))
    plants = [roster.plant_ids[row] for row in rows]
    is_charged = [roster.is_own(roster.plants[row].owner, buyer) for row in rows for buyer in demand.ids]
    charged = flags(is_charged).reshape(len(rows), len(demand.ids), 1)
    published = _published(day, plants, demand.ids)
    by_ratio = np.where(published.x2[:, None] == ABSENT, ABSENT, times(demand.q.kwh, or_zero(published.x2)[:, None]))
    published_qm2 = or_else(published.qm2, np.where(demand.q.meters.metered, by_ratio, ABSENT))
    negative = (or_zero(published.qm2) < 0) | (or_zero(published.qo) < 0)
    inputs.notice(_NEGATIVE, demand.ids, in_any_row(negative))

    if roster.own_party:
        buying = day.participation.priced & demand.members
        _require(inputs, "qm2_kwh", plants, demand, (published_qm2 == ABSENT) & buying & (charged | demand.q.known))
        _require(inputs, "qc_kwh", plants, demand, (published.qc == ABSENT) & buying & charged)
        nothing = np.zeros_like(published.qm2)
        shares = _Shares(None, nothing, nothing, nothing, nothing)
    else:
        shares = _share_out(day, rows, demand, figures, published)
        _notice_differences(inputs, "qm2_kwh", plants, published_qm2, shares.qm2)
        _notice_differences(inputs, "qo_kwh", plants, published.qo, shares.qo)

    contract_price = inputs.parameter("contract_price", plants, np.asarray(((published.qc > 0) & charged).any(axis=1)))
    rc = contract_difference(
        or_zero(published.qc), contract_price[:, None], or_zero(figures.fmp), inputs.interpretations.halves_to_even
    )
    x2 = shares.x2
    if (published.x2 != ABSENT).any():
        x2 = or_else(published.x2, ABSENT if x2 is None else x2)
    return Purchases(
        plant_rows=rows,
        charged=charged,
        published=published,
        x2=x2,
        qm2=or_else(published_qm2, shares.qm2),
        qo=or_else(published.qo, shares.qo),
        rc=np.where(published.qc == ABSENT, shares.rc, rc),
        test_rout=shares.test_rout,
    )


def published_quantity(inputs: Inputs, column: str, plants: list[str], buyers: list[str]) -> Ints:
    """By plant, buyer and period, in whole kWh."""
    subjects = [BuyerQuantitiesPublished.subject_of(buyer, plant, column) for plant in plants for buyer in buyers]
    kwh = inputs.whole_kwh(BuyerQuantitiesPublished, subjects)
    return kwh.reshape(len(plants), len(buyers), inputs.day.periods)


def _published(day: OperatingDay, plants: list[str], buyers: list[str]) -> Published:
    """Only energy outside the market exists in a period with no prices."""
    inputs = day.inputs
    priced = day.participation.priced
    return Published(
        x2=np.where(priced, inputs.series(PurchaseRatiosPublished, plants), ABSENT),
        qm2=np.where(priced, published_quantity(inputs, "qm2_kwh", plants, buyers), ABSENT),
        qo=published_quantity(inputs, "qo_kwh", plants, buyers),
        qc=np.where(priced, published_quantity(inputs, "qc_kwh", plants, buyers), ABSENT),
    )


def _require(inputs: Inputs, column: str, plants: list[str], demand: Demand, lacking: Mask) -> None:
    for index, plant in enumerate(plants):
        inputs.lacks_in(missing.buyer_quantity(column, plant), demand.ids, lacking[index])


def _share_out(day: OperatingDay, rows: Ints, demand: Demand, figures: PlantFigures, published: Published) -> _Shares:
    inputs = day.inputs
    q = demand.q.kwh
    for row in () if demand.members.any() else rows:
        inputs.lacks(_MEMBER_BUYER, inputs.roster.plant_ids[row])

    # Art. 91(2); C16 Art. 93(2)(c): a plant's energy in the market, less losses, goes by metered energy.
    in_market_kwh = (day.metered.generated * day.participation.in_market)[rows]
    if inputs.interpretations.ratios == "exact":
        x2 = None
        qm2 = rules.among_buyers(over(in_market_kwh, demand.k), q)
    else:
        x2 = rules.spot_ratio(in_market_kwh, demand.k, q.sum(axis=0), inputs.interpretations.ratio_decimals)
        qm2 = times(q[None], x2[:, None])

    # Art. 98: so does its energy outside the market, and under C29 Art. 106(3) the payment for a test.
    qo = rules.among_buyers(over(figures.out_of_market.qout[rows], demand.k), q)
    testing = inputs.events.on_plants(inputs.roster, "test", "agc_test") & inputs.rulebook.test_rout_by_period
    test_rout = rules.among_buyers((figures.out_of_market.rout * testing)[rows], q)

    # Art. 93: its contract difference goes by forecast load.
    plant_rc = figures.rc[rows]
    to_share = (plant_rc != 0) & (published.qc == ABSENT).any(axis=1)
    forecast_wh = inputs.require(missing.LOAD_FORECASTS, demand.ids, demand.forecast_wh, in_any_row(to_share))
    return _Shares(x2, qm2, qo, rules.among_buyers(plant_rc, forecast_wh), test_rout)


def _notice_differences(inputs: Inputs, name: str, plants: list[str], published: Ints, computed: Ints) -> None:
    differs = (published != ABSENT) & (published != computed)
    inputs.notice(PUBLISHED_DIFFERS.filled(name=name), plants, np.asarray(differs.any(axis=1)))
