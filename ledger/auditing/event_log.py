"""The event log a page at a time, whole or as one participant may see it."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from domain.billing.disputes import Dispute
from domain.event import Recorded
from domain.facts.fact import join_key
from domain.facts.metering import MeterRead
from domain.invoices import InvoiceIssued
from ledger.auditing import history
from ledger.billing.dispute_files import proposal_of
from ledger.context import AsOf, Context
from ledger.store import Head
from ledger.store.chain import Header
from projections.access import Audience, Ownership, PartiesTo, Party
from projections.access.causes import invoice_seen
from projections.access.stamps import Stamps
from projections.dependencies.kinds import changes_no_result

MOST_SCANNED = 200_000  # positions for one page, so that a search for something rare still answers soon


class LogPage(NamedTuple):
    events: list[Recorded[Any]]
    resume_at: int | None  # where the next page begins


def visibility(context: Context, party: str) -> Party:
    """By today's registry, so that an owner recorded by mistake gains nothing by asking for an old position."""
    return Party(context.facts(), party)


def stamps_seen_by(context: Context, seen_by: Audience) -> Stamps:
    return Stamps(context.source, context.position(), seen_by)


def log(
    context: Context,
    start: int,
    stop: int,
    limit: int,
    kind: str = "",
    subject: str = "",
    seen_by: Audience | None = None,
) -> LogPage:
    """From `start` to `stop`, both included, and backwards if `stop` is the earlier."""
    step = 1 if start <= stop else -1
    end = start + step * min(abs(stop - start), MOST_SCANNED - 1)
    headers = _headers_between(context, start, end, kind, subject)
    events = list(islice(_seen(context, headers, seen_by), limit + 1))
    if len(events) > limit:
        return LogPage(events[:limit], resume_at=events[limit].position)
    return LogPage(events, resume_at=None if end == stop else end + step)


def history_seen_by(
    context: Context, seen_by: Audience, table: str, *key: str, as_of: AsOf = None, limit: int | None = None
) -> list[Recorded[Any]]:
    """Narrowed before the limit is applied, so that a short answer says nothing about other parties' facts."""
    headers = history.headers_of(context, table, join_key(*key), as_of)
    return list(islice(_seen(context, headers, seen_by), limit))


def last_change(context: Context, as_of: AsOf = None) -> Head:
    """The last event that could alter a settlement. Results are the same at every position from there on."""
    for header in _headers_between(context, context.position(as_of), 0):
        if not changes_no_result(header.kind):
            return context.source.head(header.position)
    return context.source.head(0)


def trading_days(context: Context) -> list[date]:
    """The days that have ever had meter readings."""
    return context.source.days_with(MeterRead.KIND)


def invoice_seen_by(context: Context, invoice: InvoiceIssued, seen_by: Audience) -> InvoiceIssued:
    """Each cause keeps its amount, but names only the facts that the participant may see."""
    return invoice_seen(invoice, stamps_seen_by(context, seen_by))


def invoice_for_its_parties(context: Context, invoice: InvoiceIssued) -> InvoiceIssued:
    """For a printed copy, which goes to both of them and so must not tell of a third party."""
    if not invoice.causes:
        return invoice
    return invoice_seen_by(context, invoice, PartiesTo(Ownership(context.facts()), invoice.account))


def proposal_is_open_to(context: Context, dispute: Dispute, party: str) -> bool:
    """By proposing a correction to its own facts, the claimant shows them to the other side."""
    either = [visibility(context, name) for name in {party, dispute.opened.by}]
    proposed = proposal_of(context.facts(), dispute.proposal).entries
    return all(any(side.may_propose(entry.fact) for side in either) for entry in proposed)


def _seen(context: Context, headers: Iterator[Header], seen_by: Audience | None) -> Iterator[Recorded[Any]]:
    if seen_by is None:
        return (context.source.event(header.position) for header in headers)
    likely = (header for header in headers if seen_by.might_see(header.kind, header.subject))
    events = (context.source.event(header.position) for header in likely)
    return map(stamps_seen_by(context, seen_by).shown, (found for found in events if seen_by.is_shown(found.event)))


def _headers_between(context: Context, start: int, end: int, kind: str = "", subject: str = "") -> Iterator[Header]:
    if start <= end:
        yield from context.source.headers(start, end, kind or None, subject or None)
        return
    window = 8
    while start >= end:
        first = max(end, start - window + 1)
        yield from reversed(list(context.source.headers(first, start, kind or None, subject or None)))
        start = first - 1
        window = min(window * 8, 8_192)
