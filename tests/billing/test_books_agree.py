"""Whatever is invoiced, adjusted, paid, offset, waived, reversed and closed, every view of the books agrees."""

import random
import shutil
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta

from domain.errors import IllegalMove
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.operations import OtherChargeAgreed
from domain.market_time import Span
from ledger import Ledger

MONTHS = {"2026-06": 1_440_000_000, "2026-07": 1_488_000_000, "2026-08": 1_488_000_000}  # of energy, before VAT
SEEDS = range(3)
FIRST_DAY = date(2026, 6, 1)
KINDS = ["adjust", "adjust", "transfer", "transfer", "offset", "set_off", "waive", "reverse", "close"]


def to_gen(balance):
    return balance.total if balance.invoice.seller == "GEN" else -balance.total


class Clerk:
    """Takes random steps, some of them dated in days that are closed, and counts the cash and charges itself."""

    def __init__(self, ledger, seed):
        self.ledger = ledger
        self.dice = random.Random(seed)
        self.today = date(2026, 7, 1)
        self.charges = Counter()
        self.cash = {}  # that GEN received, by position
        self.reversible = []
        self.closed = {}  # each closed month's journal
        self.taken = Counter()

    def step(self, kind):
        self.today += timedelta(days=self.dice.randrange(9))
        before = self.ledger.head().position
        with suppress(IllegalMove):
            getattr(self, kind)()
        if self.ledger.head().position > before:
            self.taken[kind] += 1
            self.reversible += [before + 1] * (kind in ("transfer", "offset", "set_off", "waive"))

    def some_day(self):
        return self.today - timedelta(days=self.dice.choice([0, 0, 3, 40]))

    def numbers(self, sign):
        found = [each.invoice.number for each in self.ledger.balances(on=self.today) if to_gen(each) * sign > 0]
        return self.dice.sample(found, len(found)) or ["GEN-000001"]

    def adjust(self):
        ended = [month for month in MONTHS if Span.parse(month).last < self.today]
        month = self.dice.choice(ended) if self.ledger.invoices(ended[-1]) else ended[-1]
        if self.ledger.invoices(month):
            self.charge(month)
        self.ledger.issue(month, self.today)

    def charge(self, month):
        self.charges[month] = self.dice.randrange(-400_000_000, 200_000_000)
        row = OtherChargeAgreed(charge=month, plant="HYD", month=month, kind="tax", amount=self.charges[month])
        self.ledger.record(Batch([Entry(row, Source(file="test"))]), "Agreed")

    def transfer(self):
        numbers = self.numbers(self.dice.choice([1, 1, -1]))[:2]
        amount = self.dice.randrange(1, self.dice.choice([10**8, 10**8, 3 * 10**9]))
        position = self.ledger.transfer(numbers, amount, self.some_day(), credit=True)
        invoice = self.ledger.invoice(numbers[0])
        carried = sum(each.total for each in self.offsets_onto(invoice) if each.recorded)
        self.cash[position] = amount if (invoice.total + carried >= 0) == (invoice.seller == "GEN") else -amount

    def offsets_onto(self, invoice):
        return () if invoice.adjusts else self.ledger.payment_request(invoice.number).offsets

    def offset(self):
        for invoice in self.ledger.invoices():
            if not invoice.adjusts and self.ledger.payment_request(invoice.number).to_record:
                self.ledger.offset(invoice.number)
                return

    def set_off(self):
        self.ledger.set_off(self.numbers(1)[0], self.numbers(-1)[0], self.some_day())

    def waive(self):
        self.ledger.waive(self.numbers(self.dice.choice([1, -1]))[0], "Goodwill", on=self.some_day())

    def reverse(self):
        if self.reversible:
            position = self.dice.choice(self.reversible)
            self.ledger.reverse_payment(position, "A mistake", self.today)
            self.cash.pop(position, None)

    def close(self):
        month = Span.month_of(self.today.replace(day=1) - timedelta(days=1))
        journal = self.ledger.journal("GEN", Span(FIRST_DAY, month.last))
        self.ledger.close_books("GEN", month)
        self.closed[month] = journal


