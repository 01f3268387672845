"""Before 2019, the bid of a unit that had no valid one during a short intervention (D23 Art. 41(1)(b))."""

import numpy as np

from domain.exact import ABSENT, Mask, apportion_groups, over
from domain.messages import Message
from domain.rules.bids import Bidders
from domain.rules.offers import Basis, Offers
from projections.settlement.contracts import recorded_qc
from projections.settlement.inputs import MARKET, Inputs, or_else, or_zero
from projections.settlement.participation import Participation

_QC_AT_FLOOR = Message("notice.qc_at_floor", "No valid bid in an intervention, so Qc is offered at the floor")


def with_contract_bids(inputs: Inputs, participation: Participation, offers: Offers, units: Bidders) -> Offers:
    """Its share of Qc at the floor, and the rest of the MW that it last declared, or has installed, at its cap."""
    if inputs.rulebook.default_bids != "contract":
        return offers
    wanting = participation.unit_bidding & _without_bid_in_intervention(inputs, offers, units)
    if not wanting.any():
        return offers
    roster = inputs.roster
    installed_kw = np.broadcast_to(roster.installed_kw, wanting.shape)
    plant_qc = or_zero(recorded_qc(inputs, roster.plant_ids))
    unit_qc = apportion_groups(plant_qc, installed_kw, roster.plant_of)
    market_cap = or_zero(roster.values("price_cap", MARKET))
    contract_bids = offers.in_two_bands(
        first_kw=over(unit_qc, roster.unit_k) * inputs.day.per_hour,
        total_kw=np.where(offers.present, offers.offered_kw, installed_kw),
        first_price=units.floor,
        second_price=or_else(units.cap, market_cap) * ~units.small_hydro,
    )
    inputs.notice(_QC_AT_FLOOR, roster.unit_ids, wanting)
    offers = offers.copy()
    offers.take(contract_bids, wanting, Basis.CONTRACT)
    return offers


def _without_bid_in_intervention(inputs: Inputs, offers: Offers, units: Bidders) -> Mask:
    """A unit that is down offers nothing, and one that broke its water level keeps the bid imposed on it."""
    intervened = inputs.events.on_subjects(MARKET, "intervention")
    down: Mask = offers.basis == Basis.NOTHING
    capped_hydro: Mask = units.hydro & (units.cap != ABSENT) & offers.present
    imposed = capped_hydro & inputs.events.on_units(inputs.roster, "water_level_breach")
    return intervened & ~offers.own & ~down & ~imposed
