"""The ledger as a caller may see it. Routes and pages read figures through here and nowhere else."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager
from datetime import date
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from api.tasks.caller import Caller, today
from api.tasks.denials import Forbidden
from api.tasks.settling import results
from domain.engines import engine_version
from domain.errors import NotFound
from domain.event import Recorded
from domain.facts.registry import ParticipantRegistered
from domain.invoices import Charges, InvoiceIssued
from domain.market_time import Span
from domain.messages import Message
from domain.oversight.violations import REGULATOR, ViolationStep
from ledger.settling.settlement import settle as settle_span
from ledger.store import Head
from projections.access import Party
from projections.findings import Findings
from projections.settlement.day import SettledDay
from projections.settlement.span import Settlement
from projections.settlement.tables import DayTable, day_tables

if TYPE_CHECKING:
    from ledger.auditing.event_log import LogPage

V = TypeVar("V")


def _not_yours(name: str, day: date) -> Forbidden:
    """The answer is the same whether the name is someone else's or nobody's."""
    refused = Message("access.not_yours", "{name!r} is not yours on {day}. A participant sees only its own figures.")
    return Forbidden(refused.filled(name=name[:100], day=day))


class Viewpoint:
    """One position, narrowed to the participant if the caller is one. A use case is loaded when it is first needed."""

    def __init__(self, caller: Caller, position: int, engine: int | None = None) -> None:
        self.caller = caller
        self.context = caller.context
        self.position = position
        self.party = caller.holder.participant
        self.engine = engine_version(engine).number
        self.names_engine = engine is not None
        self.is_in_the_past = False
        self._cache = caller.cache

    @cached_property
    def last_change(self) -> Head:
        from ledger.auditing.event_log import last_change

        return last_change(self.context, self.position)

    def remembered(self, key: Hashable, work: Callable[[], V], heavy: bool = False) -> V:
        """For what follows from the facts alone. The hash is in the key, so another process cannot make it stale."""
        return self._cache.get((self.last_change, self.engine, key), work, heavy)

    def heavy_work(self) -> AbstractContextManager[object]:
        """A turn for slow work that is not cached, and that does not use the cache."""
        return self._cache.heavy

    @cached_property
    def scope(self) -> Hashable:
        """For the key of anything narrowed. Who owns what goes by today's registry, whichever position is read."""
        from ledger.auditing.event_log import last_change

        return self.party and (self.party, last_change(self.context))

    @cached_property
    def view(self) -> Party | None:
        """None for the operator and the auditor, who see everything."""
        if not self.party:
            return None
        from ledger.auditing.event_log import visibility

        try:
            return self._cache.get(self.scope, lambda: visibility(self.context, self.party))
        except NotFound:
            raise Forbidden(
                Message(
                    "access.unregistered",
                    "{party} is not a registered participant. Ask the operator.",
                    party=self.party,
                )
            ) from None

    @property
    def visibility(self) -> Party | None:
        return self.view

    def whose(self, named: str | None) -> str | None:
        """The party whose figures are asked for: anyone's for an insider, and its own for a participant."""
        if self.view is None:
            return named
        if named and named != self.party and not self.view.holds_any(named, None):
            raise _not_yours(named, today())
        return self.view.party

    def holds(self, what: str, name: str, day: date) -> bool:
        return self.view is None or self.view.holds(what, name, day)

    def follows(self, what: str, name: str, day: date) -> bool:
        """Whether it is shown the subject's results: its own, and those of a plant that it buys from."""
        return self.view is None or self.view.follows(what, name, day)

    def require(self, name: str, day: date, *kinds: str) -> None:
        if not any(self.holds(what, name, day) for what in kinds):
            raise _not_yours(name, day)

    def require_results(self, name: str, day: date, *kinds: str) -> None:
        if not any(self.follows(what, name, day) for what in kinds):
            raise _not_yours(name, day)

    def table(self, table: DayTable) -> DayTable:
        return self.view.shown_table(table) if self.view else table

    def participants(self) -> dict[str, str]:
        """Their names, which are public (C45 Art. 116(4)(a))."""

        def names() -> dict[str, str]:
            return {each.participant: each.name for each in self.context.records(ParticipantRegistered, self.position)}

        return self.remembered("participants", names)

    def _results(self, span: Span) -> results.Results:
        settle = partial(results.settle, self.context, span, self.position, self.engine)
        return self.remembered(span, settle, heavy=len(span) > 1)

    def whole_settlement(self, span: Span) -> Settlement:
        """Everyone's: whoever shows any of it must narrow it first."""
        return self._results(span).settlement

    def charges(self, span: Span) -> Charges:
        return self.narrow(self.whole_settlement(span).charges)

    def narrow(self, charges: Charges) -> Charges:
        return self.view.charges(charges) if self.view else charges

    def notices(self, span: Span) -> Findings:
        notices, key = self.whole_settlement(span).notices, ("notices", span, self.scope)
        return self.remembered(key, lambda: self.own_findings(notices))

    def own_findings(self, findings: Findings) -> Findings:
        """One about the market has a day. One with neither day nor subject might name anyone in its text."""
        if not (seen_by := self.visibility):
            return findings
        own = Findings()
        for found in findings:
            if seen_by.holds_any(found.subject, found.day) or (found.day and not found.subject):
                own.add(*found)
        return own

    def each_day(self, span: Span, name: str, take: Callable[[DayTable], None]) -> None:
        """Gives one result table to `take`, a day at a time."""
        if len(span) > results.KEPT_DAYS:
            settle_span(
                self.context, span, self.position, lambda day: take(self.table(day_tables(day)[name])), self.engine
            )
            return
        for table in self._results(span).table(name, self.table):
            take(table)

    def whole_day(self, day: date) -> SettledDay:
        """Everyone's figures and bids: whoever shows any of it must ask `holds` first."""

        def settle() -> SettledDay:
            days: list[SettledDay] = []
            settle_span(self.context, Span.of_day(day), self.position, days.append, self.engine)
            return days[0]

        return self.remembered(day, settle)

    def invoices(self, month: str | None) -> list[InvoiceIssued]:
        from ledger.issuing import invoicing

        return [
            self._narrowed(found)
            for found in invoicing.invoices(self.context, month, self.position)
            if self._sees(found)
        ]

    def invoice(self, number: str) -> InvoiceIssued:
        from ledger.issuing import invoicing

        try:
            if self._sees(invoice := invoicing.invoice(self.context, number, self.position)):
                return self._narrowed(invoice)
        except NotFound:
            if not self.party:
                raise
        not_own = Message("access.no_invoice", "There is no invoice {number!r} of yours.", number=number[:120])
        raise NotFound(not_own)

    def _sees(self, invoice: InvoiceIssued) -> bool:
        return not self.party or self.party in (invoice.seller, invoice.buyer)

    def _narrowed(self, invoice: InvoiceIssued) -> InvoiceIssued:
        from ledger.auditing import event_log

        if not (invoice.causes and (seen_by := self.visibility)):
            return invoice
        return self.remembered(
            (invoice.digest, self.scope), lambda: event_log.invoice_seen_by(self.context, invoice, seen_by)
        )

    def log(self, start: int, stop: int, limit: int, kind: str = "", subject: str = "") -> LogPage:
        from ledger.auditing import event_log

        page = event_log.log(self.context, start, stop, limit, kind, subject, self.visibility)
        return page._replace(events=[self._shown(found) for found in page.events if self.is_logged(found.event)])

    def is_logged(self, event: object) -> bool:
        """The log shows a violation case to the regulator alone, since the operator may be the accused."""
        return not isinstance(event, ViolationStep) or self.caller.is_local or self.caller.holder.role == REGULATOR

    def event(self, position: int) -> Recorded[Any]:
        if 0 < position <= self.position and (events := self.log(position, position, 1).events):
            return events[0]
        unseen = Message("access.no_event", "There is no event that you may see at position {position}.")
        raise NotFound(unseen.filled(position=position))

    def history(self, table: str, key: list[str], limit: int) -> list[Recorded[Any]]:
        from ledger.auditing import event_log
        from ledger.auditing.history import history

        if not (seen_by := self.visibility):
            return history(self.context, table, *key, as_of=self.position, limit=limit)
        return event_log.history_seen_by(self.context, seen_by, table, *key, as_of=self.position, limit=limit)

    def _shown(self, found: Recorded[Any]) -> Recorded[Any]:
        if isinstance(found.event, InvoiceIssued):
            return Recorded(found.position, self._narrowed(found.event), found.stamp_json)
        return found
