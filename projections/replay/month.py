"""Each issue of a month is settled afresh. Only the causes of an adjustment are followed from the issue before."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from domain.engines import VERSIONS, EngineVersion
from domain.errors import DamagedLedger, Refusal
from domain.event import Recorded
from domain.invoices import Document, InvoiceIssued, MonthIssued
from domain.market_time import Span
from domain.statements import StatementPublished, StatementStep
from projections.dependencies.months import adjustment_of
from projections.differences.following import Follower
from projections.differences.rules import Corrected, RuleShare
from projections.facts.in_force import Facts
from projections.invoices import Issuing, month_documents
from projections.provisional import provisional_invoices
from projections.replay.causes import CauseReplay
from projections.replay.comparing import replay_faults, seal_faults, title
from projections.replay.issues import FAILURES, Issues, not_replayed, unknown_engine, why_it_failed
from projections.replay.results import Drift, Fault, MonthReplay, Revision
from projections.replay.statements import statement_faults

Issue = Sequence[Recorded[Any]]


def replay_month(issues: Issues, month: Span) -> MonthReplay:
    replay = _Replay(issues, month)
    try:
        for issue in replay.issues():
            replay.check(issue)
        replay.check_statements()
        replay.look_ahead()
    except FAILURES as error:
        replay.result.faults.append(not_replayed(None, month, error))
    return replay.result


def _invoices(issue: Issue) -> list[Recorded[InvoiceIssued]]:
    return [recorded for recorded in issue if isinstance(recorded.event, InvoiceIssued)]


class _Replay:
    def __init__(self, issues: Issues, month: Span) -> None:
        self._chain = issues
        self._month = month
        self.result = MonthReplay(str(month))
        self._latest: tuple[Follower, MonthIssued] | None = None

    def issues(self) -> list[Issue]:
        reader = self._chain.timeline.reader(self._chain.head)
        found = [r for kind in (InvoiceIssued.KIND, MonthIssued.KIND) for r in reader.ending_in(kind, self._month)]
        found.sort(key=lambda recorded: recorded.position)
        return [list(issue) for _, issue in groupby(found, lambda recorded: recorded.event.position)]

    def check(self, issue: Issue) -> None:
        first: Document = issue[0].event
        head_hash = self._chain.hash_at(first.position)
        invoices = _invoices(issue)
        faults = [fault for recorded in issue for fault in seal_faults(recorded, head_hash)]
        try:
            faults += self._replayed(issue, head_hash)
        except FAILURES as error:
            faults.append(not_replayed(issue[0].position, title(first), error))
        self.result.faults += faults
        revision = getattr(issue[-1].event, "revision", None)
        net = sum(found.event.net for found in invoices)
        where = first.issued_on, first.position, first.head_hash
        self.result.revisions.append(Revision(revision, *where, len(invoices), net, not faults, first.engine_version))

    def _replayed(self, issue: Issue, head_hash: str) -> list[Fault]:
        first = issue[0].event
        earlier = self._latest
        self._latest = None
        if first.engine_version not in VERSIONS:
            return [unknown_engine(issue[0].position, title(first), first.engine_version)]
        serials = Counter(seller for position, seller in self._chain.sellers if position <= first.position)
        issuing = Issuing(self._month, first.issued_on, head_hash, serials)
        facts = Facts(self._chain.timeline.reader(first.position), VERSIONS[first.engine_version])
        if getattr(first, "kind", "") == "provisional":
            plants = {recorded.event.plant or "" for recorded in _invoices(issue)}
            return list(replay_faults(issue, provisional_invoices(facts, issuing, plants)))
        follower = Follower(self._chain.timeline, self._month, first.position, facts.engine, digest=True)
        settlement = follower.settlement()
        documents = month_documents(facts, settlement, issuing)
        if isinstance(statement := issue[-1].event, MonthIssued):
            self._latest = follower, statement
        if (faults := list(replay_faults(issue, documents))) or earlier is None:
            return faults
        return list(CauseReplay(self._chain.timeline, earlier[0], facts.engine, settlement).faults(_invoices(issue)))

    def check_statements(self) -> None:
        steps = self._chain.timeline.reader(self._chain.head).ending_in(StatementStep.KIND, self._month)
        self.result.statements = sum(isinstance(step.event, StatementPublished) for step in steps)
        self.result.faults += statement_faults(self._chain, steps)

    def look_ahead(self) -> None:
        """Whether issuing the month again would give a document, and what the corrected rules have to do with it."""
        if self._latest is None:
            return
        follower, statement = self._latest
        issued_under = follower.facts.engine
        news = follower.move_to(self._chain.head)
        is_older = issued_under.number < self._chain.engine.number
        if is_older:
            follower = Follower(self._chain.timeline, self._month, self._chain.head, self._chain.engine, digest=True)
        elif not news:
            return
        drift = Drift(statement.position, len(news), [], engine_version=statement.engine_version)
        try:
            due = adjustment_of(follower.facts, follower.settlement(), statement)
        except DamagedLedger:
            raise
        except Refusal as refusal:
            self.result.drift = drift._replace(obstacle=why_it_failed(refusal))
            return
        if due:
            rules = self._rule_shares(issued_under, statement.position) if is_older else []
            self.result.drift = drift._replace(lines=due.lines, vat=due.vat, rules=rules)

    def _rule_shares(self, issued_under: EngineVersion, issued_at: int) -> list[RuleShare]:
        """As the causes of the adjustments would have them."""
        for position in (issued_at, self._chain.head):
            corrected = Corrected(self._chain.timeline.reader(position), self._month, self._chain.engine)
            if (shares := corrected.shares_since(issued_under)) is not None:
                return shares
        return []
