"""Qdd, and Qdu where there are meters. It needs no price, bid or contract."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from domain.errors import MissingFacts
from domain.exact import ABSENT
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import ONE_DAY, Span
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import Incomplete
from projections.settlement.metered import meter_plants
from projections.settlement.notices import alternatives_used, notice_alternatives
from projections.settlement.participation import standing
from projections.settlement.readings import MeterReadings
from projections.settlement.tables import DayTable
from projections.settlement.unit_energy import deviated

_INTERPRETATIONS = "reading_qdu", "reading_ramp", "reading_remainder", "reading_qdd", "reading_halves"  # that reach Qdu


def dispatch_tables(facts: Facts, span: Span, notices: Findings) -> Iterator[DayTable]:
    engine, gaps = Engine(facts), Findings()
    ordered = {
        unit
        for unit in engine.registry.units.by_id
        if next(facts.earlier_days(DispatchOrdersIssued, unit, span.last + ONE_DAY), None)
    }
    if not ordered:
        raise MissingFacts(f"No unit has a dispatch order by the end of {span}. Import the dispatch log first.")
    for day in span:
        try:
            inputs = engine.inputs(day)
        except Incomplete as incomplete:
            gaps.extend(incomplete.gaps)
            continue
        _, dispatch = engine.dispatch(inputs)
        roster, unneeded = inputs.roster, replace(inputs, gaps=Findings())  # what Qdu lacks only leaves it empty
        energy = meter_plants(unneeded, MeterReadings(unneeded), dispatch.qdd)
        qdu = deviated(unneeded, standing(unneeded).unit_bidding, energy, dispatch).qdu
        known, shown = energy.complete[roster.plant_of], [unit in ordered for unit in roster.unit_ids]
        early = dispatch.before_first_order & np.array(shown, np.bool_).reshape(-1, 1)
        inputs.notice("Before a unit's first order on record, its curve stands at 0", roster.unit_ids, early)
        unread = roster.plant_meters.metered & ~energy.complete
        inputs.notice("Meter readings are missing, so qmq and qdu are empty", roster.plant_ids, unread)
        alternatives = alternatives_used(inputs, dispatch)
        notice_alternatives(inputs, {name: alternatives[name] for name in _INTERPRETATIONS if name in alternatives})
        notices.extend(inputs.notices)
        columns = {"qdd": dispatch.qdd, "qmq": np.where(known, energy.qmq, ABSENT), "qdu": np.where(known, qdu, ABSENT)}
        yield DayTable(day, inputs.rulebook.name, "unit", roster.unit_ids, columns).only(shown)
    gaps.refuse(f"work out the dispatch curves of {span}")
