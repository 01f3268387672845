"""Qdd, and Qdu where there are meters. It needs no price, bid or contract."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from domain.errors import MissingFacts
from domain.exact import ABSENT
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import ONE_DAY, Span
from domain.messages import Message
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.deviation import deviate_from_dispatch
from projections.settlement.inputs import Inputs, complete_days
from projections.settlement.metered import meter_plants
from projections.settlement.notices import alternatives_used, notice_alternatives
from projections.settlement.operating_day import OperatingDay
from projections.settlement.participation import find_participation
from projections.settlement.readings import MeterReadings
from projections.settlement.roster import flags
from projections.settlement.tables import DayTable

_INTERPRETATIONS = "reading_qdu", "reading_ramp", "reading_remainder", "reading_qdd", "reading_halves"  # that reach Qdu
_NO_ORDERS = Message(
    "dispatch.no_orders", "No unit has a dispatch order by the end of {span}. Import the dispatch log first."
)
_CURVE_AT_ZERO = Message("dispatch.curve_at_zero", "Before a unit's first order on record, its curve stands at 0")
_UNREAD = Message("dispatch.unread", "Meter readings are missing, so qmq and qdu are empty")


def dispatch_tables(facts: Facts, span: Span, notices: Findings) -> Iterator[DayTable]:
    engine = Engine(facts)
    ordered = {
        unit
        for unit in engine.registry.units.by_id
        if next(facts.earlier_days(DispatchOrdersIssued, unit, span.last + ONE_DAY), None)
    }
    if not ordered:
        raise MissingFacts(_NO_ORDERS.filled(span=span))
    gaps = Findings()
    for inputs in complete_days(span, engine.inputs, gaps):
        table = _dispatch_table(engine, inputs, ordered)
        notices.extend(inputs.notices)
        yield table
    gaps.refuse(Message("doing.dispatch", "work out the dispatch curves of {span}", span=span))


def _dispatch_table(engine: Engine, inputs: Inputs, ordered: set[str]) -> DayTable:
    roster = inputs.roster
    offers, dispatch = engine.dispatch(inputs)
    lenient = replace(inputs, gaps=Findings())  # what Qdu lacks only leaves it empty
    readings = MeterReadings(lenient)
    metered = meter_plants(lenient, readings, dispatch.qdd)
    day = OperatingDay(lenient, find_participation(lenient), offers, dispatch, readings, metered)
    qdu = deviate_from_dispatch(day).qdu

    shown = flags([unit in ordered for unit in roster.unit_ids])
    inputs.notice(_CURVE_AT_ZERO, roster.unit_ids, dispatch.before_first_order & shown)
    inputs.notice(_UNREAD, roster.plant_ids, roster.plant_meters.metered & ~metered.complete)
    alternatives = alternatives_used(inputs, dispatch)
    notice_alternatives(inputs, {name: alternatives[name] for name in _INTERPRETATIONS if name in alternatives})

    known = metered.complete[roster.plant_of]
    columns = {
        "qdd": dispatch.qdd,
        "qmq": np.where(known, metered.qmq, ABSENT),
        "qdu": np.where(known, qdu, ABSENT),
    }
    return DayTable(inputs.day.day, inputs.rulebook.name, "unit", roster.unit_ids, columns).only(shown)
