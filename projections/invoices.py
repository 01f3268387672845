"""A month's invoices: whatever brings the total invoiced to a fresh settlement (C45 Art. 104-107; C91 Art. 10)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Any, TypeVar

from domain.errors import IllegalMove, MissingFacts
from domain.exact import round_half_away
from domain.invoices import Account, Cause, Charges, Document, InvoiceIssued, MonthIssued
from domain.market_time import ALWAYS, Span
from domain.messages import Message
from domain.procedure.dates import months_after
from domain.procedure.payment import due_date
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.span import LINES, Settlement

D = TypeVar("D", bound=Document)

_BEFORE_THE_LAST = Message(
    "issue.out_of_order",
    "An issue of {month} cannot be dated {on}: the one before it is dated {last}. Give that date or a later one.",
)
_BEFORE_ITS_INVOICE = Message(
    "issue.before_invoice", "An adjustment cannot be dated {on}: invoice {number} is dated {issued_on}."
)
_UNBILLED = Message(
    "issue.unbilled",
    "These plants sell to the wholesale buyers, and no buyer has a main meter. Import them and try again.",
)
_NO_VAT_RATE = Message(
    "issue.no_vat_rate", "Cannot invoice {month}: no parameter vat_rate is in force on {day}. Import it."
)
_BEFORE_MONTH_END = Message(
    "issue.early", "The invoices are dated {on}, before {month} ended, and fall due from that date"
)
_SELLERS_TERM = Message("issue.sellers_term", "An invoice takes its seller's {name}, and not its buyer's own")


def issued(facts: Facts, document: type[D], months: Span) -> list[D]:
    """In the order in which they were issued."""
    return [recorded.event for recorded in facts.reader.ending_in(document.KIND, months)]


def issued_months(facts: Facts) -> set[Span]:
    return {month.market_days() for month in issued(facts, MonthIssued, ALWAYS)}


@dataclass(frozen=True)
class Issuing:
    """What the documents of one issue depend on, besides the facts. Replaying them needs the same."""

    month: Span
    on: date
    head_hash: str
    last_serials: Mapping[str, int]  # by seller, over the whole ledger
    causes: Mapping[Account, tuple[Cause, ...]] = field(default_factory=dict)

    def fields(self, facts: Facts) -> dict[str, Any]:
        registry = Registry(facts)
        rulebooks = tuple(dict.fromkeys(registry.rulebook(day).name for day in self.month))
        return {
            "month": str(self.month),
            "issued_on": self.on,
            "rulebooks": rulebooks,
            "engine_version": facts.engine.number,
            "position": facts.position,
            "head_hash": self.head_hash,
        }


def last_document(facts: Facts, month: Span) -> Document | None:
    """The month's latest-dated statement or invoice."""
    documents: list[Document] = [*issued(facts, MonthIssued, month), *issued(facts, InvoiceIssued, month)]
    return max(documents, key=lambda document: document.issued_on, default=None)


def require_date_in_order(facts: Facts, issuing: Issuing) -> None:
    """For a new issue alone. A replay takes the dates as it finds them."""
    last = last_document(facts, issuing.month)
    if last and issuing.on < last.issued_on:
        raise IllegalMove(_BEFORE_THE_LAST.filled(month=issuing.month, on=issuing.on, last=last.issued_on))


def month_documents(facts: Facts, settlement: Settlement, issuing: Issuing) -> list[Document]:
    """The invoices and then the month's statement; nothing if no figure has changed since it was last issued."""
    if settlement.unbilled:
        raise MissingFacts(_UNBILLED, sorted(settlement.unbilled))
    earlier = issued(facts, InvoiceIssued, issuing.month)
    revisions = issued(facts, MonthIssued, issuing.month)
    registry = Registry(facts)
    invoiced = (invoice.account for invoice in earlier)
    own = [account for account in invoiced if registry.is_own(issuing.month.last, account.seller, account.buyer)]
    accounts: Charges = {**{account: {} for account in own}, **settlement.charges}
    invoices = draft_invoices(facts, accounts, issuing)
    digest = settlement.results_digest()
    if not invoices and revisions and revisions[-1].results_digest == digest:
        return []
    numbers = tuple(invoice.number for invoice in invoices)
    month = MonthIssued(**issuing.fields(facts), revision=len(revisions) + 1, results_digest=digest, invoices=numbers)
    return [*invoices, month.sealed()]


