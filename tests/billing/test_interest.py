"""At 4.3% + 3% a year, a day's interest is 0.02%."""

from datetime import date
from fractions import Fraction

import pytest

from domain.billing.interest import Debt, Paid, owed_on
from domain.procedure.dates import months_after

DUE = date(2026, 1, 31)


def owed(day, payments=(), debts=None):
    found = owed_on(day, debts or [Debt(1_000_000, DUE)], payments, lambda _: Fraction("0.043"))
    return found.principal, found.interest


@pytest.mark.parametrize(
    ("day", "interest"),
    [
        (DUE, 0),
        (date(2026, 2, 1), 200),
        (date(2026, 2, 28), 5_600),
        (date(2026, 3, 1), 5_600 + 201),  # 1,005,600 × 0.0002 = 201.12
        (date(2026, 3, 31), 5_600 + 6_235),  # the anniversary is the 31st again: 1,005,600 × 0.0062 = 6,234.72
        (date(2026, 4, 1), 11_835 + 202),
    ],
)
def test_interest_compounds_on_each_monthly_anniversary(day, interest):
    assert owed(day) == (1_000_000, interest)


def test_anniversaries_keep_their_day_through_short_months():
    assert [months_after(date(2027, 12, 31), n) for n in (2, 3)] == [date(2028, 2, 29), date(2028, 3, 31)]


def test_a_payment_clears_interest_first():
    payments = [Paid(date(2026, 2, 10), 502_000)]
    assert owed(date(2026, 2, 9), payments) == (1_000_000, 1_800)
    assert owed(date(2026, 2, 10), payments) == (500_000, 0)
    assert owed(date(2026, 2, 28), payments) == (500_000, 1_800)


def test_interest_that_a_payment_leaves_unpaid_bears_interest_from_then():
    # 2,000 − 500 is left on the 10th; 1,001,500 × 0.002 = 2,003
    assert owed(date(2026, 2, 20), [Paid(date(2026, 2, 10), 500)]) == (1_000_000, 3_503)


def test_halves_round_away_from_zero_on_either_side():
    assert owed(date(2026, 2, 1), debts=[Debt(2_500, DUE)]) == (2_500, 1)
    assert owed(date(2026, 2, 1), debts=[Debt(-2_500, DUE)]) == (-2_500, -1)


def test_a_debt_paid_in_time_needs_no_rate():
    assert owed_on(date(2030, 1, 1), [Debt(100, DUE)], [Paid(DUE, 100)], None).total == 0


def test_an_overpayment_earns_nothing():
    assert owed(date(2027, 1, 1), [Paid(DUE, 1_000_300)]) == (-300, 0)


def test_the_older_debt_is_paid_first():
    debts = [Debt(500_000, date(2026, 6, 30)), Debt(1_000_000, DUE)]
    assert owed(date(2026, 6, 30), [Paid(date(2026, 2, 10), 1_002_000)], debts) == (500_000, 0)
