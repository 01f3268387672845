"""The work that is done under faults, what was acknowledged of it, and the checks that nothing was lost."""

from collections import Counter, defaultdict
from contextlib import closing
from itertools import count
from typing import NamedTuple

from api.demo.market import MarketSize, write_market
from domain.invoices import MonthIssued
from domain.market_time import Span
from ledger import Ledger
from ledger.store import Store
from tests.faults.commands import Running

MONTH = Span.parse("2026-02")
SIZE = MarketSize(units=2, buyers=1, customers=0, bands=3, orders_per_unit_day=4)
METER = "M-HACTRANG"


class Work(NamedTuple):
    arguments: tuple
    tag: str = ""  # an import's reason, by which its events are counted afterwards
    events: int = 0


class Books:
    def __init__(self, location, folder, random):
        self.location, self.folder, self.random = location, folder, random
        self.offered, self.acknowledged, self.heads = [], [], set()
        self._numbers = count(1)
        write_market(folder / "month", MONTH, SIZE)
        self.do(Work(("import", folder / "month")))

    def _readings(self, tag, days):
        """One event for each day. No two imports hold the same value, so none is taken for a repeat."""
        number = next(self._numbers)
        lines = [f"{METER},{day},1-48,{400_000 + 100 * number}" for day in days]
        (path := self.folder / f"{number}.csv").write_text(
            "\n".join(["meter,date,interval,export_kwh", *lines]), "utf-8"
        )
        self.offered.append(work := Work(("import", path, "--reason", f"{tag} {number}"), f"{tag} {number}", len(days)))
        return work

    def new_readings(self):
        return self._readings("readings", Span.parse("2026-03..2026-12"))

    def correction(self):
        return self._readings("correction", self.random.sample(list(MONTH), self.random.randint(1, len(MONTH))))

    def issue(self):
        return Work(("issue", MONTH, "--date", "2026-03-20"))

    def open(self):
        return Ledger(self.location)

    def do(self, work):
        outcome = Running(self.location, work.arguments).outcome()
        assert outcome.status == 0, outcome.said
        self.note(work, outcome)

    def note(self, work, outcome):
        """A command succeeds, dies, or says that the database failed. Whatever the ledger shows must stay."""
        is_unknown = outcome.status == 3  # the connection was lost at the commit
        assert (
            outcome.status in (0, None) or is_unknown or (outcome.status == 2 and "The database said" in outcome.said)
        ), outcome
        if outcome.status == 0:
            self.acknowledged.append(work)
        with closing(Store(self.location)) as store:
            self.heads.add(store.head())

    def check(self):
        """Returns the number of events and of invoices."""
        self.do(self.issue())
        with closing(Store(self.location)) as store, self.open() as ledger:
            recorded = [store.event(position) for position in range(1, store.head().position + 1)]
            assert {store.head(head.position) for head in self.heads} == self.heads, "the chain has forked"
            self._check_imports(Counter(found.stamp.reason for found in recorded))
            self._check_invoices(invoices := ledger.invoices(), [found.event for found in recorded])
            _check_sums(invoices, ledger.settle(MONTH).charges)
        self.do(Work(("audit",)))
        return len(recorded), len(invoices)

    def _check_imports(self, events_by_tag):
        for work in self.offered:
            assert events_by_tag[work.tag] in (0, work.events), f"{work.tag} is partial"
        for work in self.acknowledged:
            assert not work.tag or events_by_tag[work.tag] == work.events, f"{work.tag} was acknowledged, and is lost"

    def _check_invoices(self, invoices, events):
        serials = defaultdict(list)
        for invoice in invoices:
            serials[invoice.seller].append(invoice.serial)
        assert all(found == list(range(1, len(found) + 1)) for found in serials.values()), "a gap or a double"
        numbers = [invoice.number for invoice in invoices]
        listed = [number for event in events if isinstance(event, MonthIssued) for number in event.invoices]
        assert sorted(listed) == sorted(set(numbers)) == sorted(numbers), "an issue is partial"


def _check_sums(invoices, charges):
    invoiced = defaultdict(Counter)
    for invoice in invoices:
        invoiced[invoice.account].update(invoice.lines)
    left = {account: {line: amount for line, amount in lines.items() if amount} for account, lines in invoiced.items()}
    assert left == charges != {}, "originals and adjustments do not add up to a fresh settlement"
