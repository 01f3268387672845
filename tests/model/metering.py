"""Metered energy, and each unit's part of its plant's."""

from datetime import timedelta
from fractions import Fraction

from tests.model.exact import R, apportion, need, plus


def interval_readings(period, subjects, role):
    """Pairs of factor and reading, over the subjects' meters of one role and the period's intervals."""
    per_period = period.day.minutes // 30
    readings = period.day.market.tables["meter_readings"]
    return [
        (meter.get("factor", 1), need(readings.get((meter.meter, period.day.date, n + 1)), meter.meter, period))
        for subject in subjects
        for meter in period.day.meters[subject, role]
        for n in range((period.number - 1) * per_period, period.number * per_period)
    ]


def reading(period, subjects, role):
    """None when the subjects have no meter of that role."""
    found = interval_readings(period, subjects, role)
    net = sum(factor * (row.export_kwh - row.get("import_kwh", 0)) for factor, row in found)
    return period.whole(net) if found else None


def split_among_units(period, plant):
    """Sets each unit's Qmq_g, Qmq_dc and terminal energy."""
    terminal = _terminal_readings(period, plant)
    shares = _shares(plus(plant.qmq), _weights(period, plant, terminal), period.interpretation["remainder"])
    for unit in plant.units:
        unit.qmq = shares[unit.id]
        unit.qmq_dc = R(unit.qmq / plant.k)
        unit.terminal = unit.qmq_dc if terminal[unit.id] is None else plus(terminal[unit.id])


def _shares(total, weights, remainder):
    running = [name for name in sorted(weights) if weights[name] > 0]
    if remainder == "running" or not running:
        return apportion(total, weights)
    taker = running[-1] if remainder == "last" else max(running, key=weights.get)
    shares = {name: R(Fraction(total * weights[name], sum(weights.values()))) for name in weights if name != taker}
    rest = total - sum(shares.values())
    return shares | {taker: rest} if rest >= 0 else apportion(total, weights)


def _weights(period, plant, terminal):
    controlled = period.on_plant("frequency_control", plant.row)
    candidates = (
        {unit.id: reading(period, [unit.id], "main") for unit in plant.units},
        terminal,
        {u.id: period.optional("hour_ahead_schedule", u.id, "hour_ahead_mw") if controlled else 0 for u in plant.units},
        {unit.id: unit.qdd for unit in plant.units},
    )
    for weights in candidates:
        if None not in weights.values() and max(weights.values()) > 0:
            return {name: plus(weight) for name, weight in weights.items()}
    return {unit.id: unit.row.installed_mw for unit in plant.units}


def _terminal_readings(period, plant):
    terminal = {unit.id: reading(period, [unit.id], "terminal") for unit in plant.units}
    steam = reading(period, period.day.family(plant.row), "steam_turbine")
    if steam is not None:
        turbines = [unit for unit in plant.units if terminal[unit.id] is not None]
        weights = {unit.id: plus(terminal[unit.id]) * _combined_share(period, unit.row) for unit in turbines}
        for name, share in apportion(steam, weights).items():
            terminal[name] += share
    return terminal


def _combined_share(period, unit):
    """The share of the period outside single cycle. Events may overlap."""
    single, reached = timedelta(0), period.start
    for event in sorted(period.on_unit("single_cycle", unit), key=lambda event: event.start):
        start, end = max(event.start, reached), min(event.end or period.end, period.end)
        if start < end:
            single, reached = single + (end - start), end
    return 1 - Fraction(single.seconds, period.day.period_length.seconds)
