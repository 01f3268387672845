"""Disputes, from opening to outcome. `by` names the party that takes a step, and is checked when it is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from domain.billing.dispute_steps import DisputeResolved, DisputeStep, EvidenceFile
from domain.billing.disputes import Dispute
from domain.errors import NotFound, Refusal
from domain.event import Event
from domain.facts.fact import Batch, Fact
from domain.facts.values import one_line
from domain.invoices import Charges, InvoiceIssued
from domain.market_time import Span
from ledger.base import AsOf
from ledger.billing.dispute_files import attached, evidence_bytes, proposal_of, proposed
from ledger.billing.procedure import Procedure
from ledger.recording import Recording
from projections.billing.books import Books
from projections.billing.claims import Claim, difference, opening
from projections.facts.wording import describe, fact_name
from projections.invoices import issued_months
from projections.settlement.span import settle

_Move = Callable[[Books, Dispute, date, str], Sequence[Event]]


@dataclass(frozen=True)
class Worth:
    """What a proposal changes: the facts in words, and each account's lines before VAT."""

    span: Span
    position: int  # the record that it is set against
    corrections: list[str]
    changes: Charges


class Disputing(Procedure, Recording):
    def open_dispute(
        self,
        target: str,
        by: str,
        amount: int,
        reason: str,
        on: date | None = None,
        *,
        line: str = "",
        fact: int | None = None,
        proposal: Batch | None = None,
        evidence: Sequence[EvidenceFile] = (),
    ) -> Dispute:
        """`target` is an invoice's number or a statement's span. `fact` is the position of a fact that is disputed."""
        target, by, reason = target.strip(), one_line(by, "The party"), one_line(reason, "The reason")
        with self._deciding() as (books, writer):
            disputed = books.facts.reader.streams(InvoiceIssued.KIND, [target])
            day = self._day(on, *(invoice.event.issued_on for invoice in disputed))
            claim = Claim(target, by, amount, reason, day, line, fact)
            if fact is not None and not isinstance(self._store.event(self.position(fact)).event, Fact):
                raise NotFound(f"The event at position {fact} is not a market fact. `vwem history` gives positions.")
            dispute = Dispute(opening(books, claim))
            writer.append(dispute.opened, *attached(books.facts, dispute, evidence, day, by))
            if proposal is not None:
                writer.append(*proposed(dispute, self._admitted(books.facts, proposal).changes, day, by))
        return self.dispute(dispute.id)

    def accept_dispute(self, dispute: str, on: date | None = None, by: str = "", note: str = "") -> Dispute:
        """The other party lets a time-barred dispute go on."""
        return self._move(dispute, on, note, lambda _, found, day, text: [found.accept(day, by, text)])

    def answer_dispute(self, dispute: str, answer: str, on: date | None = None, by: str = "") -> Dispute:
        return self._move(dispute, on, answer, lambda _, found, day, text: [found.answer(day, by, text)])

    def extend_dispute(
        self, dispute: str, until: date, on: date | None = None, by: str = "", note: str = ""
    ) -> Dispute:
        """Records the parties' agreement to talk for longer."""
        last = self._day(until)
        return self._move(dispute, on, note, lambda _, found, day, text: [found.extend(day, by, text, last)])

    def escalate_dispute(self, dispute: str, on: date | None = None, by: str = "", note: str = "") -> Dispute:
        return self._move(dispute, on, note, lambda _, found, day, text: [found.escalate(day, by, text)])

    def withdraw_dispute(self, dispute: str, on: date | None = None, by: str = "", note: str = "") -> Dispute:
        return self._move(dispute, on, note, lambda _, found, day, text: [found.withdraw(day, by, text)])

    def attach_evidence(
        self, dispute: str, files: Sequence[EvidenceFile], on: date | None = None, by: str = ""
    ) -> Dispute:
        return self._move(dispute, on, "", lambda books, found, day, _: attached(books.facts, found, files, day, by))

    def propose_corrections(self, dispute: str, proposal: Batch, on: date | None = None, by: str = "") -> Dispute:
        """Replaces the dispute's proposal."""

        def propose(books: Books, found: Dispute, day: date, _: str) -> Sequence[Event]:
            return proposed(found, self._admitted(books.facts, proposal).changes, day, by)

        return self._move(dispute, on, "", propose)

    def resolve_dispute(
        self,
        dispute: str,
        outcome: str,
        on: date | None = None,
        by: str = "",
        note: str = "",
        corrections: Batch | None = None,
    ) -> Dispute:
        """Upholding records `corrections`, or else the proposal, with a reason that cites the dispute."""
        outcome = outcome.strip().lower().replace("-", "_").replace(" ", "_")
        if corrections is not None and outcome in ("rejected", "withdrawn"):
            raise Refusal(f"A dispute that is {outcome} records no corrections.")
        if outcome == "withdrawn":
            return self.withdraw_dispute(dispute, on, by, note)
        note, opened = one_line(note, "The note"), self.dispute(dispute).opened
        reason = f"Dispute {opened.dispute} {outcome[:20].replace('_', ' ')}: {note or opened.text}"
        with self._deciding(reason) as (books, writer):
            found = books.dispute(dispute)
            step = found.resolve(self._step_day(found, on), by, note, outcome)
            changes = self._admitted(books.facts, _accepted(books, found, outcome, corrections))
            writer.append(step.model_copy(update={"corrections": len(changes.changes)}))
            self._append(writer, changes)
        return self.dispute(dispute)

    def months_reached(self, dispute: str) -> list[str]:
        """The issued months, besides its own, that a dispute's accepted corrections are dated in."""
        books = self._books()
        last = books.facts.reader.streams(DisputeStep.KIND, [books.dispute(dispute).id])[-1]
        count = last.event.corrections if isinstance(last.event, DisputeResolved) else 0
        spans = {self._store.event(last.position + 1 + at).event.market_days() for at in range(count)}
        months = issued_months(books.facts)
        return sorted({str(month) for month in months if any(map(month.overlaps, spans))} - {last.event.month})

    def dispute(self, dispute: str, as_of: AsOf = None) -> Dispute:
        return self._books(as_of).dispute(dispute)

    def disputes(self, party: str | None = None, as_of: AsOf = None) -> list[Dispute]:
        """Those that a party raised or must answer, or all, in the order in which they were opened."""
        books = self._books(as_of)
        party = self._known(party, books)
        return [dispute for dispute in books.disputes.values() if not party or party in dispute.parties]

    def dispute_evidence(self, dispute: str, digest: str) -> EvidenceFile:
        books = self._books()
        for held in books.dispute(dispute).evidence:
            if held.digest == digest:
                return EvidenceFile(name=held.name, content=evidence_bytes(books.facts, digest))
        raise NotFound(f"Dispute {dispute} holds no file with the digest {digest[:64]!r}.")

    def dispute_worth(self, dispute: str, span: str | Span | None = None, as_of: AsOf = None) -> Worth:
        """Prices the proposal over the disputed span, or another. An ended dispute is priced as it stood at its end.

        It covers every account, so narrow it with `view_of` before showing it to one party.
        """
        books = self._books(as_of)
        found = books.dispute(dispute)
        if found.ended:
            books = self._books(books.facts.reader.streams(DisputeStep.KIND, [found.id])[-1].position - 1)
        return self.worth_of(proposal_of(books.facts, found), span or found.opened.span, books.facts.position)

    def worth_of(self, batch: Batch, span: str | Span, as_of: AsOf = None) -> Worth:
        """Prices corrections before any dispute is opened. It records nothing."""
        facts, days = self._facts(as_of), Span.parse(span)
        if not (changes := self._admitted(facts, batch).changes):
            return Worth(days, facts.position, [], {})
        words = [
            line
            for change in changes
            for line in change.corrections or [f"{fact_name(change.event)}: {describe(change.event)} (new)"]
        ]
        before, after = (settle(state, days).charges for state in (facts, self._preview(batch, facts.position)))
        return Worth(days, facts.position, words, difference(before, after))

    def _move(self, dispute: str, on: date | None, text: str, move: _Move) -> Dispute:
        text = one_line(text, "The text")
        with self._deciding() as (books, writer):
            found = books.dispute(dispute)
            writer.append(*move(books, found, self._step_day(found, on), text))
        return self.dispute(dispute)

    def _step_day(self, dispute: Dispute, on: date | None) -> date:
        return self._day(on, dispute.steps[-1].on)


def _accepted(books: Books, dispute: Dispute, outcome: str, corrections: Batch | None) -> Batch:
    if corrections is not None:
        return corrections
    if outcome == "partly_upheld" and dispute.proposal:
        raise Refusal(f"To uphold part of dispute {dispute.id}, give the corrections that were accepted. (--accept)")
    return proposal_of(books.facts, dispute) if outcome == "upheld" else Batch()