class QuickClerk(Clerk):
    """Records invoices that no settlement is behind, which is far quicker, and lets either party sell."""

    def adjust(self):
        invoices = self.ledger.invoices()
        first = self.dice.choice([None, self.dice.choice([each for each in invoices if not each.adjusts])])
        seller, buyer = (
            (first.seller, first.buyer) if first else self.dice.choice([("GEN", "SB")] * 2 + [("SB", "GEN")])
        )
        net = self.dice.randrange(-9 * 10**8, 4 * 10**8) if first else self.dice.randrange(1, 10**9)
        changes = {
            "number": f"{seller}-{len(invoices) + 1:06d}",
            "seller": seller,
            "buyer": buyer,
            "kind": "adjustment" if first else "original",
            "adjusts": first and first.number,
            "month": first.month if first else str(Span.month_of(self.today)),
            "issued_on": self.today,
            "due_on": self.today + timedelta(days=10),
            "net": net,
            "vat": net // 10,
            "total": net + net // 10,
        }
        with self.ledger.context.writing() as writer:
            writer.append(invoices[0].model_copy(update=changes))


def sums(postings, column):
    totals = Counter()
    for posting in postings:
        totals[getattr(posting, column)] += posting.debit - posting.credit
    return totals


def check_views(clerk):
    ledger = clerk.ledger
    span = Span(FIRST_DAY, clerk.today)
    owed = sum(map(to_gen, ledger.balances(on=clerk.today)))
    aged = ledger.ageing(on=clerk.today)
    for party, sign in (("GEN", 1), ("SB", -1)):
        postings = ledger.journal(party, span)
        assert not any(sums(postings, "entry").values())
        assert not any(sums(postings, "on").values())
        accounts = sums(postings, "account")
        assert accounts["131"] == sum(row.total for row in aged if row.seller == party)
        assert accounts["331"] == -sum(row.total for row in aged if row.buyer == party)
        assert accounts["131"] + accounts["331"] == sign * owed
        assert accounts["112"] == sign * sum(clerk.cash.values())
    recent = Span(max(FIRST_DAY, clerk.today - timedelta(days=20)), clerk.today)
    sellers = ledger.debt_confirmation("GEN", "SB", recent)
    buyers = ledger.debt_confirmation("SB", "GEN", recent)
    assert (sellers.closing, buyers.closing) == (owed, -owed)
    day_before = recent.first - timedelta(days=1)
    assert sellers.opening == -buyers.opening == sum(map(to_gen, ledger.balances(on=day_before)))
    assert [(each.date, each.invoice, -each.amount) for each in sellers.movements] == [
        (each.date, each.invoice, each.amount) for each in buyers.movements
    ]
    for month, journal in clerk.closed.items():
        assert ledger.journal("GEN", Span(FIRST_DAY, month.last)) == journal


def work(clerk, rounds):
    for _ in range(rounds):
        for kind in clerk.dice.sample(KINDS, len(KINDS)):
            clerk.step(kind)
        check_views(clerk)


def test_every_view_of_the_books_agrees(issued):
    taken = Counter()
    for seed in SEEDS:
        with Ledger(shutil.copy(issued.location, issued.folder / f"{seed}.db"), recorder="clerk") as ledger:
            clerk = QuickClerk(ledger, seed)
            work(clerk, rounds=4)
            taken += clerk.taken
    assert set(taken) == set(KINDS)


def test_invoiced_adjusted_and_accrued_sum_to_a_fresh_settlement(issued, ledger):
    clerk = Clerk(ledger, seed=2)
    work(clerk, rounds=2)
    ledger.close_books("GEN", Span.month_of(clerk.today))
    clerk.charge("2026-06")  # which is not invoiced
    fresh = {month: energy + clerk.charges[month] for month, energy in MONTHS.items()}
    found = Counter()
    for line in ledger.revenue("GEN", "2026-06..2026-08").lines:
        found[line.month] += line.invoiced + line.adjusted + line.accrued
    assert found == fresh
    with_accruals = ledger.full_journal("GEN", "2026-06..2026-11", accruals=True)
    assert sums(with_accruals.postings, "account")["511"] == -sum(fresh.values())
