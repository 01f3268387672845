"""From which state of the ledger, and under which rules, a workbook was made."""

from api.writers.documents.model import Fact
from domain.messages import Message, joined, label
from ledger.store import Head
from projections.settlement.span import Settlement


def provenance(settlement: Settlement, head: Head, engine: int) -> list[Fact]:
    switched = [f"{name} = {', '.join(values)}" for name, values in settlement.interpretations.items()]
    return [
        (Message("document.ledger_position", "Ledger position"), str(head.position)),
        ("SHA-256", head.hash),
        (label("Rulebook"), ", ".join(settlement.rulebooks)),
        (label("Engine version"), str(engine)),
        (label("Interpretations"), joined(switched, "; ") if switched else label("All as by default")),
    ]
