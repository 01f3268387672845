"""A customer's retail price and distribution losses on a day (N57 Art. 16)."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.exact import scaled
from domain.facts.direct_purchase import WEEKDAYS, LossRatesPublished, TariffWindowSet, TimeOfUse
from domain.market_time import TradingDay
from domain.rules.customers import LOWEST_VOLTAGE_KV, distribution_loss_factor
from projections.facts.in_force import Facts
from projections.facts.registry import Registry


class Kpp(NamedTuple):
    value: int
    loss_rates: LossRatesPublished | None  # what it was worked from, unless it is recorded


class Retail:
    def __init__(self, facts: Facts, registry: Registry) -> None:
        self._parameters = registry.parameters
        self._loss_rates = {(rates.supplier, rates.year): rates for rates in facts.records(LossRatesPublished)}
        self._versions: dict[str, dict[date, list[TariffWindowSet]]] = {}
        for window in facts.records(TariffWindowSet):
            self._versions.setdefault(window.tariff, {}).setdefault(window.valid_from, []).append(window)
        self._by_period: dict[tuple[object, ...], list[TariffWindowSet]] = {}

    def tariff(self, customer: str, day: date) -> list[TariffWindowSet]:
        """The rows with the latest `valid_from`, or none."""
        versions = self._versions.get(self._parameters.text("tariff", day, customer) or "", {})
        begun = [first_day for first_day in versions if first_day <= day]
        return versions[max(begun)] if begun else []

    def windows(self, customer: str, day: TradingDay) -> list[TariffWindowSet]:
        """The window that holds the start of each period, or none."""
        if not (rows := self.tariff(customer, day.day)):
            return []
        weekday = day.day.weekday()
        key = rows[0].tariff, rows[0].valid_from, weekday, day.period_minutes
        if key not in self._by_period:
            by_minute = {minute: row for row in rows if weekday in WEEKDAYS[row.days] for minute in row.minutes()}
            self._by_period[key] = [by_minute[period * day.period_minutes] for period in range(day.periods)]
        return self._by_period[key]

    def kpp(self, customer: str, day: date) -> Kpp | None:
        """As recorded, or from the supplier's losses of two years before."""
        if recorded := self._parameters.text("kpp", day, customer):
            return Kpp(scaled(Decimal(recorded)), None)
        voltage = self._parameters.text("voltage_kv", day, customer)
        supplier = self._parameters.text("supplier", day, customer)
        rates = self._loss_rates.get((supplier or "", day.year - 2))
        if not rates or not voltage or Decimal(voltage) < LOWEST_VOLTAGE_KV:
            return None
        factor = distribution_loss_factor(Decimal(voltage), rates.high_voltage_loss, rates.medium_voltage_loss)
        return Kpp(factor, rates)


def band_of(window: TariffWindowSet, tariff: list[TariffWindowSet]) -> TimeOfUse | None:
    """As stated, or else by rank where the tariff has exactly three prices."""
    prices = sorted({row.price for row in tariff})
    if window.band or len(prices) != 3:
        return window.band
    return ("off_peak", "normal", "peak")[prices.index(window.price)]
