"""An issued invoice with all that is printed on it, as the ledger stood when it was issued."""

from collections import Counter
from dataclasses import dataclass

from domain.facts.registry import ParticipantRegistered, PlantRegistered
from domain.invoices import InvoiceIssued
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.invoices import issued
from projections.settlement.span import LINES


@dataclass(frozen=True)
class InvoicePapers:
    invoice: InvoiceIssued
    seller: ParticipantRegistered
    buyer: ParticipantRegistered
    plant: PlantRegistered | None
    earlier: list[InvoiceIssued]  # on the same account and month, the original first

    @property
    def original(self) -> InvoiceIssued | None:
        return next((invoice for invoice in self.earlier if invoice.number == self.invoice.adjusts), None)

    def changes(self) -> dict[str, tuple[int, int, int]]:
        """Each line, and then `net`, `vat` and `total`: as invoiced before, the change, and as it now stands."""
        before: Counter[str] = Counter()
        for invoice in self.earlier:
            before.update(_amounts(invoice))
        change = Counter(_amounts(self.invoice))
        names = [*(line for line in LINES if before[line] or change[line]), "net", "vat", "total"]
        return {name: (before[name], change[name], before[name] + change[name]) for name in names}


def _amounts(invoice: InvoiceIssued) -> dict[str, int]:
    return {**invoice.lines, "net": invoice.net, "vat": invoice.vat, "total": invoice.total}


def invoice_papers(facts: Facts, invoice: InvoiceIssued) -> InvoicePapers:
    """`facts` are those of the invoice's own position, so that no later correction shows."""
    assert facts.position == invoice.position
    registry, month = Registry(facts), invoice.market_days()
    known = invoice.plant is not None and invoice.plant in registry.plants.by_id
    plant = registry.plants.nearest(invoice.plant or "", month.last) if known else None
    earlier = [other for other in issued(facts, InvoiceIssued, month) if other.account == invoice.account]
    return InvoicePapers(invoice, party(registry, invoice.seller), party(registry, invoice.buyer), plant, earlier)


def party(registry: Registry, participant: str) -> ParticipantRegistered:
    """One whose registration has been withdrawn is known by its id alone."""
    unknown = ParticipantRegistered(participant=participant, name=participant, role="buyer")
    return registry.participants.get(participant, unknown)
