"""What a plant in the market is paid for one period."""

from tests.model.exact import R, need, plus


def pay(period, plant, prices, outages):
    plant.rsmp = period.whole(plant.qsmp * prices.smp)
    plant.rcan = period.whole(plus(plant.qmq) * prices.can)
    if plant.qc:
        plant.rc = period.whole((period.day.parameter("contract_price", plant.id) - prices.fmp) * plant.qc)
    if not plant.bids:
        return
    if plant.qbp:
        bands = [band for unit in plant.units for band in unit.above_cap]
        undelivered = sum(kwh for kwh, _ in bands) - plant.qbp
        plant.rbp = period.whole(sum(kwh * price for kwh, price in bands) - undelivered * plant.highest_pj)
    for unit in plant.units:
        unit.qdt = reserve_energy(period, plant, unit, outages)
    plant.rdt = _over_units(period, [unit.qdt * prices.can for unit in plant.units])
    plant.rcon = _over_units(period, [unit.qcon * unit.pcon for unit in plant.units if unit.qcon])
    plant.rdu = _over_units(period, [deviation_payment(period, unit.qdu, prices) for unit in plant.units])


def _over_units(period, amounts):
    if period.interpretation["money"] == "plant":
        return period.whole(sum(amounts))
    return sum(map(period.whole, amounts))


def deviation_payment(period, qdu, prices):
    if qdu > 0:
        return qdu * need(prices.pb_min, "pb_min", period)
    return qdu and -qdu * (prices.smp - need(prices.pb_max, "pb_max", period))


def reserve_mw(period, unit):
    return period.optional("reserves", unit.id, "reserve_mw") or 0


def reserve_energy(period, plant, unit, outages):
    if period.rules == 2012 or not period.on_unit("frequency_control", unit.row):
        return 0
    if outages.forced_out(period, unit.row):
        return 0
    headroom = R(plant.k * period.energy(unit.bid.declared_mw)) - unit.qmq
    return plus(min(headroom, R(plant.k * period.energy(reserve_mw(period, unit)))))
