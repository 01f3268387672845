"""Gaps and doubtful meter data (C45 Art. 74-75, and some checks of our own)."""

from collections import Counter
from dataclasses import dataclass, field, replace

from domain.errors import MissingFacts
from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask, product, round_half_away, scaled
from domain.facts.agreed import MeterDataObjectedTo, ReadingsReported
from domain.facts.metering import MonthlyRegisterRead
from domain.facts.registry import MeterRegistered
from domain.market_time import INTERVALS, Span
from domain.messages import Message
from projections.billing.paid_starts import doubtful_paid_starts
from projections.facts.in_force import Facts
from projections.findings import Finding, Findings
from projections.metering.empty_days import empty_stretches
from projections.metering.meter_book import SETTLED_ROLES, MeterBook
from projections.metering.thousandths import doubtful_intervals, registers_in, thousandths
from projections.operations.checks import check_operations
from projections.planning import stale_plans
from projections.settlement import missing
from projections.settlement.day import Engine
from projections.settlement.inputs import Inputs, or_zero, spread
from projections.settlement.metered import Metered, meter_plants
from projections.settlement.readings import MeterReadings
from projections.settlement.roster import column, flags, rows_of

BACKUP_TOLERANCE_PERCENT = 1

_NO_METERS = Message(
    "check.no_meters", "No meter is registered in {span}, so there is nothing to check. Import the meters first."
)
_NO_READINGS = Message("check.no_readings", "No meter has any reading")
_ALSO_NEEDED = Message("check.also_needed", "Settling will also need {what}")
_REGISTER_DIFFERS = Message(
    "check.register_differs", "The register for {month} is {difference:+,} kWh from its intervals' {total:,}"
)
_BARS_ISSUE = Message("check.bars_issue", "The month cannot be issued, because of {cause}")
_MISSING = Message("check.intervals_missing", "Intervals are missing")
_MISSING_UNSETTLED = Message(
    "check.unsettled_intervals_missing", "Intervals are missing from a meter that is not settled"
)
_ESTIMATED = Message("check.estimated", "An estimate stands in for a missing interval")
_REPORTED_DIFFERS = Message("check.reported_differs", "The reading differs from the one that its own party reported")
_OBJECTED = Message("check.objected", "A party has objected to the day's meter data ({reason})")
_BACKUP_APART = Message("check.backup_apart", "A backup meter is more than {percent}% from its main meter {meter}")
_TOO_MUCH = Message("check.above_capacity", "More energy than the installed capacity can make")
_UNORDERED = Message("check.no_order", "A unit generates with no order on record")
_NO_ORDERS_TODAY = Message(
    "check.no_orders_that_day", "A running unit has no orders that day; an export of the dispatch log may be missing"
)


@dataclass
class Checked:
    findings: Findings = field(default_factory=Findings)
    notices: Findings = field(default_factory=Findings)  # worth knowing, and no fault in the meter data


def check(facts: Facts, span: Span) -> Checked:
    engine = Engine(facts)
    settling = Engine(facts)
    checked = Checked()
    generated: Counter[tuple[str, str]] = Counter()
    incomplete: set[tuple[str, str]] = set()
    if not any(engine.registry.meters.on(day) for day in span):
        raise MissingFacts(_NO_METERS.filled(span=span))
    book = MeterBook(facts, engine.registry)
    empty = {day for stretch in empty_stretches(facts, span) for day in stretch}
    checked.findings.extend(Finding(_NO_READINGS, "", day, ()) for day in sorted(empty))
    empty_months = {f"{day:%Y-%m}" for day in empty}
    days = [day for day in span if day not in empty]
    for day in days:
        inputs = replace(engine.inputs(day, or_half_hourly=True), notices=Findings())
        readings = MeterReadings(inputs)
        _check_meters(inputs, readings, book, checked)
        energy = _check_plants(engine, inputs, readings, checked.findings)
        for plant, kwh, known in zip(inputs.roster.plant_ids, energy.generated, energy.main.known, strict=True):
            generated[plant, f"{day:%Y-%m}"] += int(kwh.sum())
            incomplete |= set() if known.all() else {(plant, f"{day:%Y-%m}")}
    lacking = settling.gaps_of(days)
    others = (gap for gap in lacking if gap.message != missing.METER_READINGS)
    checked.notices.extend(gap._replace(message=_ALSO_NEEDED.filled(what=gap.message)) for gap in others)
    for register in facts.records(MonthlyRegisterRead, span):
        month = register.market_days()
        key = (register.plant, register.month)
        difference = round_half_away(register.kwh) - generated[key]
        is_whole = month.first in span and month.last in span and register.month not in empty_months
        if is_whole and key not in incomplete and difference:
            message = _REGISTER_DIFFERS.filled(month=month, difference=difference, total=generated[key])
            checked.findings.add(message, register.plant)
    whole_months = [
        r for r in registers_in(facts, span) if r.market_days().first in span and r.market_days().last in span
    ]
    for thousandth in thousandths(facts, whole_months):
        checked.findings.add(_BARS_ISSUE.filled(cause=thousandth.message()), thousandth.register.about())
    checked.findings.extend(doubtful_intervals(facts, days, engine.registry.meters.by_id))
    for doubt in doubtful_paid_starts(facts, span):
        checked.notices.add(doubt)
    for found in facts.reader.ending_in(MeterDataObjectedTo.KIND, span):
        checked.notices.add(_OBJECTED.filled(reason=found.event.reason or "…"), found.event.by, found.event.day)
    checked.notices.extend(stale_plans(facts, span))
    check_operations(facts, span, checked.findings, checked.notices)
    return checked


