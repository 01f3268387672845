"""Steps 7 and 8: each plant's contract quantity, and what holds it down (C45 Art. 39, 87, 96; D13 Art. 7, 30-33)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, rounded, times
from domain.facts.registry import SMALL_HYDRO
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import DAY_S, day_at
from domain.rules import quantities
from domain.rules.offers import Offers
from domain.rules.outages import Outage, qc_cut_from_s
from projections.settlement.gas_maintenance import QcMove, moved_qc, qc_moves
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.outage_log import OutageLog
from projections.settlement.participation import Participation
from projections.settlement.qc_grounds import EventGrounds, event_grounds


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
    moves: dict[int, QcMove]  # by the plant's row
    moved: Ints  # Qc after gas maintenance
    grounds: EventGrounds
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
    standing: Participation,
    energy: Metered,
    net: Ints,
    before: quantities.Split,
    log: OutageLog,
    offers: Offers,
) -> Contracts:
    roster, rulebook, plants = inputs.roster, inputs.rulebook, inputs.roster.plant_ids
    by_alpha = roster.having("participation", "direct") & (~roster.bidding | roster.having("technology", SMALL_HYDRO))
    alpha_of = np.where(roster.bidding, roster.by_plant(net), energy.generated)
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
    grounds = event_grounds(inputs, standing, offers, planned)
    for ground in rulebook.qc_cuts:
        (set_to_meter if ground.raises_too else held_down)[grounds.covered[ground.kind]] = True
    moves = qc_moves(inputs, standing.bidding)
    moved = moved_qc(planned, moves)
    qc = np.where(set_to_meter, energy.generated, np.where(held_down, np.minimum(moved, energy.generated), moved))
    return Contracts(
        recorded=recorded,
        by_alpha=by_alpha,
        alpha_of=alpha_of,
        planned=planned,
        moves=moves,
        moved=moved,
        grounds=grounds,
        outages=outages,
        outage_cuts=cuts,
        held_down=held_down,
        set_to_meter=set_to_meter,
        qc=qc,
        split=split,
    )


def _outage_cuts(inputs: Inputs, outages: list[Outage]) -> list[OutageCut]:
    roster = inputs.roster
    rulebook = inputs.rulebook
    cuts = []
    for outage in outages:
        opening = outage.opening
        row = roster.plant_of_subject[opening.unit]
        technology = roster.plants[row].technology
        counts = technology in rulebook.outage_cuts_qc_of
        if opening.boiler and not (counts and technology in rulebook.boiler_log_counts_at):
            message = f"A boiler's outage log changes nothing at a {technology} plant under {rulebook.name}"
            inputs.notices.add(message, opening.unit, inputs.day.day)
        elif counts:
            period_s = roster.registry.earlier_trading_day(day_at(outage.start_s)).period_s
            from_s = qc_cut_from_s(outage, period_s, rulebook, inputs.interpretations.hours_72)
            cuts.append(OutageCut(row, outage, from_s))
            if outage.running and from_s < inputs.day.start_s + DAY_S:
                message = f"An outage or repair that began at {opening.time} has no end on record, and holds Qc down"
                inputs.notices.add(message, opening.unit, inputs.day.day)
    return cuts
