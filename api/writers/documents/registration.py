"""What an electronic invoice takes from the seller's provider, which the ledger does not hold (C91 Art. 10)."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.errors import Refusal
from domain.facts.values import canonical
from domain.invoices import InvoiceIssued
from domain.messages import Message, Term, label, terms

VAT_FORM = "1"
_SERIES = (
    r"[CK][0-9]{2}T[A-Z]{2}",
    label("six capital letters and digits: C or K, the year's last two digits, T, and two letters, such as C26TAA"),
)
_SHAPES = {
    "series": _SERIES,
    "original_series": _SERIES,
    "original_number": (r"[0-9]{1,8}", label("at most eight digits")),
    "provider_tax_code": (r"[0-9]{10}(-?[0-9]{3})?", label("ten digits, or thirteen")),
}
terms("original_series", "original_number", "provider_tax_code")
_INVOICE_SERIES = Message("registration.series", "series")  # the term of that name is a series of data
_MISSHAPEN = Message("registration.misshapen", "The {what} {given!r} must be {shape}.")
_OTHER_YEAR = Message(
    "registration.other_year",
    "The series {series} is not of the year of invoice {number}, which is dated {on}. Give that "
    "year's, such as {example}.",
)


@dataclass(frozen=True)
class Registration:
    """Whatever is left empty is filled with a stand-in, and the draft says so."""

    series: str = ""
    provider_tax_code: str = ""
    original_series: str = ""
    original_number: str = ""
    price_change: bool = False  # an adjustment for a price changed under sector law, and not for a wrong invoice

    def __post_init__(self) -> None:
        for name, (shape, described) in _SHAPES.items():
            if (given := getattr(self, name)) and not re.fullmatch(shape, given):
                what = _INVOICE_SERIES if name == "series" else Term(name)
                raise Refusal(_MISSHAPEN.filled(what=what, given=given[:40], shape=described))

    def check_years(self, invoice: InvoiceIssued, original: InvoiceIssued | None) -> None:
        """A series carries the year of its own invoice's date (C91 App. I)."""
        for series, own in ((self.series, invoice), (self.original_series, original)):
            if series and own and series[1:3] != f"{own.issued_on:%y}":
                example = f"{series[0]}{own.issued_on:%y}{series[3:]}"
                raise Refusal(_OTHER_YEAR.filled(series=series, number=own.number, on=own.issued_on, example=example))

    def series_of(self, invoice: InvoiceIssued) -> str:
        return self.series or _stand_in(invoice)

    def naming(self, original: InvoiceIssued, tax_number: int | None = None) -> tuple[str, str]:
        """The series and number under which the original went to the tax office."""
        return self.original_series or _stand_in(original), self.original_number or str(tax_number or original.serial)

    def adjustment_wording(self, original: InvoiceIssued, tax_number: int | None = None) -> str:
        """The words that Art. 10(1)(b.1) prescribes, and so in Vietnamese whatever the document's language."""
        series, number = self.naming(original, tax_number)
        dated = dated_in_words(original.issued_on)
        return f"Điều chỉnh cho hóa đơn Mẫu số {VAT_FORM} ký hiệu {series} số {number} {dated}"


def _stand_in(invoice: InvoiceIssued) -> str:
    """YY stands where a seller has no letters of its own (C91 App. I)."""
    return f"C{invoice.issued_on:%y}TYY"


def dated_in_words(day: date) -> str:
    return f"ngày {day:%d} tháng {day:%m} năm {day:%Y}"


def percent(rate: str) -> str:
    return f"{canonical(Decimal(rate) * 100)}%"
