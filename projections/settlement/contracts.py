"""Steps 7 and 8: each plant's contract quantity, and what holds it down (C45 Art. 39, 87, 96; D13 Art. 7, 30-33)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, rounded, times
from domain.facts.registry import SMALL_HYDRO
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import day_at
from domain.rules import quantities
from domain.rules.offers import Offers
from domain.rules.outages import Outage, qc_cut_from_s
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.outage_log import OutageLog
from projections.settlement.standing import Standing


class OutageCut(NamedTuple):
    plant_row: int
    outage: Outage
    from_s: int


@dataclass(frozen=True)
class Contracts:
    """By plant, unless it says otherwise."""

    recorded: Ints  # R of the recorded Qc, or ABSENT
    by_alpha: Mask  # Qc is a share of output
    alpha_of: Ints  # that output
    planned: Ints  # Qc before any adjustment; 0 out of the market
    outages: list[Outage]  # all that touch the day
    outage_cuts: list[OutageCut]
    held_down: Mask
    set_to_meter: Mask
    qc: Ints
    split: quantities.Split  # by unit, with contract energy paid at the market price first


def recorded_qc(inputs: Inputs, subjects: list[str]) -> Ints:
    stated = inputs.series(ContractQuantitiesSet, subjects)
    return np.where(stated == ABSENT, ABSENT, rounded(or_zero(stated), MICRO))


def contracts(
    inputs: Inputs,
    standing: Standing,
    energy: Metered,
    net: Ints,
    before: quantities.Split,
    log: OutageLog,
    offers: Offers | None = None,
) -> Contracts:
    roster, rulebook, plants = inputs.roster, inputs.rulebook, inputs.roster.plant_ids
    by_alpha = roster.having("participation", "direct") & (~roster.bidding | roster.having("technology", SMALL_HYDRO))
    alpha_of = np.where(roster.bidding, roster.by_plant(net), energy.settled)
    alpha = inputs.parameter("alpha", plants, by_alpha & standing.in_market)
    recorded, by_plan = recorded_qc(inputs, plants), standing.bidding & ~by_alpha
    planned = inputs.require("contract quantities (Qc)", plants, recorded, by_plan) * by_plan
    planned = np.where(by_alpha & standing.in_market, times(alpha_of, alpha), planned)
    split = before
    if rulebook.contract_energy_first:
        split = quantities.contract_energy_first(before, net, planned, roster.plant_of)

    settled_units = {roster.unit_ids[row] for row in np.flatnonzero(standing.unit_bidding.any(axis=1))}
    outages = list(log.touching(inputs.day, settled_units, inputs.gaps))
    cuts, held_down = _outage_cuts(inputs, outages), np.zeros(planned.shape, np.bool_)
    for cut in cuts:
        held_down[cut.plant_row, inputs.day.touched(cut.from_s, cut.outage.end_s)] = True
    set_to_meter = np.zeros(planned.shape, np.bool_)
    for ground in rulebook.qc_cuts:
        under = roster.having("technology", *ground.technologies) & inputs.events.on_plants(roster, ground.kind)
        (set_to_meter if ground.raises_too else held_down)[under & standing.bidding] = True
    qc = np.where(set_to_meter, energy.settled, np.where(held_down, np.minimum(planned, energy.settled), planned))
    return Contracts(recorded, by_alpha, alpha_of, planned, outages, cuts, held_down, set_to_meter, qc, split)


def _outage_cuts(inputs: Inputs, outages: list[Outage]) -> list[OutageCut]:
    roster, cuts = inputs.roster, []
    for outage in outages:
        row = roster.plant_of_subject[outage.opening.unit]
        if roster.plants[row].technology in inputs.rulebook.outage_cuts_qc_of:
            period_s = roster.registry.earlier_trading_day(day_at(outage.start_s)).period_s
            cuts.append(OutageCut(row, outage, qc_cut_from_s(outage, period_s, inputs.rulebook)))
    return cuts
