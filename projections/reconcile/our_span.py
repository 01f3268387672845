"""Our figures that exist only once a span is closed: summaries, charges and invoices."""

from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from domain.errors import MissingFacts, Refusal, StoreFailure
from domain.invoices import Charges
from domain.market_time import Span
from projections.access import Party
from projections.facts.in_force import Facts
from projections.findings import Findings, gaps_behind
from projections.reconcile.addresses import Address
from projections.reconcile.columns import in_units, last_place
from projections.reconcile.published import stands_for
from projections.settlement.span import settle
from projections.statements.figures import Topic
from projections.statements.statement import PartyFigures, party_figures
from projections.statements.summaries import plant_lines, spot_purchase

_CLOSED_TABLES = ("summary", "charges", "items", "invoices")
_CLOSED_COLUMNS = ("uplift_price", "spot_total")


def needs_closing(table: str, column: str) -> bool:
    return table in _CLOSED_TABLES or column in _CLOSED_COLUMNS


class OurSpan:
    def __init__(self, facts: Facts, span: Span, view: Party | None, gaps: Findings) -> None:
        self._facts = facts
        self._span = span
        self._view = view
        self._gaps = gaps
        self._figures = cache(self._party_figures)
        self.charges = cache(self._charges)

    def span_of(self, address: Address) -> Span:
        return Span.of_day(address.day) if address.day else self._span

    def _party_figures(self, span: Span, party: str) -> PartyFigures | None:
        try:
            return party_figures(self._facts, span, party)
        except StoreFailure:
            raise
        except Refusal as refusal:
            self._note(refusal)
            return None

    def _charges(self, span: Span, party: str) -> Charges | None:
        if party:
            return figures.charges if (figures := self._figures(span, party)) else None
        try:
            charges = settle(self._facts, span).charges
        except StoreFailure:
            raise
        except Refusal as refusal:
            self._note(refusal)
            return None
        return self._view.charges(charges) if self._view else charges

    def _note(self, refusal: Refusal) -> None:
        """Where every day can be worked, this is all that tells what the span lacks."""
        if isinstance(refusal, MissingFacts) and (gaps := gaps_behind(refusal)):
            self._gaps.extend(gaps)
            return
        for message in refusal.details or [refusal.message]:
            self._gaps.add(message)

    def value(self, address: Address, column: str, theirs: Decimal) -> int | Decimal | None:
        """None where the ledger cannot say."""
        if not address.is_known:
            return None
        if address.table == "charges":
            return self._charge(address, column)
        if (figures := self._figures(self.span_of(address), address.party)) is None:
            return None
        subject = address.subject or ""
        if address.table == "summary":
            return (
                plant_lines(figures, subject)[column] if Topic("plant", subject, subject) in figures.figures else None
            )
        if address.table == "invoices":
            return next((int(getattr(each, column)) for each in figures.invoices if each.number == subject), None)
        if address.table == "items":
            alike = [item.amount for item in figures.items if (item.line, item.buyer, item.plant) == address.account]
            return min(alike, key=lambda amount: abs(amount - theirs), default=0)
        for topic in figures.topics("direct", subject):
            bought = spot_purchase(figures, topic)
            if column == "spot_total":
                return bought.total
            if bought.uplift_price is None:  # it takes every buyer's energy, which one party's ledger lacks
                return None if bought.kwh else 0
            return Decimal(in_units(column, bought.uplift_price) or 0).quantize(last_place(theirs), ROUND_HALF_UP)
        return None

    def is_published(self, address: Address, column: str) -> bool:
        figures = self._figures(self.span_of(address), address.party) if address.party else None
        return figures is not None and any(stands_for(item, address, column) for item in figures.items)

    def _charge(self, address: Address, line: str) -> int | None:
        if (charges := self.charges(self.span_of(address), address.party)) is None:
            return None
        matching = (lines for account, lines in charges.items() if is_within(account, address.account))
        return sum(amount for lines in matching for own, amount in lines.items() if line in (own, "amount"))


def is_within(account: tuple[str, ...], named: tuple[str | None, ...]) -> bool:
    return all(name in (None, own) for own, name in zip(account, named, strict=True))
