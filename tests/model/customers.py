"""What a direct-purchase customer owes for one period."""

from tests.model.exact import R, apportion, need, plus
from tests.model.metering import reading


class CustomerPeriod:
    qkh = qm = qkhhc = cdn = cdppa = ccl = cbl = 0

    def __init__(self):
        self.rc_of = []  # (plant, amount), by contract
        self.contracts = {}  # the figures of each that is not suspended

    @property
    def rc(self):
        return sum(amount for _, amount in self.rc_of)


def settle_customer(period, name, plants, prices):
    day, customer = period.day, CustomerPeriod()
    contracts = [row for row in day.contracts.values() if row.customer == name and _runs(period, row, prices)]
    terms = {row.contract: _delivered(period, row, plants[row.plant], prices) for row in contracts}
    customer.qkh, customer.qm = plus(reading(period, [name], "main")), sum(terms.values())
    customer.qkhhc = matched = min(customer.qkh, customer.qm)
    customer.cbl = R((customer.qkh - matched) * retail_price(period, day.text("tariff", name)))
    if matched:
        customer.cdn = R(matched * prices.cfmp * day.parameter("kpp", name))
        customer.cdppa = R(matched * day.parameter("dppa_service_charge", name))
        customer.ccl = R(matched * day.parameter("dppa_balancing_charge", name))
    for row in contracts:
        if row.volume == "matched":
            qc = apportion(matched, terms)[row.contract]
        elif row.volume == "produced":
            qc = R(plus(plants[row.plant].qmq) * _term(day, row, "share"))
        else:
            qc = R(period.series("contract_quantities", row.contract, "contract_kwh"))
        rc = R((_term(day, row, "strike_price") - prices.fmp) * qc)
        customer.rc_of.append((plants[row.plant], rc))
        customer.contracts[row.contract] = {"qm": terms[row.contract], "qc": qc, "rc": rc}
    return customer


def _term(day, contract, name):
    amended = day.optional(name, contract.contract)
    return contract[name] if amended is None else amended


def _runs(period, contract, prices):
    return prices and not period.events("dppa_suspension", [contract.customer, contract.plant])


def _delivered(period, contract, plant, prices):
    losses = need(prices.k, "k", period) * period.day.parameter("kpp", contract.customer)
    return R(plus(plant.qmq) * _term(period.day, contract, "share") / losses)


def retail_price(period, tariff):
    day, clock = period.day.date, f"{period.start:%H:%M}"
    rows = [row for row in period.day.market.rows("retail_tariffs") if row.tariff == tariff and row.valid_from <= day]
    latest = max((row.valid_from for row in rows), default=None)
    days = ("all", "sun" if day.weekday() == 6 else "mon-sat")
    prices = (row.price for row in rows if row.valid_from == latest and row.days in days and _holds(row, clock))
    return need(next(prices, None), "retail price", tariff, period)


def _holds(window, clock):
    if window.start < window.end:
        return window.start <= clock < window.end
    return clock >= window.start or clock < window.end  # across midnight
