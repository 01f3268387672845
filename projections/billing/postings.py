"""Turns one participant's movements and accruals into double-entry postings."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from domain.billing.bookkeeping import AccountMapped, EInvoiceNumbered
from domain.billing.movements import Movement, movements_of
from domain.billing.payments import MoneyStep
from domain.invoices import Account, InvoiceIssued
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, label
from projections.billing.books import Books
from projections.facts.registry import Registry

ACCOUNTS = {
    "112": "Tiền gửi ngân hàng",
    "131": "Phải thu của khách hàng",
    "1331": "Thuế GTGT được khấu trừ",
    "1388": "Phải thu khác",
    "331": "Phải trả cho người bán",
    "33311": "Thuế GTGT đầu ra",
    "335": "Chi phí phải trả",
    "511": "Doanh thu bán hàng và cung cấp dịch vụ",
    "515": "Doanh thu hoạt động tài chính",
    "632": "Giá vốn hàng bán",
    "635": "Chi phí tài chính",
}
_BANK = "112"
_SELLERS_AND_BUYERS = {
    "owed": ("131", "331"),
    "accrued": ("1388", "335"),
    "net": ("511", "632"),
    "vat": ("33311", "1331"),
    "bank": (_BANK, _BANK),
    "interest": ("515", "635"),
    "interest_on_refund": ("635", "515"),
}


@dataclass(frozen=True)
class Posting:
    on: date
    entry: str  # the postings of one entry balance
    account: str
    debit: int
    credit: int
    counterparty: str
    invoice: str
    description: Message
    month: str = ""  # of trading
    plant: str = ""
    tax_code: str = ""  # the counterparty's
    vat_rate: str = ""
    due_on: date | None = None
    einvoice_number: str = ""
    prior_period: bool = False  # it belongs to a day that was closed when it was recorded
    account_name: str = ""
    standard_account: str = ""  # `account`, before the participant's own map

    @property
    def amount(self) -> int:
        return self.debit - self.credit

    def for_amount(self, amount: int) -> "Posting":
        return replace(self, debit=max(amount, 0), credit=max(-amount, 0))

    def undone(self, on: date) -> "Posting":
        description = label("Reversed: {what}", what=self.description)
        return replace(self.for_amount(-self.amount), on=on, entry=f"{self.entry}R", description=description)


class Bookkeeper:
    def __init__(self, books: Books, party: str) -> None:
        self.books = books
        self.party = party

    def movements(self, stops: list[date]) -> list[Posting]:
        """Up to the last of the days on which interest is posted."""
        postings: list[Posting] = []
        for other in self.books.counterparties(self.party):
            dealings = self.books.dealings(self.party, other)
            for movement in dealings.movements(stops):
                postings += self._of_movement(movement, dealings.invoice(movement.invoice))
            for movement in self._reversed(other, stops[-1]):
                made = list(self._of_movement(movement, dealings.invoice(movement.invoice)))
                postings += made
                postings += (posting.undone(posting.on) for posting in made)
        return _with_one_bank_line(postings)

    def accrual(self, day: date, month: Span, account: Account, amount: int) -> list[Posting]:
        """On a month's last day, and its reversal on the next."""
        entry = f"A{day:%Y%m}/{month}"
        description = label("Accrued for {month}", month=month)
        accrued = Posting(day, entry, "", 0, 0, "", "", description, str(month), account.plant)
        made = list(self._posted(accrued, account, {"accrued": amount, "net": -amount}))
        return [*made, *(posting.undone(day + ONE_DAY) for posting in made)]

    def _reversed(self, other: str, last_day: date) -> Iterator[Movement]:
        """A reversal is posted on the date of what it undoes, since the balance treats that as never made."""
        standing = self.books.dealings(self.party, other).steps
        for recorded in self.books.steps_between(self.party, other):
            step = recorded.event
            if isinstance(step, MoneyStep) and recorded.position not in standing and step.on <= last_day:
                yield from movements_of(recorded.position, step)

    def _of_movement(self, movement: Movement, invoice: InvoiceIssued) -> Iterator[Posting]:
        amounts = {"owed": movement.amount}
        match movement.kind:
            case "invoice":
                amounts |= {"net": -invoice.net, "vat": -invoice.vat}
            case "payment" | "left_over":
                amounts = {"bank": -movement.amount, **amounts}
            case "interest" | "waiver":
                charged = movement.amount if movement.kind == "interest" else -movement.amount
                amounts["interest" if charged > 0 else "interest_on_refund"] = -movement.amount
        blank = Posting(movement.on, movement.entry, "", 0, 0, "", invoice.number, movement.described(invoice))
        about = replace(
            blank,
            month=invoice.month,
            plant=invoice.plant or "",
            vat_rate=invoice.vat_rate,
            due_on=invoice.due_on,
            einvoice_number=self._einvoice_numbers.get(invoice.number, ""),
        )
        return self._posted(about, invoice.account, amounts)

    def _posted(self, about: Posting, account: Account, amounts: dict[str, int]) -> Iterator[Posting]:
        """The amounts are the seller's debits. A participant that sells to itself posts both sides."""
        for side, (own, other) in enumerate([(account.seller, account.buyer), (account.buyer, account.seller)]):
            for role, amount in amounts.items():
                if own == self.party and amount:
                    standard = _SELLERS_AND_BUYERS[role][side]
                    mapped = self._map.get(standard)
                    yield replace(
                        about.for_amount(-amount if side else amount),
                        account=mapped.own_account if mapped else standard,
                        account_name=(mapped and mapped.own_account_name) or ACCOUNTS[standard],
                        standard_account=standard,
                        counterparty=other,
                        tax_code=self._tax_codes.get(other, ""),
                    )

    @cached_property
    def _map(self) -> dict[str, AccountMapped]:
        rows = self.books.facts.records(AccountMapped)
        return {row.standard_account: row for row in rows if row.participant == self.party}

    @cached_property
    def _einvoice_numbers(self) -> dict[str, str]:
        return {row.invoice: row.einvoice_number for row in self.books.facts.records(EInvoiceNumbered)}

    @cached_property
    def _tax_codes(self) -> dict[str, str]:
        return {name: each.tax_code or "" for name, each in Registry(self.books.facts).participants.items()}


def _with_one_bank_line(postings: Iterable[Posting]) -> list[Posting]:
    """A transfer is one line on the bank's statement, however many invoices it pays."""
    kept = []
    totals: Counter[tuple[str, bool]] = Counter()
    for posting in postings:
        if posting.standard_account != _BANK or _transfer(posting) not in totals:
            kept.append(posting)
        if posting.standard_account == _BANK:
            totals[_transfer(posting)] += posting.amount
    return [each.for_amount(totals[_transfer(each)]) if each.standard_account == _BANK else each for each in kept]


def _transfer(posting: Posting) -> tuple[str, bool]:
    return posting.entry, posting.debit > 0
