"""Why a line of a statement was matched, or was left for a person to confirm."""

from domain.messages import Message

NAMED = Message("bank.named", "Its description names the invoices.")
EXACT = Message("bank.exact", "It is exactly what is owed on this invoice or its payment request, and on no other.")
CONFIRMED = Message("bank.confirmed", "A person confirmed it.")

SEVERAL_PARTIES = Message("bank.several_parties", "The invoices are those of more than one counterparty.")
NOT_OPEN = Message("bank.not_open", "It names {numbers}, on which the payer owed nothing that day.")
NOT_OWN = Message("bank.not_own", "{party} has no invoice {numbers}.")
UNSURE_NUMBER = Message(
    "bank.unsure_number", "Its number could also be that of someone else's invoice, and its amount is not what is owed."
)
SEVERAL_AMOUNTS = Message("bank.several_amounts", "It names no invoice, and its amount fits more than one.")
NEARLY = Message(
    "bank.nearly", "It names no invoice. Its amount fits one only without the interest, or what is withheld or covered."
)
RETURNED = Message(
    "bank.returned", "The statement has the same amount going the other way, so it may have been returned."
)
PAID_LATER = Message("bank.paid_later", "A payment with a later date is on record, and this one would overpay it.")
WRONG_WAY = Message("bank.wrong_way", "The money goes the other way from what is owed on these invoices.")
CANNOT_CONFIRM = Message("bank.cannot_confirm", "Nothing was recorded: line {line} cannot be confirmed. {why}")
