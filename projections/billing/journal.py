"""One participant's journal. A closed period is read from the ledger as it stood when it was closed."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from domain.billing.bookkeeping import BooksClosed
from domain.event import Recorded
from domain.invoices import Account, Charges
from domain.market_time import ONE_DAY, Span
from projections.billing.books import Books
from projections.billing.postings import Bookkeeper, Posting
from projections.billing.revenue import months_of
from projections.facts.in_force import Facts

MonthsCharges = Callable[[Facts, date], Mapping[Span, Charges | None]]
"""The fresh charges of each trading month up to a day, which are None for one that cannot be settled."""


@dataclass
class Journal:
    party: str
    span: Span
    postings: list[Posting] = field(default_factory=list)
    unsettled: set[Span] = field(default_factory=set)  # the months whose accruals are left out
    closed_until: date | None = None


def closings(facts: Facts, party: str) -> list[Recorded[BooksClosed]]:
    return facts.reader.streams(BooksClosed.KIND, [party])


def interest_days(span: Span) -> list[date]:
    """Each month's end and the span's, so that the journals of adjoining spans add up; and the day before it."""
    return [span.first - ONE_DAY, *(min(month.last, span.last) for month in months_of(span))]


class Period:
    """Some days of the journal, as one state of the ledger has them."""

    def __init__(self, facts: Facts, party: str, charges: MonthsCharges | None) -> None:
        self.unsettled: set[Span] = set()
        self._keeper = Bookkeeper(Books(facts), party)
        self._charges = charges

    def postings(self, span: Span) -> list[Posting]:
        stops = interest_days(span)
        month_ends = [day for day in stops if (day + ONE_DAY).day == 1]
        found = [*self._keeper.movements(stops), *self._accruals(month_ends)]
        return [posting for posting in found if posting.on in span]

    def all_until(self, month_end: date) -> list[Posting]:
        """Earlier accruals have been reversed by then, so they are left out."""
        found = [*self._keeper.movements([month_end]), *self._accruals([month_end])]
        return [posting for posting in found if posting.on <= month_end]

    def _accruals(self, month_ends: list[date]) -> Iterator[Posting]:
        """What had been traded by each of these days, less what had been invoiced."""
        if self._charges is None or not month_ends:
            return
        party = self._keeper.party
        invoices = self._keeper.books.invoices_of(party)
        for month, charges in self._charges(self._keeper.books.facts, month_ends[-1]).items():
            if charges is None:
                self.unsettled.add(month)
                continue
            own = [invoice for invoice in invoices if invoice.month == str(month)]
            for day in (day for day in month_ends if day >= month.last):
                left: Counter[Account] = Counter({account: sum(lines.values()) for account, lines in charges.items()})
                for invoice in own:
                    left[invoice.account] -= invoice.net if invoice.issued_on <= day else 0
                for account, amount in sorted(left.items()):
                    yield from self._keeper.accrual(day, month, account, amount)


def journal(
    facts: Facts, facts_at: Callable[[int, int], Facts], party: str, span: Span, charges: MonthsCharges | None = None
) -> Journal:
    """`facts_at` takes a position and an engine version. With `charges`, it posts accruals too."""
    closed = closings(facts, party)
    last_days = [each.event.market_days().last for each in closed]
    states = [*(facts_at(each.position - 1, each.event.engine_version) for each in closed), facts]
    periods = [Period(state, party, charges) for state in states]
    found = Journal(party, span, closed_until=max(last_days, default=None))
    for index, period in enumerate(periods):
        opens_on = last_days[index - 1] + ONE_DAY if index else date.min
        first = max(opens_on, span.first)
        last = min([*last_days[index : index + 1], span.last])
        if first > last:
            continue
        if first == opens_on:
            before = opens_on - ONE_DAY
            found.postings += _prior_period(periods[index - 1].all_until(before), period.all_until(before), opens_on)
        found.postings += period.postings(Span(first, last))
        found.unsettled |= period.unsettled
    found.postings.sort(key=lambda posting: posting.on)
    return found


def _prior_period(as_closed: Iterable[Posting], now: Iterable[Posting], first_open_day: date) -> list[Posting]:
    """What has changed in the closed days since they were closed."""
    changes: Counter[tuple[str, ...]] = Counter()
    latest: dict[tuple[str, ...], Posting] = {}
    for sign, postings in ((-1, as_closed), (1, now)):
        for each in postings:
            key = each.entry, each.standard_account, each.counterparty, each.invoice, each.plant
            changes[key] += sign * each.amount
            latest[key] = each
    return [
        replace(latest[key].for_amount(change), on=first_open_day, prior_period=True)
        for key, change in changes.items()
        if change
    ]
