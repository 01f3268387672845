"""Adjusts a plant's planned Qc for outages, fuel and slow starts."""

from datetime import datetime, timedelta

from tests.model import leaving
from tests.model.exact import R, need, plus
from tests.model.market import ONE_DAY, touches

SLOW_START_GRACE = timedelta(hours=2)


def adjusted_qc(period, plant, outages, bids):
    qc, metered, fuel = plant.qc, plus(plant.qmq), plant.row.technology
    broken = any(outages.lowers_qc(period, unit.row) for unit in plant.units)
    short_of_gas = fuel == "gas" and period.on_plant("gas_shortage", plant.row)
    if period.rules == 2012:
        lowered = period.on_plant("constrained_down", plant.row)
    elif period.rules == 2019:
        if short_of_gas:
            return metered
        lowered = broken and not plant.small_hydro
    elif period.corrected:
        qc = _after_gas_maintenance(period, plant) if fuel == "gas" and plant.bids else qc
        short_of_coal = fuel == "coal" and _short_of_coal(period.day, plant, bids)
        slow = fuel in ("coal", "gas") and _starting_slowly(period, plant)
        lowered = plant.thermal and (broken or short_of_gas or short_of_coal or slow)
    else:
        short = fuel in ("coal", "gas") and period.on_plant(f"{fuel}_shortage slow_start", plant.row)
        lowered = plant.thermal and (broken or short)
    return min(qc, metered) if lowered else qc


def _recorded_qc(period, plant):
    return R(period.series("contract_quantities", plant.id, "contract_kwh"))


def _events(day, kind, subjects):
    """Whenever they happen: these reach days that they do not touch."""
    return [event for event in day.market.events if event.kind == kind and event.subject in subjects]


def _short_of_coal(day, plant, bids):
    if not any(day.events.get(("coal_shortage", name)) for name in day.family(plant.row)):
        return False
    periods = [period for period in day.periods if not leaving.is_out(period, plant.row)]
    declared_kwh = sum(
        period.energy(need(bids.in_force(period, unit.row), "bid of", unit.id, period).available_mw)
        for period in periods
        for unit in plant.units
    )
    return plant.k * declared_kwh < sum(_recorded_qc(period, plant) for period in periods)


def _starting_slowly(period, plant):
    for event in _events(period.day, "slow_start", period.day.family(plant.row)):
        opening, end = event.start, event.end or datetime.max
        if event.start_hours is not None:
            opening += timedelta(seconds=R(event.start_hours * 3600)) + SLOW_START_GRACE
        tests = _events(period.day, "test", (event.subject, plant.id))
        under_test = any(touches(test.start, test.end, event.start, end) for test in tests)
        if opening < end and opening < period.end and period.start <= end and not under_test:
            return True
    return False


def _after_gas_maintenance(period, plant):
    day = period.day
    events = _events(day, "gas_maintenance", day.family(plant.row))
    for source, target in {pair for event in events for pair in _moved_days(event)}:
        if day.date == source:
            return 0
        if day.date == target:
            return plant.qc + _recorded_qc(day.market.day(source).periods[period.number - 1], plant)
    return plant.qc


def _moved_days(event):
    if None in (event.end, event.planned_start, event.planned_end):
        return []
    if event.start.date() == event.planned_start.date() or event.end.date() == event.planned_end.date():
        return []
    real, planned = _whole_days(event.start, event.end), _whole_days(event.planned_start, event.planned_end)
    pairs = zip(sorted(real - planned), sorted(planned - real), strict=False)
    return [(source, target) for source, target in pairs if source.replace(day=1) == target.replace(day=1)]


def _whole_days(start, end):
    first_midnight = start.replace(hour=0, minute=0, second=0)
    midnights = (first_midnight + n * ONE_DAY for n in range((end - first_midnight).days))
    return {midnight.date() for midnight in midnights if start <= midnight}
