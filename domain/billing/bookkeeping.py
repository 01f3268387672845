"""What a participant records for its own books. None of it changes what anyone owes."""

from typing import ClassVar, Literal

from domain.billing.step import Step
from domain.facts.fact import Record
from domain.facts.registry import ROLES
from domain.facts.values import Day, Id, OptionalId, Text

StandardAccount = Literal["112", "131", "1331", "1388", "331", "33311", "335", "511", "515", "632", "635"]


class EInvoiceNumbered(Record):
    """The number and date that the seller's e-invoice provider gave one of our invoices."""

    KIND = "einvoice_numbers"
    KEY = ("invoice",)

    invoice: Text
    einvoice_number: Id
    einvoice_date: Day
    einvoice_series: OptionalId = ""


class AccountMapped(Record):
    """The account that a participant keeps in place of one of the journal's."""

    KIND = "account_map"
    KEY = ("participant", "standard_account")
    REFERS: ClassVar = {"participant": ROLES}

    participant: Id
    standard_account: StandardAccount
    own_account: Id
    own_account_name: Text = ""


class BooksClosed(Step):
    """The participant's journal up to the end of `month` is for ever that of the position before this event."""

    KIND = "closings"

    participant: str
    engine_version: int  # that its accruals are settled with

    def key(self) -> str:
        return self.participant

    def about(self) -> str:
        return self.participant
