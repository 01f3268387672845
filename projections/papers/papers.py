"""The working papers of one plant, buyer or customer, for some days of one month."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from domain.errors import NotFound, Refusal
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, joined, some_of
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.formulas.scopes import BUYER, CUSTOMER, PLANT
from projections.formulas.subjects import Subject
from projections.invoices import issued
from projections.papers.charges import Charges
from projections.papers.periods import PaperDay, Periods
from projections.settlement.day import SettledDay
from projections.settlement.span import Settlement, settle

_ONE_MONTH = Message(
    "papers.one_month", "{span} runs into a second month. Ask for one month, or for days of one month."
)
_NO_PARTY = Message("papers.no_party", "{party!r} is not a plant, a wholesale buyer or a customer.")
_ITS_PLANTS = Message("papers.its_plants", "Name one of its plants: {plants}.")
_NO_FIGURES = Message("papers.no_figures", "{party} has no figures in {span}.")


@dataclass(frozen=True)
class Papers:
    party: Subject
    settlement: Settlement
    periods: Periods
    charges: Charges
    invoiced: Counter[tuple[Account, str]] | None  # with every adjustment; None unless the span is an invoiced month

    def differences(self) -> int:
        """How many figures, worked again in exact arithmetic, are not the ledger's."""
        in_periods = sum(map(self.periods.differences, self.periods.columns))
        return in_periods + sum(map(self.charges.differs, [*self.charges.lines, *self.charges.workings]))


def require_one_month(span: Span) -> None:
    if span.last not in Span.month_of(span.first):
        raise Refusal(_ONE_MONTH.filled(span=span))


def party_named(registry: Registry, name: str) -> Subject:
    """Where a plant and a participant share an id, the plant's wins."""
    if name in registry.plants.by_id:
        return Subject(PLANT, name)
    for scope in (BUYER, CUSTOMER):
        if name in registry.with_role(scope.name):
            return Subject(scope, name)
    plants = sorted(
        {plant.plant for versions in registry.plants.by_id.values() for plant in versions if plant.owner == name}
    )
    unknown = _NO_PARTY.filled(party=name[:120])
    raise NotFound(joined([unknown, _ITS_PLANTS.filled(plants=some_of(plants))]) if plants else unknown)


def working_papers(facts: Facts, span: Span, name: str, progress: Callable[[object], None]) -> Papers:
    require_one_month(span)
    registry = Registry(facts)
    party = party_named(registry, name)
    days: list[PaperDay] = []

    def keep(day: SettledDay) -> None:
        days.append(PaperDay(day, party, days[-1].rows.stop if days else 0))
        progress(days[-1].date)

    settlement = settle(facts, span, keep)
    if not any(day.results for day in days):
        raise NotFound(_NO_FIGURES.filled(party=name, span=span))
    charges = Charges(settlement, registry, days)
    return Papers(party, settlement, Periods(days), charges, _invoiced(facts, span))


def _invoiced(facts: Facts, span: Span) -> Counter[tuple[Account, str]] | None:
    invoices = issued(facts, InvoiceIssued, span) if span.is_month else []
    amounts: Counter[tuple[Account, str]] = Counter()
    for invoice in invoices:
        amounts.update({(invoice.account, line): amount for line, amount in invoice.lines.items()})
    return amounts if any(invoice.kind != "provisional" for invoice in invoices) else None