def draft_invoices(facts: Facts, charges: Charges, issuing: Issuing, provisional: bool = False) -> list[InvoiceIssued]:
    """One for each of these accounts whose lines or VAT differ from what has been invoiced."""
    registry = Registry(facts)
    shared = issuing.fields(facts)
    serials = Counter(issuing.last_serials)
    earlier: dict[Account, list[InvoiceIssued]] = {}
    for invoice in issued(facts, InvoiceIssued, issuing.month):
        earlier.setdefault(invoice.account, []).append(invoice)
    drafts = []
    for account, lines in sorted(charges.items()):
        amounts = _amounts(lines, earlier.get(account, []), _vat_rate(registry, account.seller, issuing.month))
        if amounts["lines"] or amounts["vat"]:
            serials[account.seller] += 1
            kind = _kind_fields(account, earlier.get(account, []), issuing, provisional)
            days = registry.parameters.text("payment_days", issuing.on, account.seller)
            draft = InvoiceIssued(
                number=f"{account.seller}-{serials[account.seller]:06d}",
                serial=serials[account.seller],
                seller=account.seller,
                buyer=account.buyer,
                plant=account.plant or None,
                due_on=due_date(issuing.on, int(days) if days else None, registry.rulebook(issuing.month.last)),
                **(shared | amounts | kind),
            )
            drafts.append(draft.sealed())
    return drafts


def doubts(facts: Facts, month: Span, drafts: Sequence[InvoiceIssued]) -> Findings:
    """Dates and terms that are allowed, but are probably not what was meant."""
    found = Findings()
    parameters = Registry(facts).parameters
    for draft in drafts:
        if draft.issued_on < month.last:
            found.add(_BEFORE_MONTH_END.filled(on=draft.issued_on, month=month))
        for name, day in (("vat_rate", month.last), ("payment_days", draft.issued_on)):
            own = parameters.find(name, day, draft.buyer)
            used = parameters.find(name, day, draft.seller)
            if own and own.subject and not (used and used.value == own.value):
                found.add(_SELLERS_TERM.filled(name=name), draft.buyer)
    return found


def _vat_rate(registry: Registry, seller: str, month: Span) -> str:
    if (rate := registry.parameters.text("vat_rate", month.last, seller)) is None:
        raise MissingFacts(_NO_VAT_RATE.filled(month=month, day=month.last))
    return rate


def vat_on(lines: Mapping[str, int], vat_rate: str) -> int:
    return round_half_away(sum(lines.values()) * Fraction(vat_rate))


def _amounts(fresh: dict[str, int], earlier: list[InvoiceIssued], vat_rate: str) -> dict[str, Any]:
    difference = Counter(fresh)
    for invoice in earlier:
        difference.subtract(invoice.lines)
    lines = {line: difference[line] for line in LINES if difference[line]}
    vat = vat_on(fresh, vat_rate) - sum(invoice.vat for invoice in earlier)
    net = sum(lines.values())
    return {"lines": lines, "vat_rate": vat_rate, "net": net, "vat": vat, "total": net + vat}


def _kind_fields(account: Account, earlier: list[InvoiceIssued], issuing: Issuing, provisional: bool) -> dict[str, Any]:
    causes = issuing.causes.get(account, ())  # an account that is new in a revision has them too
    if not earlier:
        return {"kind": "provisional" if provisional else "original", "adjusts": None, "causes": causes}
    first = earlier[0]
    if issuing.on < first.issued_on:
        raise IllegalMove(_BEFORE_ITS_INVOICE.filled(on=issuing.on, number=first.number, issued_on=first.issued_on))
    settled = next((invoice for invoice in earlier if invoice.kind != "provisional"), None)
    late = settled is not None and issuing.on > months_after(settled.issued_on, 1)
    return {"kind": "adjustment", "adjusts": first.number, "late": late, "causes": causes}
