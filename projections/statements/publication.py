"""Whether the figures on a statement are the ones that were published, and what the party said of them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from domain.invoices import InvoiceIssued, MonthIssued
from domain.statements import Edition, StatementAccepted, StatementObjectedTo
from projections.facts.in_force import Facts
from projections.invoices import issued
from projections.settlement.span import Settlement
from projections.statements.digests import figures_digests
from projections.statements.life_cycles import statement_life

FactsAt = Callable[[int, int], Facts]  # a position, and an engine version


@dataclass(frozen=True)
class Publication:
    edition: Edition | None  # the last one published
    current: bool  # whether it has these very figures
    answer: StatementAccepted | StatementObjectedTo | None  # the last one given to these very figures

    @property
    def stage(self) -> str:
        return self.edition.stage if self.edition and self.current else "draft"


def publication(facts: Facts, facts_at: FactsAt, settlement: Settlement, participant: str, digest: str) -> Publication:
    life = statement_life(facts, settlement.span, participant)
    if (edition := life.edition) is None:
        return Publication(None, False, None)
    published = edition.figures_digest
    if published is None and _is_as_issued(facts, settlement):
        published = digest
    elif published is None:
        published = figures_digests(facts_at(edition.position, edition.engine_version), settlement.span).get(
            participant
        )
    answers = [answer for answer in life.answers if answer.figures_digest == digest]
    return Publication(edition, published == digest, answers[-1] if answers else None)


def _is_as_issued(facts: Facts, settlement: Settlement) -> bool:
    """Whether nobody's figures have changed, which spares settling the month a second time."""
    unbilled = Counter({(a, line): amount for a, lines in settlement.charges.items() for line, amount in lines.items()})
    for invoice in issued(facts, InvoiceIssued, settlement.span):
        unbilled.subtract({(invoice.account, line): amount for line, amount in invoice.lines.items()})
    last = issued(facts, MonthIssued, settlement.span)[-1]
    return last.results_digest == settlement.results_digest() and not any(unbilled.values())
