"""What a plant in the market is paid for one period."""

from tests.model.exact import R, need, plus


def pay(period, plant, prices, outages):
    plant.rsmp = R(plant.qsmp * prices.smp)
    plant.rcan = R(plus(plant.qmq) * prices.can)
    if plant.qc:
        plant.rc = R((period.day.parameter("contract_price", plant.id) - prices.fmp) * plant.qc)
    if not plant.bids:
        return
    if plant.qbp:
        bands = [band for unit in plant.units for band in unit.above_cap]
        undelivered = sum(kwh for kwh, _ in bands) - plant.qbp
        plant.rbp = R(sum(kwh * price for kwh, price in bands) - undelivered * plant.highest_pj)
    for unit in plant.units:
        unit.qdt = reserve_energy(period, plant, unit, outages)
        plant.rdt += R(unit.qdt * prices.can)
        plant.rcon += unit.qcon and R(unit.qcon * unit.pcon)
        plant.rdu += deviation_payment(period, unit.qdu, prices)


def deviation_payment(period, qdu, prices):
    if qdu > 0:
        return R(qdu * need(prices.pb_min, "pb_min", period))
    return qdu and R(-qdu * (prices.smp - need(prices.pb_max, "pb_max", period)))


def reserve_mw(period, unit):
    return period.optional("reserves", unit.id, "reserve_mw") or 0


def reserve_energy(period, plant, unit, outages):
    if period.rules == 2012 or not period.on_unit("frequency_control", unit.row):
        return 0
    if outages.forced_out(period, unit.row):
        return 0
    headroom = R(plant.k * period.energy(unit.bid.declared_mw)) - unit.qmq
    return plus(min(headroom, R(plant.k * period.energy(reserve_mw(period, unit)))))
