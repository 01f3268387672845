"""Issued documents. Once recorded they never change; a later correction is another document."""

import hashlib
from datetime import date
from typing import Literal, NamedTuple, Self

from domain.event import Event, Frozen
from domain.market_time import Span
from domain.messages import terms

InvoiceKind = Literal["original", "provisional", "adjustment"]
KINDS = terms(InvoiceKind)


class Account(NamedTuple):
    """Who invoices whom, and for which plant; the plant is empty where there is none."""

    seller: str
    buyer: str
    plant: str


Charges = dict[Account, dict[str, int]]
"""The đồng on each line of each account. Zero amounts are left out."""


class Document(Event):
    """What was issued for a month, and from which state of the ledger."""

    month: str
    issued_on: date
    position: int
    head_hash: str  # the chain's hash at `position`
    rulebooks: tuple[str, ...]
    engine_version: int
    digest: str = ""

    def market_days(self) -> Span:
        return Span.parse(self.month)

    def content_digest(self) -> str:
        # Defaults are left out, so that a field added later does not change an old document's digest.
        content = self.model_dump_json(exclude={"digest"}, exclude_defaults=True)
        return hashlib.sha256(content.encode()).hexdigest()

    def sealed(self) -> Self:
        return self.model_copy(update={"digest": self.content_digest()})


class Cause(Frozen):
    """One transaction's share of an adjustment, or one corrected rule's."""

    first_position: int
    last_position: int
    reason: str
    facts: tuple[str, ...]  # the first few that it changed, in words
    fact_count: int
    amount: int
    rules: tuple[str, ...] = ()  # the names of the engine's corrections; none where the cause is a transaction
    article: str = ""

    @classmethod
    def of_rules(cls, rules: tuple[str, ...], sentence: str, article: str, position: int, amount: int) -> Self:
        """It is worked on the facts at `position`. Its run of positions is empty, since no event is its cause."""
        return cls(
            first_position=position + 1,
            last_position=position,
            reason=f"{sentence.removesuffix('.')} ({article})",
            facts=(),
            fact_count=0,
            amount=amount,
            rules=rules,
            article=article,
        )


class InvoiceIssued(Document):
    """A month's charges for one account, or the change in them (Circular 45, Art. 104-107; Circular 91, Art. 10)."""

    KIND = "invoices"

    number: str
    serial: int  # runs from 1 without gaps for each seller
    kind: InvoiceKind
    seller: str
    buyer: str
    plant: str | None
    adjusts: str | None
    lines: dict[str, int]
    vat_rate: str
    net: int
    vat: int
    total: int
    due_on: date
    late: bool = False  # an adjustment made more than a month after the invoice (Circular 45, Art. 106)
    causes: tuple[Cause, ...] = ()

    def key(self) -> str:
        return self.number

    def about(self) -> str:
        return self.seller

    @property
    def account(self) -> Account:
        return Account(self.seller, self.buyer, self.plant or "")

    @property
    def is_negative_month(self) -> bool:
        """Its seller owes its buyer, as under a forward contract when the market's price is above the strike."""
        return self.kind != "adjustment" and self.net < 0


class MonthIssued(Document):
    """The month's statement: it fixes every figure of the result tables, and lists the invoices issued with it."""

    KIND = "issues"

    revision: int
    results_digest: str
    invoices: tuple[str, ...]

    def key(self) -> str:
        return self.month
