"""What an electronic invoice takes from the seller's provider, which the ledger does not hold (C91 Art. 10)."""

import re
from dataclasses import dataclass
from decimal import Decimal

from domain.errors import Refusal
from domain.facts.values import canonical
from domain.invoices import InvoiceIssued

VAT_FORM = "1"
_SHAPES = {
    "series": (r"[A-Z0-9]{6}", "six capital letters and digits, such as C26TAA"),
    "original_series": (r"[A-Z0-9]{6}", "six capital letters and digits, such as C26TAA"),
    "original_number": (r"[0-9]{1,8}", "at most eight digits"),
    "provider_tax_code": (r"[0-9]{10}(-?[0-9]{3})?", "ten digits, or thirteen"),
}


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
                raise Refusal(f"The {name.replace('_', ' ')} {given[:40]!r} must be {described}.")

    def series_of(self, invoice: InvoiceIssued) -> str:
        return self.series or _stand_in(invoice)

    def naming(self, original: InvoiceIssued) -> tuple[str, str]:
        """The series and number under which the original went to the tax office."""
        return self.original_series or _stand_in(original), self.original_number or str(original.serial)

    def adjustment_wording(self, original: InvoiceIssued) -> str:
        """The words that Art. 10(1)(b.1) prescribes, and so in Vietnamese whatever the document's language."""
        series, number = self.naming(original)
        dated = f"ngày {original.issued_on:%d} tháng {original.issued_on:%m} năm {original.issued_on:%Y}"
        return f"Điều chỉnh cho hóa đơn Mẫu số {VAT_FORM} ký hiệu {series} số {number} {dated}"


def _stand_in(invoice: InvoiceIssued) -> str:
    return f"C{invoice.issued_on:%y}TAA"


def vat_percent(invoice: InvoiceIssued) -> str:
    return f"{canonical(Decimal(invoice.vat_rate) * 100)}%"
