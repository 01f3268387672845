"""The procedure that follows a settlement: payments, confirmations, disputes and the calendar."""

from ledger.billing.calendar import Calendar
from ledger.billing.confirming import Confirming
from ledger.billing.disputing import Disputing
from ledger.billing.paying import Paying

__all__ = ["Billing"]


class Billing(Paying, Disputing, Confirming, Calendar):
    pass
