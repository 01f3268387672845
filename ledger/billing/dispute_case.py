"""Puts a dispute's whole case together, as its readers may see it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial

from domain.billing.dispute_history import Decision
from domain.billing.dispute_steps import CorrectionsProposed
from domain.billing.disputes import Dispute
from domain.errors import DamagedLedger, NotInBundle, Refusal, StoreFailure
from domain.event import Event
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, Text, joined
from ledger.billing.dispute_files import proposal_of
from ledger.billing.dispute_pricing import decision_worth, version_worth
from ledger.billing.disputing import for_a_step
from ledger.billing.procedure import books_of
from ledger.context import AsOf, Context
from projections.access import Party
from projections.access.audiences import PartiesTo, Public
from projections.access.disputes import InDispute, Stream, cells_of, shows, stream_of
from projections.access.ownership import Ownership
from projections.billing.case import Case, Decided, Priced, Version, priced, stake_of
from projections.billing.worth import Worth, without_its_file
from projections.facts.registry import Registry
from projections.facts.wording import fact_label, values_of
from projections.invoices import issued

_UNPRICED = Message("case.unpriced", "It cannot be priced.")
_WITHHELD = Message(
    "case.rows_withheld", "Corrections to others' facts are not shown: {count:,}. The operator holds them."
)
_ONE_MONTH = Message("case.one_month", "Only this month's adjustments are listed, since the bundle lacks other months.")
_OVERTAKEN = Message("case.overtaken", "The record has been corrected since this version was put.")


@dataclass(frozen=True)
class Asked:
    reader: str = ""  # a participant; with none, all is shown
    for_both: bool = False  # for a copy that goes to both parties
    span: Span | None = None  # to price over it alone
    remembered: Callable[[Hashable, Callable[[], Worth]], Worth] = lambda _, work: work()


class CaseReader:
    def __init__(self, context: Context, dispute: str, as_of: AsOf, asked: Asked) -> None:
        self._context = context
        self._asked = asked
        self._books = books_of(context, as_of)
        self.dispute: Dispute = for_a_step(self._books, dispute)
        self._stake = stake_of(self._books, self.dispute)
        self._is_narrowed = bool(asked.reader or asked.for_both)

    def case(self) -> Case:
        dispute = self.dispute
        versions = [*map(self.version, dispute.versions)]
        decisions = [*map(self._decided, dispute.decisions)]
        position = self._books.facts.position
        return Case(dispute, position, self._stake, self._interest_until, versions, decisions, self._fact())

    def version(self, step: CorrectionsProposed) -> Version:
        return Version(step, self._priced(partial(self.worth, step), self._interest_until))

    @property
    def _interest_until(self) -> date:
        dispute = self.dispute
        if not dispute.ended:
            return self._context.today
        return dispute.decisions[-1].step.on if dispute.decisions else dispute.status_since

    def worth(self, version: CorrectionsProposed | None) -> Worth:
        work = partial(version_worth, self._context, self._books.facts, self.dispute, version, self._asked.span)
        return self._worked(("version", version and version.proposal, self.dispute.positions[-1]), work)

    def _decided(self, decision: Decision) -> Decided:
        work = partial(decision_worth, self._context, self.dispute, decision, self._asked.span)
        found = self._priced(partial(self._worked, ("decision", decision.position), work), decision.step.on)
        versions = self.dispute.taken(CorrectionsProposed)
        author = next((version.by for version in versions if version.proposal == decision.step.version), "")
        try:
            invoices = self._books.invoices_of(self._asked.reader) if decision.corrections else []
        except NotInBundle:
            invoices = issued(self._books.facts, InvoiceIssued, Span.parse(self.dispute.opened.month))
            found = replace(found, notices=[*found.notices, _ONE_MONTH])
        followed = (invoice for invoice in invoices if any(map(decision.brought_about, invoice.causes)))
        adjustments = [invoice for invoice in followed if self._has_account(invoice.account)]
        issued_since = {invoice.month for invoice in invoices if invoice.position > decision.position}
        awaited = [month for month in found.months if month not in issued_since]
        return Decided(decision.step, found, author, adjustments, awaited)

    def _worked(self, key: Hashable, work: Callable[[], Worth]) -> Worth:
        worth = self._asked.remembered((self.dispute.id, key, self._asked.span), work)
        return self._narrowed(worth) if self._is_narrowed else worth

    def _priced(self, work: Callable[[], Worth], interest_until: date) -> Priced:
        """A version that cannot be priced, for want of facts, is still a version."""
        try:
            return priced(self._books, self.dispute, work(), interest_until)
        except NotInBundle as lacking:
            return Priced(notices=[joined([_UNPRICED, lacking.message])])
        except (DamagedLedger, StoreFailure):
            raise
        except Refusal as refusal:
            return Priced(notices=[_UNPRICED if self._is_narrowed else joined([_UNPRICED, refusal.in_full()])])

    def _narrowed(self, worth: Worth) -> Worth:
        """What has overtaken a version quotes later facts, which may be anyone's."""
        worded = zip(worth.corrections, worth.facts, strict=True)
        rows: list[Text] = [row for row, fact in worded if self._in_dispute.may_read(fact)]
        if withheld := len(worth.corrections) - len(rows):
            # The file was about others too, so its name may tell of them.
            rows = [*map(without_its_file, rows)]
            rows.append(_WITHHELD.filled(count=withheld))
        overtaken = [_OVERTAKEN] if worth.overtaken else []
        return replace(worth.narrowed(self._has_account), corrections=rows, facts=(), overtaken=overtaken)

    def _has_account(self, account: Account) -> bool:
        if self._asked.for_both:
            return bool(self._stake.sign(account))
        return self._asked.reader in ("", account.seller, account.buyer)

    def _fact(self) -> Text:
        fact = self._disputed_fact
        if fact is None or (self._is_narrowed and not self._in_dispute.may_read(fact)):
            return ""
        return joined([fact_label(fact), values_of(fact)], ": ")

    def is_at_issue(self, fact: Event) -> bool:
        """Whether the reader may give its own value for a fact that is not its own.

        A version is shown against what it replaces, so only for the very values that the dispute shows it already.
        """
        return cells_of(fact) <= self._cells_at_issue

    @cached_property
    def _cells_at_issue(self) -> set[tuple[Stream, int | None]]:
        versions = (fact for _, fact in self._put if fact is not self._disputed_fact)
        return {cell for fact in versions if self._in_dispute.may_read(fact) for cell in cells_of(fact)}

    @cached_property
    def _disputed_fact(self) -> Event | None:
        position = self.dispute.opened.fact
        return self._context.source.event(position).event if position else None

    @cached_property
    def _put(self) -> list[tuple[str, Event]]:
        """Each fact that was ever brought into the dispute, after who brought it."""
        put = [(self.dispute.opened.by, self._disputed_fact)] if self._disputed_fact else []
        for version in self.dispute.taken(CorrectionsProposed):
            put += [(version.by, entry.fact) for entry in proposal_of(self._books.facts, version).entries]
        return put

    @cached_property
    def _in_dispute(self) -> InDispute:
        """Who owns what goes by today's registry, whichever position is read."""
        dispute = self.dispute
        today = self._context.facts()
        registered = Registry(today).participants
        parties = {
            name: Party(today, name) for name in dispute.parties if name in registered and name != dispute.operator
        }
        disclosed = {stream_of(fact) for by, fact in self._put if by in parties and shows(parties[by], fact)}
        readers = [*parties.values()] if self._asked.for_both else [Party(today, self._asked.reader)]
        if not (number := dispute.opened.invoice):
            return InDispute(readers, disclosed, Public(Ownership(today)))
        return InDispute(readers, disclosed, PartiesTo(Ownership(today), self._books.invoice(number).account))
