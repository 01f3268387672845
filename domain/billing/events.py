"""This package's entries in the allow-list of event types."""

from domain.billing import bookkeeping, confirmation_steps, dispute_steps, payments, tables
from domain.event import Event
from domain.facts.fact import Fact

BILLING_TABLES: tuple[type[Fact], ...] = (
    tables.EventTimeEvidenced,
    tables.OutageTimeEvidenced,
    tables.RegionalPricePublished,
    tables.CalendarDaySet,
    bookkeeping.EInvoiceNumbered,
    bookkeeping.AccountMapped,
)
BILLING_EVENTS: tuple[type[Event], ...] = (
    payments.PaymentMade,
    payments.AdjustmentOffset,
    payments.InvoicesSetOff,
    payments.InterestWaived,
    payments.PaymentReversed,
    bookkeeping.BooksClosed,
    dispute_steps.DisputeOpened,
    dispute_steps.TimeBarWaived,
    dispute_steps.DisputeAnswered,
    dispute_steps.TalksExtended,
    dispute_steps.DisputeEscalated,
    dispute_steps.DisputeWithdrawn,
    dispute_steps.DisputeResolved,
    dispute_steps.EvidenceAttached,
    dispute_steps.CorrectionsProposed,
    dispute_steps.FactProposed,
    dispute_steps.EvidenceStored,
    *confirmation_steps.STEP_TO.values(),
    confirmation_steps.EventReviewOpened,
    confirmation_steps.EventReviewClosed,
)
