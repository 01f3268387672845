"""What each wholesale buyer takes from the spot market and in bulk (C45 Art. 91-93)."""

from dataclasses import dataclass

from domain.exact import Ints, Mask, times
from domain.facts.series import LoadForecast
from domain.messages import Message
from projections.settlement.inputs import or_zero
from projections.settlement.losses import Losses
from projections.settlement.operating_day import OperatingDay
from projections.settlement.purchases import Demand, PlantFigures, Purchases, share_plants
from projections.settlement.readings import Reading

_NEGATIVE = Message("notice.buyer_negative", "A buyer's reading is negative. Its meters should carry factor -1")


@dataclass(frozen=True)
class Buyers(Purchases):
    """By buyer, beside each one's purchases from each plant."""

    ids: list[str]
    q: Reading
    members: Mask
    member_kwh: Ints  # Q, and 0 for one that is no member
    forecast_wh: Ints  # or ABSENT; 0 for one that is no member
    qm1: Ints
    cm1: Ints
    cm2: Ints  # by plant of `plant_rows` first
    bulk_kwh: Ints
    bulk_supply: Ints

    @property
    def metered(self) -> Mask:
        """A buyer whose meters are not read here is only a plant's counterparty."""
        return self.q.meters.metered


def charge_buyers(day: OperatingDay, load: Reading, losses: Losses, plants: PlantFigures) -> Buyers:
    inputs = day.inputs
    ids = inputs.payer_ids
    priced = day.participation.priced
    metered = load.meters.metered
    k = losses.required_k(inputs, priced & bool(ids))

    # Art. 91: the share X1 of a buyer's energy, and its part of the buyers' own plants, are bought at spot.
    members = inputs.roster.are_members(ids)
    member_kwh = load.kwh * members
    x1 = inputs.parameter("x1", ids, metered & priced & members)
    qm1 = times(member_kwh * priced, x1)
    forecast_wh = inputs.series(LoadForecast, ids) * members
    purchases = share_plants(day, Demand(ids, load._replace(kwh=member_kwh), forecast_wh, k, members), plants)

    # The rest is bought from the single buyer at the bulk supply price.
    bulk_kwh = (load.kwh - qm1 - purchases.qm2.sum(axis=0) - purchases.qo.sum(axis=0)) * metered
    bulk_supply_price = or_zero(inputs.roster.values("bulk_supply_price", ids))
    inputs.notice(_NEGATIVE, ids, load.kwh < 0)
    cfmp = or_zero(losses.cfmp)
    to_even = inputs.interpretations.halves_to_even
    return Buyers(
        **vars(purchases),
        ids=ids,
        q=load,
        members=members,
        member_kwh=member_kwh,
        forecast_wh=forecast_wh,
        qm1=qm1,
        cm1=times(qm1, cfmp, to_even),  # Art. 92
        cm2=times(purchases.qm2, cfmp, to_even),
        bulk_kwh=bulk_kwh,
        bulk_supply=times(bulk_kwh, bulk_supply_price),
    )
