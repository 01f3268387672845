"""Gaps and doubtful meter data (C45 Art. 74-75, and some checks of our own)."""

from collections import Counter
from dataclasses import dataclass, field, replace

from domain.errors import MissingFacts
from domain.exact import ABSENT, MICRO, MILLI, product, round_half_away, scaled
from domain.facts.metering import MeterRead, MeterSheet, MonthlyRegisterRead, ReadingsEstimated
from domain.market_time import Span
from projections.billing.paid_starts import doubtful_paid_starts
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.metering.meter_book import SETTLED_ROLES, backups_of
from projections.planning import stale_plans
from projections.settlement.day import Engine
from projections.settlement.inputs import Incomplete, Inputs, or_zero
from projections.settlement.metered import Metered, metered
from projections.settlement.readings import Readings, net_wh
from projections.settlement.roster import column, flags, rows_of

BACKUP_TOLERANCE_PERCENT = 1


@dataclass
class Checked:
    findings: Findings = field(default_factory=Findings)
    notices: Findings = field(default_factory=Findings)  # worth knowing, and no fault in the meter data


def check(facts: Facts, span: Span) -> Checked:
    engine, settling, checked = Engine(facts), Engine(facts), Checked()
    generated: Counter[tuple[str, str]] = Counter()
    incomplete: set[tuple[str, str]] = set()
    if not any(engine.registry.meters.on(day) for day in span):
        raise MissingFacts(f"No meter is registered in {span}, so there is nothing to check. Import the meters first.")
    for day in span:
        inputs = replace(engine.inputs(day, or_half_hourly=True), notices=Findings())
        _check_meters(inputs, checked)
        energy = _check_plants(engine, inputs, checked.findings)
        for plant, kwh, known in zip(inputs.roster.plant_ids, energy.settled, energy.main.known, strict=True):
            generated[plant, f"{day:%Y-%m}"] += int(kwh.sum())
            incomplete |= set() if known.all() else {(plant, f"{day:%Y-%m}")}
        try:
            settling.settle(day)
        except Incomplete as lacking:
            others = (gap for gap in lacking.gaps if gap.message != "meter readings")
            checked.notices.extend(gap._replace(message=f"Settling will also need {gap.message}") for gap in others)
    for register in facts.records(MonthlyRegisterRead, span):
        month, key = register.market_days(), (register.plant, register.month)
        difference = round_half_away(register.kwh) - generated[key]
        if month.first in span and month.last in span and key not in incomplete and difference:
            message = f"The register for {register.month} is {difference:+,} kWh from its intervals' {generated[key]:,}"
            checked.findings.add(message, register.plant)
    for doubt in doubtful_paid_starts(facts, span):
        checked.notices.add(doubt)
    checked.notices.extend(stale_plans(facts, span))
    return checked


def _check_meters(inputs: Inputs, checked: Checked) -> None:
    meters, day = inputs.roster.meters, inputs.day.day
    ids, settled = [meter.meter for meter in meters], flags([meter.role in SETTLED_ROLES for meter in meters])
    tables: tuple[type[MeterSheet], ...] = MeterRead, ReadingsEstimated
    real, estimated = (net_wh({s.subject: s for s in inputs.facts.sheets(t, Span.of_day(day))}, ids) for t in tables)
    missing = (real == ABSENT) & (estimated == ABSENT)
    checked.findings.flag("Intervals are missing", ids, day, missing & settled)
    checked.notices.flag("Intervals are missing from a meter that is not settled", ids, day, missing & ~settled)
    checked.notices.flag("An estimate stands in for a missing interval", ids, day, (real == ABSENT) & ~missing)
    row, factor = rows_of(ids), column([scaled(meter.factor) for meter in meters])
    backups = [meter for meter in meters if meter.role == "backup" or meter.backs_up]
    backed = {name for backup in backups for name in (backup.backs_up, backup.subject)}
    for meter in (meter for meter in meters if meter.meter in backed or meter.subject in backed):
        for backup in backups_of(meter, meters):
            pair = [row[meter.meter], row[backup.meter]]
            main, other = product(or_zero(real[pair]), factor[pair], terms=200)
            # Under 1 kWh, a difference is the meters' last digit and would flag every idle half-hour.
            apart = (100 * abs(other - main) > BACKUP_TOLERANCE_PERCENT * abs(main)) & (
                abs(other - main) >= MILLI * MICRO
            )
            message = f"A backup meter is more than {BACKUP_TOLERANCE_PERCENT}% from its main meter {meter.meter}"
            checked.findings.flag(message, [backup.meter], day, (apart & (real[pair] != ABSENT).all(axis=0))[None])


def _check_plants(engine: Engine, inputs: Inputs, findings: Findings) -> Metered:
    roster, day, per_hour = inputs.roster, inputs.day.day, inputs.day.per_hour
    _, dispatch = engine.dispatch(inputs)
    energy = metered(inputs, Readings(inputs), dispatch.qdd)
    installed_kw, too_much = roster.by_plant(roster.installed_kw), "More energy than the installed capacity can make"
    findings.flag(too_much, roster.plant_ids, day, (installed_kw > 0) & (energy.settled * per_hour > installed_kw))
    for reading in (energy.terminal_meter, energy.own_main):
        findings.flag(too_much, roster.unit_ids, day, reading.kwh * per_hour > roster.installed_kw)
    running = roster.bidding[roster.plant_of] & (energy.qmq > 0)
    unordered = running & dispatch.before_first_order
    findings.flag("A unit generates with no order on record", roster.unit_ids, day, unordered)
    for unit, idle in zip(roster.unit_ids, running & ~unordered & ~dispatch.ordered_today, strict=True):
        if idle.any():
            findings.add(
                "A running unit has no orders that day; an export of the dispatch log may be missing", unit, day
            )
    return energy
