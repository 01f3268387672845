"""Moves Qc from the days on which the gas really stopped to those planned (C16 App. III Art. 34(3), 53)."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from domain.errors import Refusal
from domain.exact import ABSENT, MICRO, Ints, Mask, rounded
from domain.facts.operations import OperatingEventLogged
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import Span
from domain.messages import Message
from domain.rules.qc_grounds import MovedDay, moved_days
from projections.settlement import missing
from projections.settlement.inputs import Inputs, check_periods, or_zero, spread

_Pairs = dict[MovedDay, list[OperatingEventLogged]]

_UNDATED = Message(
    "notice.undated_gas_maintenance",
    "Gas maintenance {event} moves no Qc until it has an end, planned_start and planned_end",
)
_SHARED_DAY = Message(
    "gas_maintenance.shared_day",
    "Gas maintenance would move the Qc of {plant} in ways that share a day. Correct or withdraw an event:",
)
_MOVE = Message("gas_maintenance.move", "{event} moves {source} to {target}")
_UNLIKE_PERIODS = Message(
    "gas_maintenance.unlike_periods",
    "Gas maintenance cannot move the Qc of {plant} from {source} to {target}, because their periods "
    "differ in length. Withdraw the event, and record the Qc that the parties agree for both days.",
)


class QcMove(NamedTuple):
    """One that the day being settled is the source or the target of."""

    days: MovedDay
    events: list[OperatingEventLogged]
    received: Ints | None  # by period, on the target day


def qc_moves(inputs: Inputs, bidding: Mask) -> dict[int, QcMove]:
    """By the plant's row."""
    if not inputs.rulebook.gas_maintenance_moves_qc:
        return {}
    today = inputs.day.day
    moves = {}
    for row, pairs in _pairs_by_plant(inputs, bidding).items():
        plant = inputs.roster.plant_ids[row]
        for days in (days for days in pairs if today in days):
            _refuse_shared_day(plant, days, pairs)
            received = _source_qc(inputs, plant, days.source, bidding[row]) if today == days.target else None
            moves[row] = QcMove(days, pairs[days], received)
    return moves


def moved_qc(planned: Ints, moves: dict[int, QcMove]) -> Ints:
    moved = planned.copy()
    for row, move in moves.items():
        moved[row] = 0 if move.received is None else planned[row] + move.received
    return moved


def _pairs_by_plant(inputs: Inputs, bidding: Mask) -> dict[int, _Pairs]:
    by_plant: dict[int, _Pairs] = {}
    for row, event in _of_gas_plants(inputs, bidding):
        pairs = moved_days(event)
        if pairs is None and inputs.day.day in event.market_days():
            inputs.notice_day(_UNDATED.filled(event=event.event), event.subject)
        for days in pairs or ():
            by_plant.setdefault(row, {}).setdefault(days, []).append(event)
    return by_plant


def _of_gas_plants(inputs: Inputs, bidding: Mask) -> Iterator[tuple[int, OperatingEventLogged]]:
    """Qc moves only within a month, and from a day that the event covers."""
    for event in inputs.events.log.during(Span.month_of(inputs.day.day), "gas_maintenance"):
        row = inputs.roster.plant_of_subject.get(event.subject)
        if row is not None and inputs.roster.plants[row].technology == "gas" and bidding[row].any():
            yield row, event


def _refuse_shared_day(plant: str, days: MovedDay, pairs: _Pairs) -> None:
    sharing = [other for other in pairs if set(other) & set(days)]
    if len(sharing) > 1:
        moves = [
            _MOVE.filled(event=event.event, source=move.source, target=move.target)
            for move in sharing
            for event in pairs[move]
        ]
        raise Refusal(_SHARED_DAY.filled(plant=plant), moves)


def _source_qc(inputs: Inputs, plant: str, source: date, in_market: Mask) -> Ints:
    source_day = inputs.roster.registry.earlier_trading_day(source)
    if source_day.periods != inputs.day.periods:
        raise Refusal(_UNLIKE_PERIODS.filled(plant=plant, source=source, target=inputs.day.day))
    sheets = inputs.facts.sheets(ContractQuantitiesSet, Span.of_day(source), [plant])
    check_periods(sheets, source_day)
    stated = spread(sheets, "values", {plant: 0}, source_day.periods)
    inputs.gaps.flag(missing.CONTRACT_QUANTITIES, [plant], source, in_market & (stated == ABSENT))
    return np.where(in_market, rounded(or_zero(stated[0]), MICRO), 0)
