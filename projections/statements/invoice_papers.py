"""An issued invoice with all that is printed on it, as the ledger stood when it was issued."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from domain.engines import engine_version
from domain.facts.registry import ParticipantRegistered, PlantRegistered
from domain.invoices import InvoiceIssued
from domain.market_time import ALWAYS
from domain.messages import Text
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.invoices import issued
from projections.settlement.span import LINES
from projections.statements.interpreted import alternatives_in


@dataclass(frozen=True)
class InvoicePapers:
    invoice: InvoiceIssued
    seller: ParticipantRegistered
    buyer: ParticipantRegistered
    plant: PlantRegistered | None
    earlier: list[InvoiceIssued]  # on the same account and month, the original first
    other_years: Mapping[str, int] = field(default_factory=dict)  # by number: the seller's before it in other years
    interpretations: tuple[str, ...] = ()  # those that are not the default
    cause_facts: Sequence[Sequence[Text]] = ()  # for each of the invoice's causes, worded afresh

    def tax_number(self, invoice: InvoiceIssued) -> int:
        """Of this invoice or its original. It starts again at 1 each year (Decree 254/2026, Appendix, 2(a))."""
        return invoice.serial - self.other_years.get(invoice.number, 0)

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
    registry, month = Registry(Facts(facts.reader, engine_version(invoice.engine_version))), invoice.market_days()
    known = invoice.plant is not None and invoice.plant in registry.plants.by_id
    plant = registry.plants.nearest(invoice.plant or "", month.last) if known else None
    earlier = [other for other in issued(facts, InvoiceIssued, month) if other.account == invoice.account]
    sellers = [recorded.event for recorded in facts.reader.ending_in(InvoiceIssued.KIND, ALWAYS, [invoice.seller])]
    return InvoicePapers(
        invoice,
        party(registry, invoice.seller),
        party(registry, invoice.buyer),
        plant,
        earlier,
        other_years={own.number: _before_in_other_years(own, sellers) for own in (*earlier, invoice)},
        interpretations=alternatives_in(registry, month),
    )


def _before_in_other_years(invoice: InvoiceIssued, sellers: list[InvoiceIssued]) -> int:
    """Those issued with it are not among `sellers` yet, but they have its date."""
    return sum(other.serial < invoice.serial and other.issued_on.year != invoice.issued_on.year for other in sellers)


def party(registry: Registry, participant: str) -> ParticipantRegistered:
    """One whose registration has been withdrawn is known by its id alone."""
    unknown = ParticipantRegistered(participant=participant, name=participant, role="buyer")
    return registry.participants.get(participant, unknown)
