"""The calendar: the rules' deadlines, and what is still due."""

from dataclasses import replace
from datetime import date

from domain.billing.timetable import Deadline, timetable
from domain.market_time import Span
from ledger.base import AsOf
from ledger.billing.procedure import Procedure
from ledger.billing.working_days import working_days
from projections.billing.claims import operator_of
from projections.billing.confirmations import EventRegister
from projections.billing.duties import (
    Duty,
    dispute_duties,
    event_duties,
    months_to_issue,
    payments_due,
    statement_duties,
)


class Calendar(Procedure):
    def timetable(self, span: str | Span, as_of: AsOf = None) -> list[Deadline]:
        """Every fixed deadline that a span's days and months set, met or not."""
        return timetable(Span.parse(span), working_days(self._facts(as_of)))

    def duties(self, party: str | None = None, on: date | None = None, as_of: AsOf = None) -> list[Duty]:
        """What is still due on a day, from or to a participant or anyone, the earliest first."""
        books, on = self._books(as_of), self._day(on)
        calendar, party = working_days(books.facts), self._known(party, books)
        register = EventRegister(books.facts, calendar)
        if party in register.registry.plants.by_id and party not in register.registry.participants:
            party = register.registry.plants.nearest(party, on).owner
        found = [
            *payments_due(books, books.invoices_of(party), on),
            *dispute_duties(books, on),
            *event_duties(books, register, on),
            *statement_duties(books, operator_of(register.registry), on),
            *months_to_issue(books, register, calendar, on),
        ]
        own = (duty for duty in found if not party or duty.kind == "issue" or party in (duty.party, duty.counterparty))
        timed = (replace(d, overdue=d.due_on < on, working_days_late=calendar.between(d.due_on, on)) for d in own)
        return sorted(timed, key=lambda duty: (duty.due_on, duty.due_at, duty.kind, duty.about, duty.party))
