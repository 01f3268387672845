"""The tables that a participant keeps for its own books."""

from api.layouts.inputs.table import Layout
from domain.billing.bookkeeping import AccountMapped, EInvoiceNumbered
from domain.messages import label

LAYOUTS = (
    Layout(
        EInvoiceNumbered,
        title="Số hóa đơn điện tử",
        note=label("The number and date that the e-invoice provider gave an invoice that is on record."),
        headings={
            "invoice": "Hóa đơn trong sổ cái|Số hóa đơn trong sổ cái",
            "einvoice_number": "Số hóa đơn điện tử|Số HĐĐT",
            "einvoice_date": "Ngày hóa đơn điện tử|Ngày HĐĐT",
            "einvoice_series": "Ký hiệu hóa đơn|Ký hiệu HĐĐT",
        },
        examples=[{"invoice": "GEN-000001", "einvoice_number": "42", "einvoice_series": "1C99TAA"}],
    ),
    Layout(
        AccountMapped,
        title="Tài khoản kế toán",
        note=label("The account that a participant keeps in place of one of the journal's."),
        headings={
            "standard_account": "Tài khoản chuẩn",
            "own_account": "Tài khoản của đơn vị",
            "own_account_name": "Tên tài khoản",
        },
        examples=[{"standard_account": "511", "own_account": "5112"}],
    ),
)
