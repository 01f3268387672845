"""A ledger's long life. After each step, the months named for adjusting are those that `issue` would adjust."""

import os
import re
import sqlite3
from contextlib import closing, suppress
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from domain.errors import IllegalMove, MissingFacts
from ledger import Ledger
from tests.dependencies.coal_plant import ISSUED_ON, JULY, JUNE, MARKET, batch

LIVES = int(os.environ.get("VWEM_LIVES", "4"))
MONTHS = (JUNE, JULY)
DAYS = st.sampled_from(
    ["2019-06-01", "2019-06-16", "2019-06-30", "2019-07-01", "2019-07-02", "2019-07-31", "2019-08-01"]
)


def rows(table, form, *parts):
    values = (part if isinstance(part, st.SearchStrategy) else st.sampled_from(part) for part in parts)
    return st.tuples(st.just(table), st.builds(form.format, *values))


FACTS = st.one_of(
    rows("outages", "U,{} 08:00,{}", DAYS, ["start_failed", "returned", "start_succeeded", "tripped"]),
    rows("parameters", "contract_price,P,{},{}", DAYS, [1100, 1000]),
    rows("parameters", "vat_rate,,{},{}", DAYS, ["0.08", "0.1"]),
    rows("parameters", "reading_72_hours,,{},{}", DAYS, ["same_period", "next_period"]),
    rows("events", "T,test,P,{0} 10:00,{0} 12:00", DAYS),
    rows("meter_readings", "M,{},1,{}", DAYS, [1400, 1000]),
    rows("prices", "{},3,0,{}", DAYS, [950, 900]),
    rows("contract_quantities", "P,{},3,{}", DAYS, [100, 5000]),
    rows("bids", "U,{},1-24,100,{}", DAYS, [1, 900]),
    rows("dispatch_orders", "U,{} 23:59,{}", DAYS, [50, 2]),
    rows("other_charges", "C,P,{},tax,{}", ["2019-06", "2019-07", "2019-08"], [500, 0]),
    rows("monthly_registers", "P,{},1500000", ["2019-06", "2019-07"]),
)


def copied(source, target):
    with closing(sqlite3.connect(source)) as reading, closing(sqlite3.connect(target)) as writing:
        reading.backup(writing)
    return Ledger(target)


class LongLife(RuleBasedStateMachine):
    def __init__(self, start):
        super().__init__()
        self.folder = TemporaryDirectory()
        self.ledger = copied(start, Path(self.folder.name, "ledger.db"))
        self.today = ISSUED_ON
        self.rows = [("events", MARKET["events"][0]), *(("outages", row) for row in MARKET["outages"])]
        self.disputes = []
        self.due = set()
        self.announced = set()  # by the last step

    def record(self, table, row, retract=False):
        receipt = self.ledger.record(batch(self.ledger, table, row, retract=retract), "late")
        notices = " ".join(receipt.notices)
        listed = re.search(r"months already issued: ([-0-9, ]+)\.", notices)
        self.announced = {month for month in MONTHS if listed and str(month) in listed[1]}

    @rule(fact=FACTS)
    def late_fact(self, fact):
        self.record(*fact)
        self.rows.append(fact)

    @precondition(lambda self: self.rows)
    @rule(index=st.integers(0, 50))
    def retraction(self, index):
        self.record(*self.rows.pop(-1 - index % len(self.rows)), retract=True)

    @rule(day=DAYS, owner=st.sampled_from(["NEW", "GEN"]))
    def sale(self, day, owner):
        self.rows.append(("plants", f"P,Plant,{owner},coal,direct,single_buyer,{day}"))
        self.record(*self.rows[-1])

    @rule(fact=FACTS, number=st.sampled_from(["GEN-000001", "GEN-000002"]))
    def dispute(self, fact, number):
        if self.ledger.record(proposal := batch(self.ledger, *fact), dry_run=True).unchanged:
            return
        opened = self.ledger.open_dispute(
            number, "EVN", 1, f"Claim {self.ledger.position()}", self.today, proposal=proposal
        )
        self.disputes.append(opened.id)

    @precondition(lambda self: self.disputes)
    @rule(outcome=st.sampled_from(["upheld", "upheld", "rejected"]))
    def resolution(self, outcome):
        before = self.ledger.position()
        with suppress(IllegalMove):  # a later fact has overtaken the proposal
            self.ledger.resolve_dispute(self.disputes.pop(0), outcome, self.today)
        self.announced = {found.month for found in self.ledger.months_to_adjust(since=before) if not found.obstacle}

    @rule(month=st.sampled_from(MONTHS))
    def reissue(self, month):
        self.today += timedelta(days=1)
        with suppress(MissingFacts):
            self.ledger.issue(month, self.today)

    @invariant()
    def the_months_named_are_those_that_issue_would_adjust(self):
        due, blocked = {}, set()
        with TemporaryDirectory() as folder, copied(self.ledger.location, Path(folder, "trial.db")) as trial:
            for month in MONTHS:
                try:
                    issued = trial.issue(month, self.today)
                except MissingFacts:
                    blocked.add(month)
                    continue
                if issued.statement:
                    due[month] = sum(invoice.total for invoice in issued.invoices)
                    assert all(sum(cause.amount for cause in each.causes) == each.net for each in issued.invoices)
        named = self.ledger.months_to_adjust()
        totals = {
            found.month: found.net + sum(vat.change for vat in found.vat) for found in named if not found.obstacle
        }
        assert totals == due
        assert {found.month for found in named if found.obstacle} == blocked
        assert due.keys() - self.due <= self.announced <= due.keys()
        self.due, self.announced = set(due), set()

    def teardown(self):
        audit = self.ledger.audit(workers=1)
        self.ledger.close()
        self.folder.cleanup()
        assert audit.faults == []
        assert {each.month for each in audit.months if each.drift and not each.drift.obstacle} == {*map(str, self.due)}


def test_the_months_named_for_adjusting_are_exactly_those_that_issue_would_adjust(issued_file):
    lives = settings(max_examples=LIVES, stateful_step_count=10, phases=[Phase.generate])
    run_state_machine_as_test(lambda: LongLife(issued_file), settings=lives)
