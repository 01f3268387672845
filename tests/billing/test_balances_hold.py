"""Whatever is corrected, issued, disputed and paid, what is owed is a fresh settlement less payments plus interest.

The model counts interest a day at a time in fractions, and shares no code with the product.
"""

import shutil
import tempfile
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from api.readers import read_files
from domain.errors import IllegalMove
from domain.market_time import Span
from ledger import Ledger
from tests.billing.markets import INVOICE, reading

FIRST_DUE = date(2026, 7, 31)
INTERVALS, KWH = st.integers(1, 3), st.sampled_from([0, 400, 1000, 2500, 90_000])
DAYS = st.sampled_from([33, 0, 1, 12])


@dataclass
class Owing:
    parts: list  # (amount, due date), the oldest first
    paid: dict = field(default_factory=dict)  # by the payment's number: (date, amount)

    def on(self, last):
        """(principal, interest) still owed, and all the interest that was charged."""
        sign = -1 if sum(amount for amount, _ in self.parts) < 0 else 1
        parts, charged = [[abs(amount), 0, Fraction(0), due] for amount, due in self.parts], 0
        for day in Span(date(2026, 7, 1), last):
            cash = sum(amount for on, amount in self.paid.values() if on == day)
            for part in parts:
                principal, interest, _, due = part
                part[2] += Fraction(principal + interest, 5_000) * (day > due)
                if cash or day == last or day.day == min(due.day, Span.month_of(day).last.day):
                    added = int(part[2] + Fraction(1, 2))
                    part[1], part[2], charged = interest + added, 0, charged + added
            for column in (1, 0):
                for part in parts:
                    taken = min(cash, part[column])
                    part[column], cash = part[column] - taken, cash - taken
        return sign * (sum(p[0] for p in parts) - cash), sign * sum(p[1] for p in parts), sign * charged

    def cash(self):
        return sum(amount for _, amount in self.paid.values()) * (-1 if sum(a for a, _ in self.parts) < 0 else 1)


class Procedure(RuleBasedStateMachine):
    def __init__(self, vwem):
        super().__init__()
        self.vwem, self.today = vwem, date(2026, 7, 1)
        self.ledger = Ledger(shutil.copy(vwem.location, Path(tempfile.mkdtemp(dir=vwem.folder))))
        self.readings, self.invoiced, self.won, self.open = {}, 1_584_000_000, 0, []
        self.invoices = {INVOICE: Owing([(1_584_000_000, FIRST_DUE)])}

    def teardown(self):
        self.ledger.close()

    def fresh(self):
        return (1_440_000 + sum(kwh - 1000 for kwh in self.readings.values())) * 1_100

    def batch(self, interval, kwh):
        return read_files([reading(self.vwem, kwh, interval=interval)], self.ledger)

    @rule(interval=INTERVALS, kwh=KWH)
    def correct(self, interval, kwh):
        self.ledger.record(self.batch(interval, kwh), "Read again")
        self.readings[interval] = kwh

    @rule(interval=INTERVALS, kwh=KWH, by=st.sampled_from(["GEN", "SB"]))
    def dispute(self, interval, kwh, by):
        reason = f"Misread, as found at position {self.ledger.head().position}"
        opened = self.ledger.open_dispute(INVOICE, by, 1, reason, self.today, proposal=self.batch(interval, kwh))
        assert opened.barred == (self.today > FIRST_DUE)
        if opened.barred:
            self.ledger.accept_dispute(opened.id, self.today)
        against = self.readings.get(interval, 1000)
        self.open.append((opened.id, {interval: kwh} if against != kwh else {}, against))

    @precondition(lambda self: self.open)
    @rule(outcome=st.sampled_from(["upheld", "upheld", "rejected", "withdrawn"]))
    def resolve(self, outcome):
        (name, proposal, against), before = self.open.pop(0), self.fresh()
        if outcome == "upheld" and any(self.readings.get(at, 1000) not in (against, proposal[at]) for at in proposal):
            with pytest.raises(IllegalMove):
                self.ledger.resolve_dispute(name, outcome, self.today)
            outcome = "rejected"
        self.ledger.resolve_dispute(name, outcome, self.today)
        self.readings |= proposal if outcome == "upheld" else {}
        self.won += self.fresh() - before

    @rule(interval=INTERVALS, kwh=KWH, days=DAYS)
    def win_and_issue(self, interval, kwh, days):
        """Too rare a run of steps to leave to chance."""
        self.dispute(interval, kwh, "GEN")
        self.resolve("upheld")
        self.issue(days)

    @rule(days=DAYS)
    def issue(self, days):
        self.today += timedelta(days=days)
        total, issued = self.fresh() - self.invoiced, self.ledger.issue("2026-06", self.today).invoices
        assert [invoice.total for invoice in issued] == [total] * bool(total)
        if total:
            won = sorted([0, self.won, total])[1]
            parts = [(won, FIRST_DUE), (total - won, self.today + timedelta(days=30))]
            self.invoices[issued[0].number], self.invoiced, self.won = Owing(parts), self.fresh(), 0

    @rule(which=st.integers(0, 9), percent=st.sampled_from([1, 50, 100, 101]), days=DAYS)
    def pay(self, which, percent, days):
        self.today += timedelta(days=days)
        number = list(self.invoices)[which % len(self.invoices)]
        owed = abs(sum(self.invoices[number].on(self.today)[:2]))
        if (amount := owed * percent // 100 + (percent != 100)) > owed:
            with pytest.raises(IllegalMove):
                self.ledger.pay(number, amount, self.today)
        elif amount:
            self.invoices[number].paid[self.ledger.pay(number, amount, self.today)] = self.today, amount

    @precondition(lambda self: self.invoices[INVOICE].paid)
    @rule()
    def reverse(self):
        self.ledger.reverse_payment(payment := min(self.invoices[INVOICE].paid), "A mistake", self.today)
        del self.invoices[INVOICE].paid[payment]

    @invariant()
    def balances_hold(self):
        expected = {number: owing.on(self.today) for number, owing in self.invoices.items()}
        found = {b.invoice.number: (b.principal, b.interest) for b in self.ledger.balances(on=self.today)}
        assert found == {number: owed[:2] for number, owed in expected.items() if any(owed[:2])}
        paid, interest = sum(o.cash() for o in self.invoices.values()), sum(owed[2] for owed in expected.values())
        assert sum(map(sum, found.values())) == self.invoiced - paid + interest
        postings = self.ledger.journal("GEN", f"2026-07-01..{self.today}")
        assert sum(p.debit - p.credit for p in postings if p.account == "131") == self.invoiced - paid + interest


def test_balances_hold_through_any_sequence(issued):
    # Shrinking would issue the month thousands of times.
    quick = settings(max_examples=5, stateful_step_count=12, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Procedure(issued), settings=quick)
