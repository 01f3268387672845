"""Each plant's contract quantity, and what holds it down (C45 Art. 39, 87, 96; D13 Art. 7, 30-33)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.exact import Ints, Mask, times
from domain.facts.registry import SMALL_HYDRO
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import DAY_S, day_at
from domain.messages import Message
from domain.rules import quantities
from domain.rules.outages import Outage, qc_cut_from_s
from projections.settlement import missing
from projections.settlement.deviation import UnitDeviation
from projections.settlement.gas_maintenance import QcMove, moved_qc, qc_moves
from projections.settlement.inputs import Inputs, rows_where
from projections.settlement.operating_day import OperatingDay
from projections.settlement.outage_log import OutageLog
from projections.settlement.qc_grounds import EventGrounds, event_grounds
from projections.settlement.unit_energy import UnitQuantities

_IDLE_BOILER_LOG = Message(
    "notice.idle_boiler_log", "A boiler's outage log changes nothing at a {technology} plant under {rulebook}"
)
_ENDLESS_OUTAGE = Message(
    "notice.endless_outage", "An outage or repair that began at {time} has no end on record, and holds Qc down"
)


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
    held_down: Mask  # Qc is at most the metered energy
    set_to_meter: Mask
    qc: Ints
    split: quantities.Split  # by unit, with contract energy paid at the market price first


def recorded_qc(inputs: Inputs, subjects: list[str]) -> Ints:
    return inputs.whole_kwh(ContractQuantitiesSet, subjects)


def adjust_contract_quantities(
    day: OperatingDay, deviation: UnitDeviation, units: UnitQuantities, log: OutageLog
) -> Contracts:
    inputs = day.inputs
    roster = inputs.roster
    generated = day.metered.generated

    # Art. 96: the Qc of a plant that cannot plan its output is a share of what it made.
    unplanned = ~roster.bidding | roster.having("technology", SMALL_HYDRO)
    by_alpha = roster.having("participation", "direct") & unplanned & roster.worked
    alpha_of = np.where(roster.bidding, roster.by_plant(deviation.net), generated)
    recorded = recorded_qc(inputs, roster.plant_ids)
    planned = _planned_qc(day, recorded, by_alpha, alpha_of)

    # Art. 87: energy up to Qc is paid at the market price.
    split = units.split
    if inputs.rulebook.contract_energy_first:
        split = quantities.contract_energy_first(split, deviation.net, planned, roster.plant_of)

    # Art. 39: outages and some events bring Qc to the meter.
    bidding_units = {roster.unit_ids[row] for row in rows_where(day.participation.unit_bidding)}
    outages = list(log.touching(inputs.day, bidding_units, inputs.gaps))
    outage_cuts = _outage_cuts(inputs, outages)
    grounds = event_grounds(day, planned)
    held_down, set_to_meter = _adjusted_periods(inputs, outage_cuts, grounds)
    moves = qc_moves(inputs, day.participation.bidding)  # C16 App. III Art. 34(3)
    moved = moved_qc(planned, moves)
    qc = np.where(held_down, np.minimum(moved, generated), moved)
    return Contracts(
        recorded=recorded,
        by_alpha=by_alpha,
        alpha_of=alpha_of,
        planned=planned,
        moves=moves,
        moved=moved,
        grounds=grounds,
        outages=outages,
        outage_cuts=outage_cuts,
        held_down=held_down,
        set_to_meter=set_to_meter,
        qc=np.where(set_to_meter, generated, qc),
        split=split,
    )


def _planned_qc(day: OperatingDay, recorded: Ints, by_alpha: Mask, output: Ints) -> Ints:
    plants = day.inputs.roster.plant_ids
    from_output = by_alpha & day.participation.in_market
    from_record = ~by_alpha & day.participation.bidding
    alpha = day.inputs.parameter("alpha", plants, from_output)
    recorded = day.inputs.require(missing.CONTRACT_QUANTITIES, plants, recorded, from_record)
    return np.where(from_output, times(output, alpha), recorded * from_record)


def _adjusted_periods(inputs: Inputs, outage_cuts: list[OutageCut], grounds: EventGrounds) -> tuple[Mask, Mask]:
    """Where Qc is held down to the meter, and where it is set to the meter even if that raises it."""
    held_down = np.zeros((len(inputs.roster.plants), inputs.day.periods), np.bool_)
    set_to_meter = held_down.copy()
    for cut in outage_cuts:
        held_down[cut.plant_row, inputs.day.touched(cut.from_s, cut.outage.end_s)] = True
    for ground in inputs.rulebook.qc_cuts:
        if ground.raises_too:
            set_to_meter |= grounds.covered[ground.kind]
        else:
            held_down |= grounds.covered[ground.kind]
    return held_down, set_to_meter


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
            inputs.notice_day(_IDLE_BOILER_LOG.filled(technology=technology, rulebook=rulebook.name), opening.unit)
        elif counts:
            period_s = roster.registry.earlier_trading_day(day_at(outage.start_s)).period_s
            from_s = qc_cut_from_s(outage, period_s, rulebook, inputs.interpretations.hours_72)
            cuts.append(OutageCut(row, outage, from_s))
            if outage.running and from_s < inputs.day.start_s + DAY_S:
                inputs.notice_day(_ENDLESS_OUTAGE.filled(time=opening.time), opening.unit)
    return cuts
