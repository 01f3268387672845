"""A line of a bank statement. It is never stored: only a payment that it turns out to be is."""

import re
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class BankLine:
    number: int  # among the statement's transactions, from 1
    row: int  # in its file
    on: date
    amount: int  # paid in; negative when it is paid out
    reference: str
    description: str


def reference_key(reference: str) -> str:
    """The same however a bank's exports or a spreadsheet have written it, such as 0523.6590 and 523 - 659."""
    if numbers := re.fullmatch(r"([0-9]+) ?[-.,] ?([0-9]+)", reference):
        return f"{numbers[1].lstrip('0')}.{numbers[2].strip('0')}"
    return "".join(filter(str.isalnum, reference.casefold())).lstrip("0")
