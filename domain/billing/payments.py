"""Money that moves against invoices. An account's payments, offsets and reversals form one stream."""

from domain.billing.step import Step
from domain.facts.fact import join_key
from domain.facts.values import Money


class AccountStep(Step):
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
    """It is known by its position in the ledger."""

    amount: Money  # from the buyer to the seller; negative the other way
    reference: str = ""


class AdjustmentOffset(AccountStep):
    """Moves what is owed on an earlier adjustment onto `invoice`, on that invoice's date (PPA Art. 8(4))."""

    adjustment: str
    amount: Money


class PaymentReversed(AccountStep):
    """Undoes a payment or an offset that was recorded by mistake, as if it had never been made."""

    payment: int
    reason: str
