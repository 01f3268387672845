"""The VAT on a month's charges, as its invoices would carry it in all."""

from collections import Counter
from collections.abc import Iterable

from domain.invoices import Account
from domain.market_time import Span
from projections.differences.lines import VatChange
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.invoices import vat_on
from projections.settlement.span import Settlement

Vat = dict[Account, int | None]
"""None where no rate is in force."""


def vat_of(facts: Facts, month: Settlement) -> Vat:
    parameters = Registry(facts).parameters
    found: Vat = {}
    for account, lines in month.charges.items():
        rate = parameters.text("vat_rate", month.span.last, account.seller)
        found[account] = None if rate is None else vat_on(lines, rate)
    return found


def vat_changes(before: Vat, after: Vat) -> list[VatChange]:
    """An account that lacks a rate on either side has no VAT to compare."""
    found = []
    for account in sorted(before.keys() | after.keys()):
        old = before.get(account, 0)
        new = after.get(account, 0)
        if old is not None and new is not None and old != new:
            found.append(VatChange(account, old, new))
    return found


def summed(changes: Iterable[VatChange]) -> list[VatChange]:
    """Over the months in which an account's VAT changes."""
    before: Counter[Account] = Counter()
    after: Counter[Account] = Counter()
    for change in changes:
        before[change.account] += change.before
        after[change.account] += change.after
    return vat_changes(dict(before), dict(after))


def whole_months(span: Span) -> list[Span]:
    """Only these are invoiced."""
    months = (Span.month_of(day) for day in span if day.day == 1)
    return [month for month in months if month.last in span]
