"""Who objects to a statement, to whom, and by when."""

from dataclasses import dataclass

from domain.facts.registry import ParticipantRegistered
from domain.messages import Message
from domain.procedure import articles as law
from domain.procedure.deadlines import ACCEPT_STATEMENT
from domain.procedure.life_cycle import Due
from domain.procedure.timetable import article_of, as_set_by
from projections.facts.registry import Registry
from projections.reconcile.results import Reconciliation

_CORRECTING_AN_INVOICE = {
    "vwem-2019": law.cite(law.CIRCULAR_45, "106(1)"),
    "vwem-2025": law.cite(law.CIRCULAR_16, "109(1)"),
    "vwem-2026": law.cite(law.CIRCULAR_29, "114(1)"),
}


@dataclass(frozen=True)
class Objection:
    found: Reconciliation
    sender: ParticipantRegistered | None  # None where the ledger does not know whose statement it is
    plant: str  # its name
    addressee: ParticipantRegistered | None  # a customer's supplier, or else the operator
    due: Due | None  # for daily statements: that of the first day that differs
    due_under: Message | None
    invoice_under: Message | None  # which gives a month from an invoice to ask for its correction

    @property
    def is_about_a_bill(self) -> bool:
        return bool(self.sender and self.sender.role == "customer")

    @property
    def amount(self) -> int:
        """In dispute. Where the differences cancel out, their sizes are added."""
        return abs(self.found.at_stake) or sum(abs(row.at_stake) for row in self.found.errors)


def objection_to(found: Reconciliation, registry: Registry) -> Objection:
    day = min((row.day for row in found.mismatches if row.day), default=found.span.first)
    plant = registry.plants.nearest(found.party, day) if found.party in registry.plants.by_id else None
    sender = registry.participants.get(plant.owner if plant else found.party or registry.own_party(day))
    if sender and sender.role == "customer":
        supplier = registry.participants.get(registry.parameters.text("supplier", day, sender.participant) or "")
        return Objection(found, sender, "", supplier, None, None, None)
    rulebook = registry.rulebook(day).name
    step = as_set_by(rulebook, ACCEPT_STATEMENT)
    return Objection(
        found,
        sender,
        plant.name if plant else "",
        next((registry.participants[each] for each in registry.with_role("operator")), None),
        due=None if found.span.is_month else step.due(day),
        due_under=article_of(rulebook, step),
        invoice_under=_CORRECTING_AN_INVOICE.get(rulebook),
    )
