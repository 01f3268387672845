"""A line of the charges, as programs are given it."""

from collections.abc import Iterable
from typing import Self

from pydantic import BaseModel, Field

from domain.invoices import Charges
from projections.differences.lines import LineChange, VatChange


class Charge(BaseModel):
    seller: str
    buyer: str
    plant: str | None
    line: str
    amount: int = Field(description="In đồng, before VAT.")

    @classmethod
    def all_of(cls, charges: Charges) -> list[Self]:
        return [
            cls(seller=seller, buyer=buyer, plant=plant or None, line=line, amount=amount)
            for (seller, buyer, plant), lines in charges.items()
            for line, amount in lines.items()
        ]

    @classmethod
    def changes(cls, lines: Iterable[LineChange]) -> list[Self]:
        return [each for line in lines for each in cls.all_of({line.account: {line.line: line.change}})]

    @classmethod
    def vat_changes(cls, changes: Iterable[VatChange]) -> list[Self]:
        return cls.all_of({vat.account: {"vat": vat.change} for vat in changes})
