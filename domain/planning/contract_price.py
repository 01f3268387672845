"""The indexed parts of the contract price, and the exchange-rate difference (the model contracts, Appendix V)."""

from collections.abc import Iterable, Sequence
from datetime import date
from fractions import Fraction
from math import prod

from domain.exact import round_half_away

HIGHEST_CPI_CHANGE = Fraction(25, 1000)


def escalated(base: Fraction, escalation: Fraction, years_since_base: int) -> Fraction:
    """Part I.1.3(a) and 1.4(c)."""
    return base * (1 + escalation) ** years_since_base


def indexed(base: Fraction, index: Fraction, base_index: Fraction) -> Fraction:
    """By the minimum wage (part I.1.3(b)), a fuel's price (1.4(a)-(b)) or the freight rate (1.5)."""
    return base * index / base_index


def by_consumer_prices(base: Fraction, cpi_changes: Iterable[Fraction]) -> Fraction:
    """Part I.1.3(b): one change for each year since the base year, each held to 2.5%."""
    return base * prod((1 + min(change, HIGHEST_CPI_CHANGE) for change in cpi_changes), start=Fraction(1))


def wear(efficiency_decay: Fraction, commercial_date: date, day: date) -> Fraction:
    """1 + (l − 1) × kHS, where l − 1 is the whole years of commercial operation by that day (part I.1.4)."""
    before_anniversary = (day.month, day.day) < (commercial_date.month, commercial_date.day)
    return 1 + max(day.year - commercial_date.year - before_anniversary, 0) * efficiency_decay


def principal_counted(repaid_usd: Sequence[Fraction], scheduled_usd: Fraction) -> list[Fraction]:
    """Part III.2.5. Repayments count in order of date until the year's scheduled principal is used up."""
    counted: list[Fraction] = []
    for repaid in repaid_usd:
        counted.append(min(repaid, scheduled_usd))
        scheduled_usd -= counted[-1]
    return counted


def exchange_difference(counted_usd: Sequence[Fraction], rates: Sequence[Fraction], base_rate: Fraction) -> int:
    """Part III.2.5."""
    return round_half_away(sum(usd * (rate - base_rate) for usd, rate in zip(counted_usd, rates, strict=True)))


def exchange_difference_in_full(repaid: Sequence[Fraction], rises: Sequence[Fraction]) -> int:
    """C12 Art. 17(2): each repayment, in any currency, times the rise in that currency's rate."""
    return round_half_away(sum(amount * rise for amount, rise in zip(repaid, rises, strict=True)))
