"""At 4.3% + 3% a year, a day's interest is 0.02%."""

from datetime import date
from fractions import Fraction

import pytest

from domain.billing.interest import Debt, RunningDebt
from domain.billing.receivable import Receivable, Terms
from domain.invoices import InvoiceIssued
from domain.procedure.dates import months_after

DUE = date(2026, 1, 31)


def usual_rate(_):
    return Fraction("0.043")


def owed(day, payments=(), total=1_000_000, due_on=DUE, backdated=(), rate=usual_rate):
    invoice = InvoiceIssued.model_construct(total=total, issued_on=DUE, due_on=due_on)
    receivable = Receivable(Terms(invoice, rate, backdated))
    for on, amount in payments:
        if on <= day:
            receivable.accrue(on)
            receivable.clear(amount)
    receivable.accrue(day)
    return receivable.principal - receivable.overpaid, receivable.interest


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
    payments = [(date(2026, 2, 10), 502_000)]
    assert owed(date(2026, 2, 9), payments) == (1_000_000, 1_800)
    assert owed(date(2026, 2, 10), payments) == (500_000, 0)
    assert owed(date(2026, 2, 28), payments) == (500_000, 1_800)


def test_interest_that_a_payment_leaves_unpaid_bears_interest_from_then():
    # 2,000 − 500 is left on the 10th; 1,001,500 × 0.002 = 2,003
    assert owed(date(2026, 2, 20), [(date(2026, 2, 10), 500)]) == (1_000_000, 3_503)


def test_halves_round_away_from_zero_on_either_side():
    assert owed(date(2026, 2, 1), total=2_500) == (2_500, 1)
    assert owed(date(2026, 2, 1), total=-2_500) == (-2_500, -1)


def test_a_debt_paid_in_time_needs_no_rate():
    assert owed(date(2030, 1, 1), [(DUE, 100)], total=100, rate=None) == (0, 0)


def test_an_overpayment_earns_nothing():
    assert owed(date(2027, 1, 1), [(DUE, 1_000_300)]) == (-300, 0)


def test_the_older_debt_is_paid_first():
    june = date(2026, 6, 30)
    older = (Debt(1_000_000, DUE, DUE),)
    assert owed(june, [(date(2026, 2, 10), 1_002_000)], 1_500_000, june, older) == (500_000, 0)


def test_looking_at_a_debt_each_day_changes_neither_its_interest_nor_its_workings():
    debt = RunningDebt(Debt(2_001, DUE, DUE))  # 0.4002 đ a day
    for day in range(1, 11):
        debt.accrue(date(2026, 2, day), usual_rate)
    assert [(line.days, line.interest) for line in debt.accruals] == [(10, 4)]
