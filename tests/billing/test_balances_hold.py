"""Whatever is corrected, issued, disputed and paid, what is owed is a fresh settlement less payments plus interest.

The model counts interest a day at a time in fractions, and shares no code with the product.
"""

import shutil
import tempfile
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from itertools import combinations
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
    issued_on: date
    parts: list  # (amount, due date, the day from which it covers an opposite one), the oldest first
    paid: dict = field(default_factory=dict)  # by the payment's number: (date, amount)

    @property
    def sign(self):
        return -1 if sum(part[0] for part in self.parts) < 0 else 1

    def cash(self):
        return sum(amount for _, amount in self.paid.values()) * self.sign


class Part:
    """Its amounts have no sign."""

    def __init__(self, amount, due, since):
        self.principal = abs(amount)
        self.due = due
        self.since = since
        self.interest = self.charged = self.running = 0

    def compound(self):
        added = int(self.running + Fraction(1, 2))
        self.interest += added
        self.charged += added
        self.running = 0


def paid_off(parts, cash):
    """Returns what is left of the cash."""
    for part in parts if cash else ():
        part.compound()
    for name in ("interest", "principal"):
        for part in parts:
            taken = min(cash, getattr(part, name))
            setattr(part, name, getattr(part, name) - taken)
            cash -= taken
    return cash


def play(invoices, last):
    """Each invoice's principal, interest, all the interest charged, and the credit on it. All are of one month."""
    parts = {number: [Part(*part) for part in owing.parts] for number, owing in invoices.items()}
    sides = [[part for n in parts for part in parts[n] if invoices[n].sign == sign] for sign in (1, -1)]
    credit = dict.fromkeys(invoices, 0)
    for day in Span(date(2026, 7, 1), last):
        common = min(sum(part.principal for part in side if part.since < day) for side in sides)
        for side in sides:
            left = common
            for part in sorted(side, key=lambda part: part.due):
                covered = min(left, part.principal) * (part.since < day)
                left -= covered
                part.running += Fraction(part.principal + part.interest - covered, 5_000) * (day > part.due)
                if day.day == min(part.due.day, Span.month_of(day).last.day):
                    part.compound()
        for number, owing in invoices.items():
            credit[number] += paid_off(parts[number], sum(amount for on, amount in owing.paid.values() if on == day))
        for source, target in combinations(invoices, 2):
            if invoices[source].sign == invoices[target].sign and invoices[target].issued_on <= day:
                credit[source] = paid_off(parts[target], credit[source])
    found = {}
    for number, own in parts.items():
        for part in own:
            part.compound()
        sums = [sum(getattr(part, name) for part in own) for name in ("principal", "interest", "charged")]
        found[number] = [amount * invoices[number].sign for amount in (*sums, credit[number])]
    return found


class Procedure(RuleBasedStateMachine):
    def __init__(self, vwem):
        super().__init__()
        self.vwem, self.today = vwem, date(2026, 7, 1)
        self.ledger = Ledger(shutil.copy(vwem.location, Path(tempfile.mkdtemp(dir=vwem.folder))))
        self.readings, self.invoiced, self.won, self.open = {}, 1_584_000_000, 0, []
        self.invoices = {INVOICE: Owing(self.today, [(1_584_000_000, FIRST_DUE, self.today)])}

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
            parts = [
                (won, FIRST_DUE, min(FIRST_DUE, self.today)),
                (total - won, self.today + timedelta(days=30), self.today),
            ]
            self.invoices[issued[0].number], self.invoiced, self.won = Owing(self.today, parts), self.fresh(), 0

    @rule(which=st.integers(0, 9), percent=st.sampled_from([1, 50, 100, 101]), days=DAYS)
    def pay(self, which, percent, days):
        self.today += timedelta(days=days)
        number = list(self.invoices)[which % len(self.invoices)]
        owed = abs(sum(play(self.invoices, self.today)[number][:2]))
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
        expected = {
            number: (principal - credit, interest, charged)
            for number, (principal, interest, charged, credit) in play(self.invoices, self.today).items()
        }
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