def _check_meters(inputs: Inputs, readings: MeterReadings, book: MeterBook, checked: Checked) -> None:
    meters = inputs.roster.meters
    day = inputs.day.day
    ids = [meter.meter for meter in meters]
    settled = flags([meter.role in SETTLED_ROLES for meter in meters])
    intervals = readings.intervals(ids)
    missing = intervals.net_wh == ABSENT
    checked.findings.flag(_MISSING, ids, day, missing & settled)
    checked.notices.flag(_MISSING_UNSETTLED, ids, day, missing & ~settled)
    checked.notices.flag(_ESTIMATED, ids, day, intervals.estimated)
    reported_wh = spread(
        inputs.facts.sheets(ReadingsReported, Span.of_day(day), ids), "values", rows_of(ids), INTERVALS
    )
    differs = (reported_wh != ABSENT) & ~missing & (reported_wh != intervals.net_wh)
    checked.findings.flag(_REPORTED_DIFFERS, ids, day, differs)
    _check_backups(inputs, intervals.real_wh, book, checked.findings)


def _check_backups(inputs: Inputs, real_wh: Ints, book: MeterBook, findings: Findings) -> None:
    meters = inputs.roster.meters
    day = inputs.day.day
    row = rows_of([meter.meter for meter in meters])
    backups = [meter for meter in meters if meter.role == "backup" or meter.backs_up]
    backed = {name for backup in backups for name in (backup.backs_up, backup.subject)}

    def measured(meter: MeterRegistered) -> tuple[Ints, Mask]:
        """What its point read after the factors, and in which intervals."""
        point = book.point(meter, day)
        read_wh = real_wh[[row[own.meter] for own in point]]
        factors = column([scaled(own.factor) for own in point])
        return product(or_zero(read_wh), factors, terms=200 * len(point)).sum(axis=0), (read_wh != ABSENT).any(axis=0)

    for meter in meters:
        point = book.point(meter, day)
        if point[0].meter == meter.meter and any(own.meter in backed or own.subject in backed for own in point):
            for backup in book.backups(meter, day):
                main, main_read = measured(meter)
                other, other_read = measured(backup)
                # Under 1 kWh, a difference is the meters' last digit and would flag every idle half-hour.
                apart = abs(other - main)
                doubtful = (100 * apart > BACKUP_TOLERANCE_PERCENT * abs(main)) & (apart >= MILLI * MICRO)
                message = _BACKUP_APART.filled(percent=BACKUP_TOLERANCE_PERCENT, meter=meter.meter)
                findings.flag(message, [backup.meter], day, (doubtful & main_read & other_read)[None])


def _check_plants(engine: Engine, inputs: Inputs, readings: MeterReadings, findings: Findings) -> Metered:
    roster = inputs.roster
    day = inputs.day.day
    per_hour = inputs.day.per_hour
    _, dispatch = engine.dispatch(inputs)
    energy = meter_plants(inputs, readings, dispatch.qdd)
    installed_kw = roster.by_plant(roster.installed_kw)
    findings.flag(_TOO_MUCH, roster.plant_ids, day, (installed_kw > 0) & (energy.generated * per_hour > installed_kw))
    for reading in (energy.terminal_meter, energy.own_main):
        findings.flag(_TOO_MUCH, roster.unit_ids, day, reading.kwh * per_hour > roster.installed_kw)
    running = roster.bidding[roster.plant_of] & (energy.qmq > 0)
    unordered = running & dispatch.before_first_order
    findings.flag(_UNORDERED, roster.unit_ids, day, unordered)
    for unit, idle in zip(roster.unit_ids, running & ~unordered & ~dispatch.ordered_today, strict=True):
        if idle.any():
            findings.add(_NO_ORDERS_TODAY, unit, day)
    return energy
