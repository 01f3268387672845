"""When an invoice falls due."""

from datetime import date, timedelta

from domain.market_time import Span
from domain.rulebooks import Rulebook

DEFAULT_PAYMENT_DAYS = 30


def due_date(issued_on: date, payment_days: int | None, rulebook: Rulebook) -> date:
    """The contract's term if one is on record (PPA Art. 8), or else the rulebook's (Decision 23, Art. 37(4))."""
    if payment_days is None and rulebook.due_at_month_end:
        return Span.month_of(issued_on).last
    return issued_on + timedelta(days=DEFAULT_PAYMENT_DAYS if payment_days is None else payment_days)
