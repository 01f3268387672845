"""The result tables that are not by period, as CSV."""

from api.writers.tables.csv_text import csv_file
from api.writers.tables.folder import ResultFolder
from domain.invoices import Charges
from domain.messages import ENGLISH, Wording
from projections.findings import Findings, ranges

__all__ = ["ResultFolder", "charges_csv", "notices_csv"]


def charges_csv(charges: Charges) -> bytes:
    rows = ((*account, line, amount) for account, lines in charges.items() for line, amount in lines.items())
    return csv_file([("seller", "buyer", "plant", "line", "amount"), *rows])


def notices_csv(notices: Findings, wording: Wording = ENGLISH) -> bytes:
    # A range such as 1-3 would open as a date.
    rows = ((n.subject, n.day or "", ranges(n.periods).replace("-", ".."), wording(n.message)) for n in notices)
    return csv_file([("subject", "date", "periods", "notice"), *rows])
