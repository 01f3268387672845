"""Who is looking. An audience says what is its own, and all that it may see follows from that."""

from datetime import date

from domain.billing.bookkeeping import BooksClosed, EInvoiceNumbered
from domain.billing.dispute_steps import DisputeOpened
from domain.billing.payments import AccountStep
from domain.catalogue import TABLES
from domain.event import Event
from domain.facts.agreed import MeterDataObjectedTo
from domain.facts.fact import Fact
from domain.invoices import Account, Charges, InvoiceIssued
from projections.access.ownership import SUBJECT_KINDS, Ownership
from projections.findings import Findings
from projections.settlement.tables import DayTable

PUBLISHED = ("participants", "prices", "retail_tariffs", "loss_rates", "calendar_days")
_PUBLISHED_WITH_NO_SUBJECT = ("parameters", "events")
_SHOWN_TO_A_BUYER = ("events", "outages")


class Audience:
    """Holds nothing, unless a kind of audience says otherwise."""

    def __init__(self, ownership: Ownership) -> None:
        self.ownership = ownership

    def holds(self, what: str, name: str, day: date) -> bool:
        """Whether a `plant`, `unit`, `meter`, `contract`, `wire` or participant is its own on that day."""
        return False

    def follows(self, what: str, name: str, day: date) -> bool:
        """Whether it is shown the subject's results: its own, and those of a plant that it buys from."""
        return self.holds(what, name, day)

    def is_among(self, *participants: str) -> bool:
        return False

    def has_account(self, account: Account) -> bool:
        return self.is_among(account.seller, account.buyer)

    def is_in_dispute(self, dispute: str) -> bool:
        steps = self.ownership.facts.reader.streams(DisputeOpened.KIND, [dispute])
        return any(self.is_among(found.event.by, found.event.against) for found in steps[:1])

    def owns(self, event: Event) -> bool:
        """Whether a fact is about the audience, or about something that was its own on one of the fact's days."""
        fact = self.ownership.stated_by(event)
        return isinstance(fact, Fact) and any(self.holds(*subject) for subject in self.ownership.subjects_of(fact))

    def sees(self, event: Event) -> bool:
        """Whether an event is its own or is published."""
        fact = self.ownership.stated_by(event)
        if isinstance(fact, InvoiceIssued | AccountStep):
            return self.is_among(fact.seller, fact.buyer)
        if isinstance(fact, BooksClosed | MeterDataObjectedTo):
            return self.is_among(fact.by if isinstance(fact, MeterDataObjectedTo) else fact.participant)
        if isinstance(fact, EInvoiceNumbered):
            invoices = self.ownership.facts.reader.streams(InvoiceIssued.KIND, [fact.invoice])
            return any(self.sees(found.event) for found in invoices)
        if not isinstance(fact, Fact):
            return False
        is_published = fact.KIND in PUBLISHED or (fact.KIND in _PUBLISHED_WITH_NO_SUBJECT and not fact.about())
        return is_published or self.owns(fact)

    def is_shown(self, event: Event) -> bool:
        """What it sees, and the events of a plant that it buys from, once they are more than a declaration."""
        if self.sees(event):
            return True
        fact = self.ownership.stated_by(event) if event.stream_kind() in _SHOWN_TO_A_BUYER else None
        if not isinstance(fact, Fact) or getattr(fact, "status", "") == "declared":
            return False
        return any(self.follows(*subject) for subject in self.ownership.subjects_of(fact))

    def might_see(self, kind: str, subject: str) -> bool:
        """A quick test on an event's header, which spares reading other parties' days. `sees` has the last word."""
        return kind in TABLES or kind in (
            InvoiceIssued.KIND,
            AccountStep.KIND,
            BooksClosed.KIND,
            MeterDataObjectedTo.KIND,
        )

    def table(self, table: DayTable) -> DayTable:
        """Its own rows, which its statement's digest covers. The market's prices are everyone's."""
        return table.only([not table.subject or self.holds(table.subject, name, table.day) for name in table.subjects])

    def shown_table(self, table: DayTable) -> DayTable:
        kept = [not table.subject or self.follows(table.subject, name, table.day) for name in table.subjects]
        return table.only(kept)

    def charges(self, charges: Charges) -> Charges:
        return {account: lines for account, lines in charges.items() if self.has_account(account)}

    def notices(self, notices: Findings) -> Findings:
        own = Findings()
        own.extend(notice for notice in notices if not notice.subject or self.holds_any(notice.subject, notice.day))
        return own

    def holds_any(self, name: str, day: date | None) -> bool:
        """For a finding's subject, which does not say what kind of thing it is."""
        return any(self.holds(what, name, day or date.max) for what in SUBJECT_KINDS)


class Public(Audience):
    """Sees only what is published."""


class Everyone(Audience):
    """The operator and the auditor, who see every party's."""

    def holds(self, what: str, name: str, day: date) -> bool:
        return True

    def is_among(self, *participants: str) -> bool:
        return True

    def sees(self, event: Event) -> bool:
        return True

    def might_see(self, kind: str, subject: str) -> bool:
        return True


class PartiesTo(Audience):
    """The two readers of one invoice, together. A seller's other plants are no business of that invoice."""

    def __init__(self, ownership: Ownership, account: Account) -> None:
        super().__init__(ownership)
        self._account = account

    def holds(self, what: str, name: str, day: date) -> bool:
        seller, buyer, plant = self._account
        if self.ownership.holds(buyer, what, name, day):
            return True
        if not self.ownership.holds(seller, what, name, day):
            return False
        return not plant or name == seller or self.ownership.holds(plant, what, name, day)

    def is_among(self, *participants: str) -> bool:
        return self._account.seller in participants and self._account.buyer in participants
