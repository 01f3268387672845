"""Each issue of a month is settled afresh. Only the causes of an adjustment are followed from the issue before."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from domain.engines import VERSIONS
from domain.errors import DamagedLedger, Refusal
from domain.event import Recorded
from domain.invoices import Document, InvoiceIssued, MonthIssued
from domain.market_time import Span
from domain.statements import StatementPublished, StatementStep
from projections.differences.following import Follower
from projections.differences.lines import line_changes
from projections.facts.in_force import Facts
from projections.invoices import Issuing, month_documents
from projections.provisional import provisional_invoices
from projections.replay.comparing import replay_faults, seal_faults, title
from projections.replay.issues import FAILURES, Issues, cause_of, unknown_engine
from projections.replay.results import Drift, Fault, MonthReplay, Revision
from projections.replay.statements import statement_faults
from projections.settlement.span import Settlement

Issue = Sequence[Recorded[Any]]


def replay_month(issues: Issues, month: Span) -> MonthReplay:
    replay = _Replay(issues, month)
    try:
        for issue in replay.issues():
            replay.check(issue)
        replay.check_statements()
        replay.look_ahead()
    except FAILURES as error:
        replay.result.faults.append(Fault(None, "replay", f"{month} cannot be replayed. {cause_of(error)}"))
    return replay.result


def _invoices(issue: Issue) -> list[Recorded[InvoiceIssued]]:
    return [recorded for recorded in issue if isinstance(recorded.event, InvoiceIssued)]


class _Replay:
    def __init__(self, issues: Issues, month: Span) -> None:
        self._chain, self._month, self.result = issues, month, MonthReplay(str(month))
        self._latest: tuple[Follower, Settlement] | None = None

    def issues(self) -> list[Issue]:
        reader = self._chain.timeline.reader(self._chain.head)
        found = [r for kind in (InvoiceIssued.KIND, MonthIssued.KIND) for r in reader.ending_in(kind, self._month)]
        found.sort(key=lambda recorded: recorded.position)
        return [list(issue) for _, issue in groupby(found, lambda recorded: recorded.event.position)]

    def check(self, issue: Issue) -> None:
        first: Document = issue[0].event
        head_hash, invoices = self._chain.hash_at(first.position), _invoices(issue)
        faults = [fault for recorded in issue for fault in seal_faults(recorded, head_hash)]
        try:
            faults += self._replayed(issue, head_hash)
        except FAILURES as error:
            faults.append(Fault(issue[0].position, "replay", f"{title(first)} cannot be replayed. {cause_of(error)}"))
        self.result.faults += faults
        revision, net = getattr(issue[-1].event, "revision", None), sum(found.event.net for found in invoices)
        where = first.issued_on, first.position, first.head_hash
        self.result.revisions.append(Revision(revision, *where, len(invoices), net, not faults))

    def _replayed(self, issue: Issue, head_hash: str) -> list[Fault]:
        first, earlier, self._latest = issue[0].event, self._latest, None
        if first.engine_version not in VERSIONS:
            return [unknown_engine(issue[0].position, title(first), first.engine_version)]
        serials = Counter(seller for position, seller in self._chain.sellers if position <= first.position)
        issuing = Issuing(self._month, first.issued_on, head_hash, serials)
        facts = Facts(self._chain.timeline.reader(first.position), VERSIONS[first.engine_version])
        if getattr(first, "kind", "") == "provisional":
            plants = {recorded.event.plant or "" for recorded in _invoices(issue)}
            return list(replay_faults(issue, provisional_invoices(facts, issuing, plants)))
        follower = Follower(self._chain.timeline, self._month, first.position, facts.engine, digest=True)
        self._latest = follower, follower.settlement()
        faults = list(replay_faults(issue, month_documents(facts, self._latest[1], issuing)))
        return faults or (list(_cause_faults(_invoices(issue), *earlier, self._latest[1])) if earlier else [])

    def check_statements(self) -> None:
        steps = self._chain.timeline.reader(self._chain.head).ending_in(StatementStep.KIND, self._month)
        self.result.statements = sum(isinstance(step.event, StatementPublished) for step in steps)
        self.result.faults += statement_faults(self._chain, steps)

    def look_ahead(self) -> None:
        if self._latest is None:
            return
        follower, issued = self._latest
        if not (news := follower.move_to(self._chain.head)):
            return
        try:
            now = follower.settlement()
        except DamagedLedger:
            raise
        except Refusal as refusal:
            self.result.drift = Drift(issued.position, len(news), [], cause_of(refusal))
            return
        if (lines := line_changes(issued.charges, now.charges)) or now.results_digest() != issued.results_digest():
            self.result.drift = Drift(issued.position, len(news), lines)


def _cause_faults(
    invoices: Sequence[Recorded[InvoiceIssued]], follower: Follower, before: Settlement, after: Settlement
) -> Iterator[Fault]:
    """A cause's amount is the change from just before its first position to its last. Its words are not compared."""
    causes = [cause for recorded in invoices for cause in recorded.event.causes]
    charges, latest = {after.position: after.charges}, before.charges
    for position in sorted({edge for cause in causes for edge in (cause.first_position - 1, cause.last_position)}):
        if before.position <= position < after.position:
            charges[position] = latest = follower.settlement().charges if follower.move_to(position) else latest
    for recorded in invoices:
        invoice = recorded.event
        net = {position: sum(found.get(invoice.account, {}).values()) for position, found in charges.items()}
        for cause in invoice.causes:
            start, end = cause.first_position - 1, cause.last_position
            if start not in net or end not in net or net[end] - net[start] != cause.amount:
                message = f"{title(invoice)} puts {cause.amount:,} down to positions {start + 1} to {end}"
                yield Fault(recorded.position, "replay", f"{message}, and the replay does not")
        if invoice.causes and sum(cause.amount for cause in invoice.causes) != invoice.net:
            yield Fault(recorded.position, "replay", f"the causes of {title(invoice)} do not sum to its net amount")
