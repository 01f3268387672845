"""Splits the energy of a plant that bids into Qdu, Qbp, Qcon and Qsmp, and finds its planned Qc."""

from fractions import Fraction

from tests.model.curves import energy_above
from tests.model.exact import R, apportion, plus


def split_energy(period, plant):
    short_of_gas = plant.row.technology == "gas" and period.on_plant("gas_shortage", plant.row)
    for unit in plant.units:
        unit.qdu = (deviation_2012 if period.rules == 2012 else deviation)(period, plant, unit)
    if period.interpretation["qdu"] == "plant":
        net_deviations(plant)
    for unit in plant.units:
        if period.day.appendix_iii or not short_of_gas:
            unit.qbp = paid_as_bid(period, plant, unit) if plant.thermal else 0
            unit.qcon, unit.pcon = constrained_on(period, plant, unit)
        unit.qsmp = unit.net - unit.qbp - unit.qcon
    plant.qc = planned_qc(period, plant)
    if period.rules != 2012:
        contract_energy_first(plant)
    for figure in ("qdu", "qbp", "qcon", "qsmp"):
        setattr(plant, figure, sum(getattr(unit, figure) for unit in plant.units))


def net_deviations(plant):
    net = sum(unit.qdu for unit in plant.units)
    shares = apportion(net, {unit.id: abs(unit.qdu) if unit.qdu * net > 0 else 0 for unit in plant.units})
    for unit in plant.units:
        unit.qdu = shares[unit.id]


def _ordered(period, unit):
    return unit.area if period.interpretation["qdd"] == "exact" else unit.qdd


def _tolerance(unit):
    return Fraction(5 if unit.row.installed_mw < 100 else 3, 100)


def _starting_or_stopping(period, plant, unit):
    return plant.thermal and period.on_unit("startup shutdown", unit.row)


def deviation(period, plant, unit):
    if _starting_or_stopping(period, plant, unit) or period.on_unit("affected frequency_control", unit.row):
        return 0
    if period.rules == 2026 and sum(each.row.installed_mw for each in plant.units) < 30:
        return 0
    qdd = _ordered(period, unit)
    gap = unit.terminal - qdd
    if abs(gap) <= max(_tolerance(unit) * qdd, 1500 * period.hours):
        return 0
    return min(R(gap * plant.k), unit.qmq) if period.rules == 2019 else unit.qmq - R(plant.k * qdd)


def deviation_2012(period, plant, unit):
    ordered = R(plant.k * _ordered(period, unit))
    return 0 if abs(unit.qmq - ordered) <= _tolerance(unit) * ordered else unit.qmq - ordered


def paid_as_bid(period, plant, unit):
    cap, bands, s = period.day.parameter("price_cap"), unit.bid.bands, unit.scheduled_mw
    qbb = R(plant.k * period.energy(max((band.high for band in bands if band.price <= cap), default=0)))
    unit.above_cap = [
        (R(plant.k * period.energy(min(band.high, s) - band.low)), band.price)
        for band in bands
        if band.price > cap and band.low < s
    ]
    scheduled = sum(kwh for kwh, _ in unit.above_cap)
    if period.rules == 2012:
        return min(plus(min(unit.qmq - qbb, scheduled)), unit.net)
    return plus(min(unit.net - qbb, scheduled))


def constrained_on(period, plant, unit):
    bands = unit.bid.bands
    if _starting_or_stopping(period, plant, unit) or plant.small_hydro or not bands:
        return 0, None
    x, peak = _above_the_schedule(period, unit)
    if period.interpretation["pcon"] == "mean":
        peak = unit.scheduled_mw + period.mw(x)
    delivered = min(unit.qmq_dc, plus(x + R(min(unit.qdu, 0) / plant.k)))
    price = next((band.price for band in bands if peak <= band.high), bands[-1].price)
    if not plant.thermal:
        price = min(price, period.day.parameter("price_cap"))
    return min(R(plant.k * delivered), unit.net - unit.qbp), price


def _above_the_schedule(period, unit):
    """X, and the highest point in MW."""
    scheduled_kwh = period.energy(unit.scheduled_mw)
    if period.on_unit("frequency_control", unit.row) and not (period.corrected and period.rules == 2012):
        return plus(R(unit.terminal - scheduled_kwh)), period.mw(unit.terminal)
    peak = max((mw for _, mw in unit.corners), default=0)
    if period.interpretation["qcon"] == "net":
        return plus(R(unit.qdd - scheduled_kwh)), peak
    return energy_above(unit.corners, unit.scheduled_mw), peak


def planned_qc(period, plant):
    if plant.row.participation != "direct":
        return 0
    if plant.bids and not plant.small_hydro:
        return R(period.series("contract_quantities", plant.id, "contract_kwh"))
    settled = sum(unit.net for unit in plant.units) if plant.bids else plus(plant.qmq)
    return 0 if plant.out else R(period.day.parameter("alpha", plant.id) * settled)


def contract_energy_first(plant):
    net = {unit.id: unit.net for unit in plant.units}
    qsmp = {unit.id: unit.qsmp for unit in plant.units}
    if sum(net.values()) <= plant.qc:
        shares = net
    elif sum(qsmp.values()) < plant.qc:
        uncapped = apportion(plant.qc, qsmp if any(qsmp.values()) else net)
        capped = {name: min(share, net[name]) for name, share in uncapped.items()}
        extra = apportion(plant.qc - sum(capped.values()), {name: net[name] - capped[name] for name in net})
        shares = {name: capped[name] + extra[name] for name in net}
    else:
        return
    for unit in plant.units:
        unit.qsmp = shares[unit.id]
        unit.qbp = min(unit.qbp, unit.net - unit.qsmp)
        unit.qcon = unit.net - unit.qsmp - unit.qbp
