"""Money that moves against invoices, as it is stored. An account's steps form one stream."""

from typing import Any

from pydantic import Field

from domain.billing.step import Step
from domain.facts.fact import join_key
from domain.facts.values import Money
from domain.messages import terms

STEP_NAMES = terms("PaymentMade", "AdjustmentOffset", "InvoicesSetOff", "InterestWaived")


def _usually_zero() -> Any:
    """It is not stored then, so a plain payment has the bytes that it always had."""
    return Field(default=0, exclude_if=lambda value: not value)


class AccountStep(Step):
    """It is known by its position in the ledger. An amount is negative where it goes from the seller to the buyer."""

    KIND = "payments"

    seller: str
    buyer: str
    plant: str
    invoice: str

    def key(self) -> str:
        return join_key(self.seller, self.buyer, self.plant)

    def about(self) -> str:
        return self.seller


class PaymentMade(AccountStep):
    """A transfer, or the part of one that went to this invoice."""

    amount: Money
    reference: str = ""
    left_over: Money = _usually_zero()  # paid beside `amount`, as the payer's credit; with the other sign, a refund
    transfer: int = _usually_zero()  # the position of the first part, where there are several
    statement_of: str = Field(default="", exclude_if=lambda party: not party)  # whose bank statement showed it


class AdjustmentOffset(AccountStep):
    """Moves what is owed on an earlier adjustment onto `invoice`, on that invoice's date (PPA Art. 8(4))."""

    adjustment: str
    amount: Money


class InvoicesSetOff(AccountStep):
    """Two invoices on which the same parties owe each other are each paid with the other."""

    amount: Money
    other: str
    other_amount: Money  # the same sum, with the sign that it has on the other invoice


class InterestWaived(AccountStep):
    amount: Money
    reason: str


class PaymentReversed(AccountStep):
    """Undoes any of the steps above that was recorded by mistake, as if it had never been made."""

    payment: int
    reason: str


MoneyStep = PaymentMade | AdjustmentOffset | InvoicesSetOff | InterestWaived
