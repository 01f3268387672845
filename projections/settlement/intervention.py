"""Before 2019, the bid of a unit that had no valid one during a short intervention (D23 Art. 41(1)(b))."""

import numpy as np

from domain.exact import ABSENT, apportion_groups, over
from domain.rules.bids import Bidders
from domain.rules.offers import Basis, Offers
from projections.settlement.contracts import recorded_qc
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.participation import Participation


def with_contract_bids(inputs: Inputs, standing: Participation, offers: Offers, units: Bidders) -> Offers:
    """Its share of Qc at the floor, and the rest of the MW that it last declared, or has installed, at its cap."""
    roster = inputs.roster
    intervened = inputs.events.on_subjects([""], "intervention")
    wanting = intervened & standing.unit_bidding & ~offers.own & (offers.basis != Basis.NOTHING)
    capped_hydro = units.hydro & (units.cap != ABSENT) & offers.present
    imposed = capped_hydro & inputs.events.on_units(roster, "water_level_breach")
    wanting &= ~imposed
    if inputs.rulebook.default_bids != "contract" or not wanting.any():
        return offers
    installed_kw = np.broadcast_to(roster.installed_kw, wanting.shape)
    qc = apportion_groups(or_zero(recorded_qc(inputs, roster.plant_ids)), installed_kw, roster.plant_of)
    cap = np.where(units.cap == ABSENT, or_zero(roster.values("price_cap", [""])), units.cap) * ~units.small_hydro
    total_kw = np.where(offers.present, offers.offered_kw, installed_kw)
    made = offers.in_two_bands(over(qc, roster.unit_k) * inputs.day.per_hour, total_kw, units.floor, cap)
    inputs.notice("No valid bid in an intervention, so Qc is offered at the floor", roster.unit_ids, wanting)
    offers = offers.copy()
    offers.take(made, wanting, Basis.CONTRACT)
    return offers
