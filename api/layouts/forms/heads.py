"""The lines above and below a form's tables."""

from api.language.names import COLUMNS
from domain.messages import Message, label

FOR_GENERATORS = label("I. STATEMENT FOR A GENERATOR")
FOR_BUYERS_DAILY = label("II. STATEMENT FOR A WHOLESALE BUYER")
FOR_BUYERS_MONTHLY = label("II. MONTHLY SPOT MARKET STATEMENT OF A WHOLESALE BUYER")
COMPANY = Message("form.company", "Generating company")
PLANT = Message("form.plant", "Plant")
PLANT_LINE = label("PLANT: {plant}")
TRADING_DAY = COLUMNS["date"]
SETTLEMENT_PERIOD = label("Settlement period")
PARTICIPANTS = {
    "generator": COMPANY,
    "buyer": label("Wholesale buyer"),
    "single_buyer": label("Single buyer"),
    "customer": COLUMNS["customer"],
    "operator": label("Operator"),
}

POSITION = label("Ledger position")
HASH = label("Ledger hash")
DIGEST = label("Content digest")
ENGINE = label("Engine version")
PUBLIC_KEY = label("Public key")
SIGNATURE = Message("form.digital_signature", "Signature")
SMALL_PRINT = POSITION, HASH, DIGEST, ENGINE, PUBLIC_KEY, SIGNATURE
"""What stands beside these says where a document came from, and is no figure."""
